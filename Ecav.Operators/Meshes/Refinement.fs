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

    /// The new cells in one block for each shape and order, and the first that stands for each old cell.
    let private split (cells: Numbering) (marked: bool[]) : Numbering * int[] =
        let d, firsts = cells.Dimension, Array.zeroCreate cells.ElementCount
        let positions, tolerances = List(Array.chunkBySize d cells.Coordinates), List<float>()
        let blocks = List<CellBlock>()

        for (shape, order), own in Array.indexed cells.Blocks |> Array.groupBy (fun (_, b) -> b.Shape, b.Order) do
            let mapping, children = Mapping.Of(shape, order), Halving.children shape

            let place =
                mapping.Positions(children |> Array.collect (fun c -> Array.map c (Shapes.uniformPoints shape order)))

            let nodes, numbers, before = List<int>(), List<int64>(), blocks |> Seq.sumBy _.Count

            for b, block in own do
                for cell in 0 .. block.Count - 1 do
                    firsts[cells.FirstElement b + cell] <- before + numbers.Count

                    if marked[cells.FirstElement b + cell] then
                        let parent = block.Place(cells.Coordinates, cell)
                        let tolerance = 1e-5 * Points.spacing (Array.chunkBySize d parent)
                        numbers.AddRange(Array.create children.Length block.Numbers[cell])

                        for position in Array.chunkBySize d (place parent) do
                            nodes.Add positions.Count
                            positions.Add position
                            tolerances.Add tolerance
                    else
                        nodes.AddRange(Array.sub block.Nodes (cell * mapping.NodeCount) mapping.NodeCount)
                        numbers.Add block.Numbers[cell]

            blocks.Add(CellBlock.InRows(shape, order, nodes.ToArray(), numbers.ToArray()))

        let merged = merge d (positions.ToArray()) tolerances
        let kept = Array.init merged.Length id |> Array.filter (fun node -> merged[node] = node)
        let renumber node = Array.BinarySearch(kept, merged[node])
        let renumbered = [| for block in blocks -> block.WithNodes(Array.map renumber block.Nodes) |]
        Numbering(d, kept |> Array.collect (fun node -> positions[node]), renumbered), firsts

    /// The children's faces by their middles, counted from the first child's first: those on each piece of each face,
    /// and the pairs inside.
    let private pattern (shape: Shape) : int[][] * (int * int)[] =
        let faces, pieces = Halving.facets shape 0, Halving.pieces (Shapes.dimension shape)
        let middles = Halving.children shape |> Array.collect (fun c -> faces |> Array.map (Halving.centre shape >> c))

        let at (x: float[]) =
            Array.init middles.Length id |> Array.filter (fun k -> Points.distance middles[k] x < 1e-9)

        let on (face: Facet) piece = (at (Halving.centre shape { face with Piece = piece })).[0]

        faces |> Array.map (on >> Array.init pieces),
        middles
        |> Array.map at
        |> Array.filter (fun same -> same.Length = 2)
        |> Array.map (fun two -> two[0], two[1])
        |> Array.distinct

    /// Halves the marked cells, which must be in balance.
    let halve (cells: Numbering) (across: int[]) (levels: int[]) (marked: bool[]) : Refined =
        let fresh, firsts = split cells marked
        let patterns = cells.Blocks |> Array.map _.Shape |> Array.distinct |> Array.map (fun s -> s, pattern s) |> Map
        let patternOf element = patterns[cells.Blocks[cells.BlockOfElement element].Shape]
        let firstFace element = (fresh.FacesOf firsts[element]).[0]
        let centre = Hanging.centres fresh

        // The new whole faces that cover an old facet.
        let cover (face: int) =
            let element, facet = cells.ElementOf face, cells.FacetOf face
            let pieces = (fst (patternOf element)).[facet.Face]

            if not marked[element] then [| facet.Face |]
            elif facet.Piece < 0 then pieces
            else [| pieces[facet.Piece] |]
            |> Array.map ((+) (firstFace element))

        let pairs =
            [| for element in Seq.init marked.Length id |> Seq.filter (Array.get marked) do
                   for a, b in snd (patternOf element) -> firstFace element + a, firstFace element + b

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
            let count = if marked[element] then 1 <<< cells.Dimension else 1

            for child in firsts[element] .. firsts[element] + count - 1 do
                newLevels[joined.ElementOf (successors (fresh.FacesOf child).[0]).[0]] <- level + min (count - 1) 1

        { Cells = joined
          Across = joinedAcross
          Successors = cover >> Array.collect successors
          Levels = newLevels }

    /// Which cells have been halved less often than `wanted` asks, at their middle or at that of a child.
    let mark (cells: Numbering) (levels: int[]) (wanted: Func<float[], int>) : bool[] =
        [| for b, block in Array.indexed cells.Blocks do
               let centre = Shapes.centre block.Shape

               let place =
                   block.Mapping.Positions
                       [| for child in Array.append [| id |] (Halving.children block.Shape) -> child centre |]

               for cell in 0 .. block.Count - 1 ->
                   place (block.Place(cells.Coordinates, cell))
                   |> Array.chunkBySize cells.Dimension
                   |> Array.exists (fun x -> wanted.Invoke x > levels[cells.FirstElement b + cell]) |]
