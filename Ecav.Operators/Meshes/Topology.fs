namespace Ecav

open System
open System.Collections.Generic
open System.Globalization

module internal Text =
    let number (x: float) = x.ToString("G6", CultureInfo.InvariantCulture)
    let point (x: float[]) = "(" + String.Join(", ", Array.map number x) + ")"
    let quoted (names: seq<string>) = String.Join(", ", names |> Seq.map (fun name -> "\"" + name + "\""))

/// Distances between the nodes of faces, each along the axis where it is largest.
module internal Points =
    let distance (a: float[]) (b: float[]) = Array.fold2 (fun worst x y -> max worst (abs (x - y))) 0.0 a b

    /// How far the worst point of one set is from the other set.
    let gap (own: float[][]) (other: float[][]) =
        let toOther x = other |> Array.fold (fun least y -> min least (distance x y)) infinity
        own |> Array.fold (fun worst x -> max worst (toOther x)) 0.0

    /// The least distance between two of the points, or 0 if there is only one.
    let spacing (points: float[][]) =
        let mutable least = if points.Length = 1 then 0.0 else infinity

        for a in 1 .. points.Length - 1 do
            for b in 0 .. a - 1 do
                least <- min least (distance points[a] points[b])

        least

    /// How far a node of this face may be from its twin: a small share of the face, or what seven digits leave open.
    let slack (points: float[][]) =
        let size, reach = spacing points, points[0] |> Array.map abs |> Array.max
        max (1e-3 * size) (min (2e-6 * reach) (0.1 * size))

/// Numbers the elements and faces of a mesh consecutively, block after block. Each piece of a hanging face counts
/// as a face, and has the vertices and nodes of the whole.
[<Sealed>]
type internal Numbering(dimension: int, coordinates: float[], blocks: CellBlock[]) =
    let facets = blocks |> Array.map _.Facets

    let localFaces =
        (blocks, facets)
        ||> Array.map2 (fun block -> Array.map (fun facet -> (Shapes.faces block.Shape).[facet.Face]))

    let firstElement = blocks |> Array.scan (fun sum block -> sum + block.Count) 0
    let firstFace = (blocks, localFaces) ||> Array.map2 (fun b f -> b.Count * f.Length) |> Array.scan (+) 0

    let blockAt (firsts: int[]) index =
        let mutable b = 0

        while firsts[b + 1] <= index do
            b <- b + 1

        b

    member _.Dimension = dimension
    member _.Coordinates = coordinates
    member _.Blocks = blocks
    member _.ElementCount = Array.last firstElement
    member _.FaceCount = Array.last firstFace
    member _.FirstElement(block: int) = firstElement[block]
    member _.FirstFace(block: int) = firstFace[block]
    member _.BlockOfElement(element: int) = blockAt firstElement element

    /// The block of a face, its cell within the block, and its index within the cell.
    member _.Locate(face: int) =
        let b = blockAt firstFace face
        let offset = face - firstFace[b]
        struct (b, offset / localFaces[b].Length, offset % localFaces[b].Length)

    member this.ElementOf(face: int) =
        let struct (b, cell, _) = this.Locate face
        firstElement[b] + cell

    member this.FacetOf(face: int) : Facet =
        let struct (b, _, local) = this.Locate face
        facets[b][local]

    member _.HasHangingFaces = blocks |> Array.exists (fun block -> block.Split <> 0)

    member _.FacesOf(element: int) =
        let b = blockAt firstElement element
        Array.init localFaces[b].Length ((+) (firstFace[b] + (element - firstElement[b]) * localFaces[b].Length))

    member this.FaceVertices(face: int) =
        let struct (b, cell, local) = this.Locate face
        localFaces[b][local] |> Array.map (fun v -> blocks[b].Vertex(cell, v))

    /// The vertices of a face and the nodes between them.
    member this.FaceNodes(face: int) =
        let struct (b, cell, local) = this.Locate face
        let mapping = blocks[b].Mapping

        mapping.FaceNodes[facets[b].[local].Face]
        |> Array.map (fun node -> blocks[b].Nodes[cell * mapping.NodeCount + node])

    member _.Position(vertex: int) = Array.sub coordinates (vertex * dimension) dimension

    member this.FaceCentre(face: int) =
        let vertices = this.FaceVertices face
        Array.init dimension (fun i -> vertices |> Array.averageBy (fun v -> coordinates[v * dimension + i]))

    member this.NumberOfFace(face: int) =
        let struct (b, cell, _) = this.Locate face
        blocks[b].Numbers[cell]

/// Which face meets which.
module internal Topology =
    /// The three lowest vertices name a face of a conforming mesh.
    let key (vertices: int[]) =
        let sorted = Array.sort vertices
        let at i = if i < sorted.Length then sorted[i] else -1
        struct (at 0, at 1, at 2)

    /// The distance along a direction in general position. Sorting by it brings equal points together.
    let height (x: float[]) = x |> Array.mapi (fun i xi -> xi * pown (1.0 / Math.PI) i) |> Array.sum

    /// A face's outward normal, of any length.
    let private outward (cells: Numbering) (face: int) : float[] =
        match cells.FaceVertices face |> Array.map cells.Position with
        | [| _ |] -> [| float (face % 2) - 0.5 |]
        | [| a; b |] -> [| b[1] - a[1]; a[0] - b[0] |]
        | around -> Shapes.cross (Array.map2 (-) around[1] around[0]) (Array.map2 (-) around[2] around[0])

    let faceEachOther (cells: Numbering) (first: int) (second: int) : bool =
        Array.sum (Array.map2 (*) (outward cells first) (outward cells second)) < 0.0

    /// Which way a face turns. Two elements that do not overlap see their common face turn opposite ways.
    let private turn (cells: Numbering) (face: int) =
        match cells.FaceVertices face with
        | [| _ |] -> face % 2 = 0
        | [| a; b |] -> a < b
        | around ->
            let lowest = Array.IndexOf(around, Array.min around)
            around[(lowest + 1) % around.Length] < around[(lowest + around.Length - 1) % around.Length]

    /// Also notes the nodes between the vertices that each of the two elements has a copy of.
    let private checkPair (cells: Numbering) (twins: List<int * int>) (first: int) (second: int) =
        let refuse (what: string) (remedy: string) =
            let a, b, place = cells.NumberOfFace first, cells.NumberOfFace second, Text.point (cells.FaceCentre first)
            raise (MeshException($"elements {a} and {b} {what} the face at {place}. {remedy}", b))

        if turn cells first = turn cells second then
            refuse "lie on the same side of" "One is inverted: repair the mesh."

        let own, other = cells.FaceNodes first, cells.FaceNodes second
        let isAmong (nodes: int[]) node = Array.contains node nodes

        if own.Length <> other.Length then
            refuse "have different nodes on" "Give all elements the same order."

        if not (Array.forall (isAmong other) own) then
            let places = Array.map cells.Position own
            let gap = Points.gap places (Array.map cells.Position other)

            if gap > Points.slack places then
                refuse
                    "give different shapes to"
                    $"Their nodes there leave a gap of {Text.number gap}: repair the mesh."

            for node, place in Array.zip own places do
                twins.Add(node, other |> Array.minBy (cells.Position >> Points.distance place))

    /// The cells with one node for all that are twins, so that no gap is left between them.
    let private merged (cells: Numbering) (twins: List<int * int>) =
        let parent = Array.init (cells.Coordinates.Length / cells.Dimension) id
        let rec root node = if parent[node] = node then node else root parent[node]

        for a, b in twins do
            let a, b = root a, root b
            parent[max a b] <- min a b

        let blocks = cells.Blocks |> Array.map (fun block -> block.WithNodes(Array.map root block.Nodes))
        Numbering(cells.Dimension, cells.Coordinates, blocks)

    /// The cells without doubled nodes on their common faces, and the face that meets each face or -1 on the boundary.
    let connect (cells: Numbering) : Numbering * int[] =
        let twins = List<int * int>()
        let across = Array.create cells.FaceCount -1
        let firstSeen = Dictionary<struct (int * int * int), int>(cells.FaceCount / 2)

        for face in 0 .. cells.FaceCount - 1 do
            let name = key (cells.FaceVertices face)

            match firstSeen.TryGetValue name with
            | false, _ -> firstSeen[name] <- face
            | true, other when across[other] < 0 ->
                checkPair cells twins other face
                across[other] <- face
                across[face] <- other
            | true, other ->
                let a, b, c = cells.NumberOfFace other, cells.NumberOfFace across[other], cells.NumberOfFace face
                let place = Text.point (cells.FaceCentre face)

                raise (
                    MeshException($"elements {a}, {b} and {c} all share the face at {place}. Remove the overlap.", c)
                )

        (if twins.Count = 0 then cells else merged cells twins), across

    /// The faces that meet no other.
    let boundary (across: int[]) : int[] =
        [| for face in 0 .. across.Length - 1 do
               if across[face] < 0 then
                   face |]
