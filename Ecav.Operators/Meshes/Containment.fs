namespace Ecav

open System.Collections.Generic

/// A point that an element holds.
[<NoEquality; NoComparison>]
type internal Held =
    {
        Point: int
        Element: int
        /// The boundary face of the element on which the point lies, or -1.
        Face: int
    }

/// Which elements hold which points, in one pass over a mesh.
module internal Containment =
    /// A point lies on a boundary face if it is within this share of the element's depth.
    let private skin = 1e-4

    /// From a cell's nodes and a position to its reference point, by Newton's method on the map's monomials.
    let private polynomialInverse (shape: Shape) (order: int) : float[] -> float[] -> float[] option =
        let d, powers = Shapes.dimension shape, Shapes.lattice shape order
        let lattice, centre = Shapes.uniformPoints shape order, Shapes.centre shape

        // The monomial's derivative along an axis, or with the axis d its value.
        let monomial (r: float[]) (k: int) (axis: int) =
            let mutable product = if axis < d then float (powers[k][axis]) else 1.0

            for m in 0 .. d - 1 do
                for _ in (if m = axis then 2 else 1) .. powers[k][m] do
                    product <- product * r[m]

            product

        let vandermonde = Matrices.init powers.Length powers.Length (fun node k -> monomial lattice[node] k d)
        let toMonomials = RowMap(vandermonde.Inverse(), d)

        fun nodes ->
            let coefficients = toMonomials.Apply(nodes |> Array.mapi (fun k x -> x - nodes[k % d]), 0)

            let rec improve (x: float[]) (r: float[]) (tries: int) =
                // The tangents, and then the position.
                let map = Array.zeroCreate<float>(d * d + d)

                for k in 0 .. powers.Length - 1 do
                    for m in 0..d do
                        let value = monomial r k m

                        for i in 0 .. d - 1 do
                            map[m * d + i] <- map[m * d + i] + value * coefficients[k * d + i]

                let metric = Mapping.Metric map[.. d * d - 1]
                let mutable change = 0.0

                for m in 0 .. d - 1 do
                    let mutable step = 0.0

                    for i in 0 .. d - 1 do
                        step <- step + metric[m * d + i] / metric[d * d] * (x[i] - nodes[i] - map[d * d + i])

                    r[m] <- r[m] + step
                    change <- change + abs step

                if change < 1e-7 then Some r
                elif tries > 0 then improve x r (tries - 1)
                else None

            fun x -> improve x (Array.copy centre) 12

    /// A pyramid's map is a polynomial on the cube that collapses to it.
    let private inverse (block: CellBlock) : float[] -> float[] -> float[] option =
        if (Shapes.family block.Shape).IsPyramid then
            let asHex = block.Mapping.Positions(Shapes.uniformPoints Shape.Hex block.Order |> Array.map Shapes.collapse)
            let inCube = polynomialInverse Shape.Hex block.Order

            // Far outside the cube, round-off makes roots that would collapse onto the apex.
            fun nodes ->
                inCube (asHex nodes)
                >> Option.filter (Array.forall (fun r -> abs r < 3.0))
                >> Option.map Shapes.collapse
        else
            polynomialInverse block.Shape block.Order

    /// From a reference point to how far it lies beyond each face, as a share of the element's depth.
    let private beyond (shape: Shape) : float[] -> float[] =
        let level (normal: float[]) (r: float[]) = Array.fold2 (fun sum n x -> sum + n * x) 0.0 normal r

        let planes =
            Shapes.normals shape
            |> Array.map (fun normal ->
                let levels = Shapes.vertices shape |> Array.map (level normal)
                normal, Array.max levels, Array.max levels - Array.min levels)

        fun r -> planes |> Array.map (fun (normal, top, depth) -> (level normal r - top) / depth)

    /// Writes the corners of a box around a cell. A curved one may bulge past its nodes.
    let private surround (cells: Numbering) (block: CellBlock) (cell: int) (low: float[]) (high: float[]) =
        let d, size = cells.Dimension, block.Mapping.NodeCount

        for i in 0 .. d - 1 do
            let mutable least, most = infinity, -infinity

            for k in cell * size .. (cell + 1) * size - 1 do
                least <- min least cells.Coordinates[block.Nodes[k] * d + i]
                most <- max most cells.Coordinates[block.Nodes[k] * d + i]

            let margin = (most - least) * (if block.Order = 1 then 4.0 * skin else 0.25)
            low[i] <- least - margin
            high[i] <- most + margin

    /// Each point with each element that holds it, among the pairs of the two that `matters` lets through.
    let find (cells: Numbering) (across: int[]) (points: float[][]) (matters: int -> int -> bool) : seq<Held> =
        seq {
            let tree, near = PointTree(cells.Dimension, points), List<int>()
            let low, high = Array.zeroCreate cells.Dimension, Array.zeroCreate cells.Dimension

            for b, block in Array.indexed cells.Blocks do
                let invert, distances = lazy inverse block, beyond block.Shape

                let held (cell: int) =
                    let element = cells.FirstElement b + cell
                    let faces = cells.FacesOf element |> Array.take (Shapes.facts block.Shape).Faces.Length
                    let toReference = lazy invert.Value(block.Place(cells.Coordinates, cell))
                    let isWithin face distance = distance <= (if across[face] < 0 then skin else 1e-9)

                    [ for point in near do
                          if matters point element then
                              match toReference.Value points[point] |> Option.map distances with
                              | Some outside when Array.forall2 isWithin faces outside ->
                                  let isOn face = across[face] < 0 && outside[face - faces[0]] >= -skin

                                  { Point = point
                                    Element = element
                                    Face = faces |> Array.tryFind isOn |> Option.defaultValue -1 }
                              | _ -> () ]

                for cell in 0 .. block.Count - 1 do
                    surround cells block cell low high
                    tree.Within(low, high, near)

                    if near.Count > 0 then
                        yield! held cell
        }
