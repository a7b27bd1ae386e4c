namespace Ecav

open System.Collections.Concurrent

/// The map from a reference element through a cell's nodes, which are evenly spaced in reference
/// coordinates and go in the order of `Shapes.lattice`. Functions take the nodes as one position after another.
/// Tangents are dx_i/dr_m at [m * dimension + i], and a metric is J dr_m/dx_i at the same place, then J.
[<Sealed>]
type internal Mapping private (shape: Shape, order: int) =
    static let known = ConcurrentDictionary<Shape * int, Mapping>()

    let d = Shapes.dimension shape
    let lattice, points = Shapes.lattice shape order, Shapes.uniformPoints shape order
    let nodeAt (index: int[]) = lattice |> Array.findIndex ((=) index)
    let axisEnds = Array.init d (fun m -> nodeAt (Array.init d (fun i -> if i = m then order else 0)))

    let interpolant =
        match Shapes.family shape with
        | ShapeFamily.Product -> Interpolant.Product(shape, Shapes.uniformPoints Shape.Line order)
        | ShapeFamily.Simplex
        | ShapeFamily.Prism
        | ShapeFamily.Pyramid -> Interpolant.OfNodes(shape, order, points)

    member _.NodeCount = lattice.Length

    /// The node at each vertex.
    member val Vertices =
        Shapes.corners shape |> Array.map (fun c -> nodeAt (Array.init d (fun i -> order * (c >>> i &&& 1))))

    /// The nodes on each face.
    member val FaceNodes =
        (Shapes.faces shape, Shapes.normals shape)
        ||> Array.map2 (fun face normal ->
            let level (x: float[]) = Array.sum (Array.map2 (*) normal x)
            let onFace node = abs (level points[node] - level (Shapes.vertices shape).[face[0]]) < 1e-9
            Array.init points.Length id |> Array.filter onFace)

    /// The nodes in an order that gives the same cell with the other orientation.
    member val Mirror =
        lattice
        |> Array.map (fun index ->
            nodeAt (if d = 1 then [| order - index[0] |] else [| index[1]; index[0]; yield! index[2..] |]))

    /// Tangents of the affine map through the first vertex and the ends of the axes.
    member _.Chords(nodes: float[]) =
        Array.init (d * d) (fun k -> (nodes[axisEnds[k / d] * d + k % d] - nodes[k % d]) / 2.0)

    /// Whether the map is affine, but for the rounding of the coordinates.
    member this.IsStraight(nodes: float[]) =
        let mutable worst, largest = 0.0, 0.0

        if lattice.Length > d + 1 then
            let chords = this.Chords nodes

            for k in 0 .. nodes.Length - 1 do
                let mutable deviation = nodes[k] - nodes[k % d]

                for m in 0 .. d - 1 do
                    deviation <- deviation - (points[k / d][m] + 1.0) * chords[m * d + k % d]

                worst <- max worst (abs deviation)
                largest <- max largest (abs nodes[k])

        worst <= 1e-15 * largest

    /// The positions of reference points, one after another.
    member _.Positions(at: float[][]) : float[] -> float[] =
        let map = RowMap(interpolant.Values at, d)
        fun nodes -> map.Apply(nodes, 0)

    /// The tangents at each of some reference points.
    member _.Tangents(at: float[][]) : float[] -> float[][] =
        let derivatives = Array.init d (fun m -> interpolant.Derivatives(m, at))

        let map =
            RowMap(Matrices.init (at.Length * d) lattice.Length (fun row j -> derivatives[row % d][row / d, j]), d)

        // Measured from the first node, a small cell far from the origin keeps its digits.
        fun nodes -> map.Apply(nodes |> Array.mapi (fun k x -> x - nodes[k % d]), 0) |> Array.chunkBySize (d * d)

    static member Metric(a: float[]) : float[] =
        match a.Length with
        | 1 -> [| 1.0; a[0] |]
        | 4 -> [| a[3]; -a[2]; -a[1]; a[0]; a[0] * a[3] - a[1] * a[2] |]
        | _ ->
            let r, s, t = a[0..2], a[3..5], a[6..8]
            let first = Shapes.cross s t
            let jacobian = first[0] * r[0] + first[1] * r[1] + first[2] * r[2]
            Array.concat [| first; Shapes.cross t r; Shapes.cross r s; [| jacobian |] |]

    static member Jacobian(tangents: float[]) : float = Array.last (Mapping.Metric tangents)

    static member Of(shape: Shape, order: int) : Mapping =
        known.GetOrAdd((shape, order), fun _ -> Mapping(shape, order))
