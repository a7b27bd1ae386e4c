namespace Ecav

open System.Collections.Generic

/// Faces that meet their own halves, or in 3D their quarters.
module internal Hanging =
    /// From a face and one of its pieces, or -1, to the positions of some points of that facet.
    let private placer (cells: Numbering) (points: CellBlock -> Facet -> float[][]) : int -> int -> float[][] =
        let known = Dictionary<struct (int * Facet), float[] -> float[]>()

        fun face piece ->
            let struct (b, cell, _) = cells.Locate face

            let block, facet =
                cells.Blocks[b],
                { cells.FacetOf face with
                    Piece = piece }

            if not (known.ContainsKey(struct (b, facet))) then
                known[struct (b, facet)] <- block.Mapping.Positions(points block facet)

            known[struct (b, facet)](block.Place(cells.Coordinates, cell)) |> Array.chunkBySize cells.Dimension

    /// From a face and one of its pieces, or -1, to the middle of that.
    let centres (cells: Numbering) : int -> int -> float[] =
        let place = placer cells (fun block facet -> [| Halving.centre block.Shape facet |])
        fun face piece -> (place face piece).[0]

    /// The same for the places where a finer cell has its nodes.
    let private lattices (cells: Numbering) =
        placer cells (fun block facet ->
            Shapes.uniformPoints (Shapes.facts block.Shape).Faces[facet.Face].Shape.Value block.Order
            |> Array.map (Halving.onFacet block.Shape facet))

    /// Each of some open faces with each of those that are its pieces.
    let find (cells: Numbering) (faces: int[]) : (int * int)[] =
        let centre, lattice = centres cells, lattices cells
        let tree, near = PointTree(cells.Dimension, faces |> Array.map (fun face -> centre face -1)), List<int>()
        let nodes face = cells.FaceNodes face |> Array.map cells.Position

        let partner (face: int) (slack: float) (piece: int) =
            let middle = centre face piece
            tree.Within(middle |> Array.map (fun x -> x - slack), middle |> Array.map ((+) slack), near)

            near
            |> Seq.map (Array.get faces)
            |> Seq.tryFind (fun other ->
                let own, places = nodes other, lattice face piece
                own.Length = places.Length && Points.gap own places <= slack && Topology.faceEachOther cells face other)

        [| for face in faces do
               let partner = partner face (Points.slack (nodes face))

               if (partner 0).IsSome then
                   let pieces = Array.init (Halving.pieces cells.Dimension) partner

                   if Array.forall Option.isSome pieces then
                       for piece in pieces -> face, piece.Value |]

    /// Joins pairs of whole faces, where one with several partners hangs. Cells go into a block for each pattern of
    /// hanging faces. It also gives the face that meets each face, and the faces that each old one has become.
    let join (cells: Numbering) (pairs: seq<int * int>) : Numbering * int[] * (int -> int[]) =
        let partners = Array.create cells.FaceCount []

        for a, b in pairs do
            partners[a] <- b :: partners[a]
            partners[b] <- a :: partners[b]

        let hangs face = partners[face].Length > 1

        let split element =
            cells.FacesOf element |> Array.mapi (fun f face -> if hangs face then 1 <<< f else 0) |> Array.sum

        let groups =
            [| for b, block in Array.indexed cells.Blocks do
                   let first = cells.FirstElement b
                   let byPattern = Array.init block.Count id |> Array.groupBy ((+) first >> split)

                   for faces, own in Array.sortBy fst byPattern ->
                       block.Taking(own).WithSplit faces, Array.map ((+) first) own |]

        let joined = Numbering(cells.Dimension, cells.Coordinates, Array.map fst groups)
        let successors = Array.create cells.FaceCount []

        for element, old in Array.indexed (Array.collect snd groups) do
            let oldFaces = cells.FacesOf old

            for face in Array.rev (joined.FacesOf element) do
                let whole = oldFaces[(joined.FacetOf face).Face]
                successors[whole] <- face :: successors[whole]

        let across, centre = Array.create joined.FaceCount -1, centres cells

        for face in 0 .. cells.FaceCount - 1 do
            if hangs face then
                let fine = Array.ofList partners[face]
                let pieces = Array.init fine.Length (centre face) |> Array.concat
                let matches = FacePoints.pair cells.Dimension pieces (fine |> Array.collect (fun f -> centre f -1))

                for piece, own in List.indexed successors[face] do
                    across[own] <- successors[fine[matches[piece]]].Head
                    across[across[own]] <- own
            elif not (partners[face].IsEmpty || hangs partners[face].Head) then
                across[successors[face].Head] <- successors[partners[face].Head].Head

        joined, across, Array.get successors >> Array.ofList

    /// Moves the finer cells' nodes onto the faces that they hang on, as the least gap would leak mass. Those faces
    /// may in turn have hanging nodes, so it goes on until none moves.
    let snap (cells: Numbering) (across: int[]) : Numbering =
        let snapped = Numbering(cells.Dimension, Array.copy cells.Coordinates, cells.Blocks)
        let lattice, reach = lattices snapped, cells.Coordinates |> Array.fold (fun far x -> max far (abs x)) 0.0

        let pieces =
            [| for face in 0 .. across.Length - 1 do
                   if across[face] >= 0 && (cells.FacetOf face).Piece >= 0 then
                       face |]

        let rec sweep (tries: int) =
            let mutable stray = -1

            for face in pieces do
                let places = lattice face (cells.FacetOf face).Piece
                let slack = 4.0 * Points.slack places

                for node in cells.FaceNodes across[face] do
                    let target = places |> Array.minBy (Points.distance (snapped.Position node))
                    let gap = Points.distance target (snapped.Position node)

                    // A periodic partner is further off.
                    if gap > 4e-15 * reach && gap <= slack then
                        target.CopyTo(snapped.Coordinates, node * cells.Dimension)
                        stray <- face

            if stray >= 0 && tries > 0 then sweep (tries - 1) else stray

        let stray = sweep 64

        if stray >= 0 || not (Array.forall (Cells.keepsOrientation snapped.Coordinates) cells.Blocks) then
            let face = if stray >= 0 then stray else pieces[0]

            raise (
                MeshException(
                    "the gaps at the hanging faces cannot be closed. Write the nodes with more digits.",
                    cells.NumberOfFace face
                )
            )

        snapped
