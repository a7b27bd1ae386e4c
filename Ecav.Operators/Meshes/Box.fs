namespace Ecav

/// Uniform meshes of an interval, a rectangle or a cuboid.
module internal Box =
    let sideNames = [| "left", "right"; "bottom", "top"; "back", "front" |]

    let private validate (dimension: int) (lower: float[]) (upper: float[]) (cells: int[]) =
        if lower.Length <> dimension || upper.Length <> dimension || cells.Length <> dimension then
            raise (MeshException $"lower, upper and cells need {dimension} entries each for this shape.")

        if not (Array.forall2 (fun a b -> a < b && System.Double.IsFinite(b - a)) lower upper) then
            raise (MeshException "upper must lie above lower on every axis.")

        let limit = if dimension = 3 then 2e7 else 1e8

        if Array.min cells < 1 || Array.fold (fun product n -> product * float n) 1.0 cells > limit then
            raise (
                MeshException $"a box has at least one cell on every axis, and at most {limit / 1e6} million in all."
            )

    /// Where a layer of vertices lies along an axis.
    let coordinate (lower: float) (upper: float) (cells: int) (level: int) : float =
        let along = float level / float cells
        lower * (1.0 - along) + upper * along

    /// Where the middle of a layer of boxes lies.
    let middle (lower: float) (upper: float) (cells: int) (box: int) : float =
        coordinate lower upper (2 * cells) (2 * box + 1)

    let generate (shape: Shape) (lower: float[]) (upper: float[]) (cells: int[]) : float[] * CellBlock * Side list =
        let dimension = Shapes.dimension shape
        validate dimension lower upper cells
        let vertexStride = cells |> Array.scan (fun stride n -> stride * (n + 1)) 1
        let boxStride = Array.scan (*) 1 cells
        let corners, faces = Array.concat (Shapes.facts shape).CellsOfBox, Shapes.faces shape
        let onGrid, middles = vertexStride[dimension], if Array.contains 8 corners then boxStride[dimension] else 0
        let level axis vertex = if vertex < onGrid then vertex / vertexStride[axis] % (cells[axis] + 1) else -1

        let coordinates =
            Array.init ((onGrid + middles) * dimension) (fun k ->
                let vertex, axis = k / dimension, k % dimension

                if vertex < onGrid then
                    coordinate lower[axis] upper[axis] cells[axis] (level axis vertex)
                else
                    middle lower[axis] upper[axis] cells[axis] ((vertex - onGrid) / boxStride[axis] % cells[axis]))

        let vertices =
            Array.init (boxStride[dimension] * corners.Length) (fun k ->
                let box, corner = k / corners.Length, corners[k % corners.Length]
                let mutable vertex = 0

                for axis in 0 .. dimension - 1 do
                    vertex <-
                        vertex + (box / boxStride[axis] % cells[axis] + (corner >>> axis &&& 1)) * vertexStride[axis]

                if corner = 8 then onGrid + box else vertex)

        let block = CellBlock(shape, vertices)

        let side name axis at =
            let onSide = ResizeArray()

            for first in 0 .. (Shapes.corners shape).Length .. vertices.Length - 1 do
                for face in faces do
                    if level axis vertices[first + face[0]] = at then
                        if face |> Array.forall (fun v -> level axis vertices[first + v] = at) then
                            onSide.Add(face |> Array.map (fun v -> vertices[first + v]))

            Side(name, onSide.ToArray())

        coordinates,
        block,
        [ for axis in 0 .. dimension - 1 do
              side (fst sideNames[axis]) axis 0
              side (snd sideNames[axis]) axis cells[axis] ]
