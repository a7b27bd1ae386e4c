namespace Ecav

open System
open System.Collections.Generic

/// A mesh with some cells halved along all their edges.
[<NoEquality; NoComparison>]
type internal Refined =
    {
        Cells: Numbering
        Across: int[]
        /// The faces that each old one has become.
        Successors: int -> int[]
        /// How often each cell has been halved.
        Levels: int[]
    }

/// Halves cells. Children follow their parent's map and keep its number, so the mesh keeps its shape to round-off.
module internal Refinement =
    /// A face can only meet its halves, so a coarser neighbour must follow.
    let balance (cells: Numbering) (across: int[]) (marked: bool[]) : unit =
        let waiting = Stack(Seq.init marked.Length id |> Seq.filter (Array.get marked))

        while waiting.Count > 0 do
            for other in cells.FacesOf(waiting.Pop()) |> Array.map (Array.get across) do
                if other >= 0 && (cells.FacetOf other).Piece >= 0 && not marked[cells.ElementOf other] then
                    marked[cells.ElementOf other] <- true
                    waiting.Push(cells.ElementOf other)

    /// Gives each new node the number of the first that lies within its tolerance.
    let private merge (dimension: int) (positions: float[][]) (tolerances: List<float>) =
        let tree, near = PointTree(dimension, positions), List<int>()
        let first, numbers = positions.Length - tolerances.Count, Array.init positions.Length id

        for node in first .. positions.Length - 1 do
            let shifted (sign: float) = positions[node] |> Array.map ((+) (sign * tolerances[node - first]))
            tree.Within(shifted -1.0, shifted 1.0, near)
            numbers[node] <- numbers[Seq.min near]

        numbers

    /// The new cells in one block for each shape and order, and those that stand for each old cell.
    let private split (cells: Numbering) (marked: bool[]) : Numbering * int[][] =
        let d = cells.Dimension
        let positions, tolerances = List(Array.chunkBySize d cells.Coordinates), List<float>()
        let kinds = List<Shape * int * List<int> * List<int64>>()

        // Adds a cell, and gives its block and its place there.
        let add (shape: Shape) (order: int) (own: seq<int>) (number: int64) =
            let isKind (s, o, _, _) = s = shape && o = order

            if not (kinds.Exists isKind) then
                kinds.Add(shape, order, List(), List())

            let kind = kinds.FindIndex isKind
            let _, _, nodes, numbers = kinds[kind]
            nodes.AddRange own
            numbers.Add number
            struct (kind, numbers.Count - 1)

        let places =
            [| for b, block in Array.indexed cells.Blocks do
                   let size, order = block.Mapping.NodeCount, block.Order

                   let children =
                       [| for child in Halving.children block.Shape ->
                              child.Shape,
                              block.Mapping.Positions(
                                  Shapes.uniformPoints child.Shape order |> Array.map child.InParent
                              ) |]

                   for cell in 0 .. block.Count - 1 ->
                       if marked[cells.FirstElement b + cell] then
                           let parent = block.Place(cells.Coordinates, cell)
                           let tolerance = 1e-5 * Points.spacing (Array.chunkBySize d parent)

                           [| for shape, place in children ->
                                  let own = Array.chunkBySize d (place parent)
                                  let nodes = Array.init own.Length ((+) positions.Count)
                                  positions.AddRange own
                                  tolerances.AddRange(Array.create own.Length tolerance)
                                  add shape order nodes block.Numbers[cell] |]
                       else
                           [| add block.Shape order (Array.sub block.Nodes (cell * size) size) block.Numbers[cell] |] |]

        let blocks =
            [| for shape, order, nodes, numbers in kinds ->
                   CellBlock.InRows(shape, order, nodes.ToArray(), numbers.ToArray()) |]

        let merged = merge d (positions.ToArray()) tolerances
        let kept = Array.init merged.Length id |> Array.filter (fun node -> merged[node] = node)
        let renumber node = Array.BinarySearch(kept, merged[node])
        let renumbered = [| for block in blocks -> block.WithNodes(Array.map renumber block.Nodes) |]
        let fresh = Numbering(d, kept |> Array.collect (fun node -> positions[node]), renumbered)
        fresh, places |> Array.map (Array.map (fun (struct (kind, cell)) -> fresh.FirstElement kind + cell))

    /// The children's faces by their middles, each as a child and a face of it: those on each piece of each face, and
    /// the pairs inside.
    let private pattern (shape: Shape) : (int * int)[][] * (int * int)[][] =
        let middles =
            [| for k, child in Array.indexed (Halving.children shape) do
                   for face in Halving.facets child.Shape 0 ->
                       (k, face.Face), child.InParent(Halving.centre child.Shape face) |]

        let at (x: float[]) = middles |> Array.filter (fun (_, y) -> Points.distance x y < 1e-9) |> Array.map fst
        let on (face: Facet) piece = (at (Halving.centre shape { face with Piece = piece })).[0]

        Halving.facets shape 0 |> Array.map (on >> Array.init (Halving.pieces (Shapes.dimension shape))),
        middles |> Array.map (snd >> at) |> Array.filter (fun same -> same.Length = 2) |> Array.distinct

    /// Halves the marked cells, which must be in balance.
    let halve (cells: Numbering) (across: int[]) (levels: int[]) (marked: bool[]) : Refined =
        let fresh, heirs = split cells marked
        let patterns = cells.Blocks |> Array.map _.Shape |> Array.distinct |> Array.map (fun s -> s, pattern s) |> Map
        let patternOf element = patterns[cells.Blocks[cells.BlockOfElement element].Shape]
        let faceOf (element: int) (child: int, face: int) = (fresh.FacesOf(heirs[element][child])).[face]
        let centre = Hanging.centres fresh

        // The new whole faces that cover an old facet.
        let cover (face: int) =
            let element, facet = cells.ElementOf face, cells.FacetOf face
            let pieces = (fst (patternOf element)).[facet.Face]

            if not marked[element] then [| 0, facet.Face |]
            elif facet.Piece < 0 then pieces
            else [| pieces[facet.Piece] |]
            |> Array.map (faceOf element)

        let pairs =
            [| for element in Seq.init marked.Length id |> Seq.filter (Array.get marked) do
                   for two in snd (patternOf element) -> faceOf element two[0], faceOf element two[1]

               for face in Seq.init across.Length id |> Seq.filter (fun face -> across[face] > face) do
                   match cover face, cover across[face] with
                   | own, other when own.Length = 1 || other.Length = 1 -> yield! Array.allPairs own other
                   | own, other ->
                       let middles = Array.collect (fun f -> centre f -1)
                       let matches = FacePoints.pair cells.Dimension (middles own) (middles other)
                       yield! Array.zip own (Array.map (Array.get other) matches) |]

        let joined, joinedAcross, successors = Hanging.join fresh pairs
        let newLevels = Array.zeroCreate joined.ElementCount

        for element, level in Array.indexed levels do
            for heir in heirs[element] do
                newLevels[joined.ElementOf (successors (fresh.FacesOf heir).[0]).[0]] <-
                    if marked[element] then level + 1 else level

        { Cells = joined
          Across = joinedAcross
          Successors = cover >> Array.collect successors
          Levels = newLevels }

    /// Which cells have been halved less often than `wanted` asks, at their middle or at that of a child.
    let mark (cells: Numbering) (levels: int[]) (wanted: Func<float[], int>) : bool[] =
        [| for b, block in Array.indexed cells.Blocks do
               let place =
                   block.Mapping.Positions
                       [| Shapes.centre block.Shape
                          for child in Halving.children block.Shape do
                              child.InParent(Shapes.centre child.Shape) |]

               for cell in 0 .. block.Count - 1 ->
                   place (block.Place(cells.Coordinates, cell))
                   |> Array.chunkBySize cells.Dimension
                   |> Array.exists (fun x -> wanted.Invoke x > levels[cells.FirstElement b + cell]) |]
