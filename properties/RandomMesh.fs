namespace Ecav.Properties

open System
open Ecav

/// Small meshes with nothing regular about them.
module internal RandomMeshes =
    /// The same cell, listed from another vertex and along other axes.
    let private turned (random: Random) (shape: Shape) (vertices: int[]) =
        let shuffled count = Array.init count id |> Array.randomShuffleWith random

        match Shapes.family shape with
        | ShapeFamily.Product ->
            let corners, axes, flips = Shapes.corners shape, shuffled (Shapes.dimension shape), random.Next 8

            let image corner =
                axes |> Array.mapi (fun i axis -> (((corner ^^^ flips) >>> axis) &&& 1) <<< i) |> Array.sum

            corners |> Array.map (fun corner -> vertices[Array.IndexOf(corners, image corner)])
        | ShapeFamily.Simplex -> shuffled vertices.Length |> Array.map (Array.get vertices)
        | ShapeFamily.Prism ->
            let around = shuffled 3
            shuffled 2 |> Array.collect (fun layer -> around |> Array.map (fun v -> vertices[3 * layer + v]))
        | ShapeFamily.Pyramid ->
            let first, step = random.Next 4, 1 + 2 * random.Next 2
            Array.init 5 (fun v -> vertices[if v = 4 then 4 else (first + step * v) % 4])

    /// A cube as six pyramids around its middle. If mixed, a chequerboard of columns holds all four shapes: hexes and
    /// such pyramids in turn, or prisms and pyramids of which the top and bottom ones are cut into tets.
    let private ofCube (mixed: bool) (place: int[]) (v: int[]) (middle: int) : (Shape * int[])[] =
        let at = Array.map (Array.get v)
        let pyramid (face: int[]) = Shape.Pyramid, Array.append (at face) [| middle |]
        let faces = Shapes.faces Shape.Hex

        match mixed && (place[0] + place[1]) % 2 = 0, mixed && place[2] % 2 = 1 with
        | false, false -> Array.map pyramid faces
        | false, true -> [| Shape.Hex, v |]
        | true, true -> [| for a, b, c in [ 0, 1, 2; 2, 3, 0 ] -> Shape.Prism, at [| a; b; c; a + 4; b + 4; c + 4 |] |]
        | true, false ->
            [| for a, b, c in [ 0, 1, 2; 2, 3, 0; 4, 5, 6; 6, 7, 4 ] -> Shape.Tet, [| v[a]; v[b]; v[c]; middle |] |]
            |> Array.append (Array.map pyramid faces[1..4])

    /// A box of unit cells whose faces meet in all orientations. Mixed quads have every other one cut in two, and
    /// mixed pyramids come with the other three shapes.
    let scrambled (random: Random) (shape: Shape) (mixed: bool) (cells: int) : Mesh =
        let d, tile = Shapes.dimension shape, if shape = Shape.Pyramid then Shape.Hex else shape
        let box = Mesh.Box(tile, Array.zeroCreate d, Array.create d (float cells), Array.create d cells).Cells
        let block, coordinates = box.Blocks[0], ResizeArray(Array.map round box.Coordinates)

        let cut (cell: int) =
            let v = Array.init (Shapes.corners tile).Length (fun k -> block.Vertex(cell, k))

            if shape = Shape.Pyramid then
                let place = box.Position v[0] |> Array.map (round >> int)
                coordinates.AddRange(place |> Array.map (fun i -> float i + 0.5))
                ofCube mixed place v (coordinates.Count / d - 1) |> Array.map (fun (own, v) -> own, turned random own v)
            elif mixed && cell % 2 = 1 then
                let v = turned random shape v
                [| Shape.Triangle, v[..2]; Shape.Triangle, [| v[2]; v[3]; v[0] |] |]
            else
                [| shape, turned random shape v |]

        let blocks =
            [ for own, all in Array.init block.Count cut |> Array.concat |> Array.groupBy fst ->
                  CellBlock(own, Array.collect snd all) ]

        Mesh.Create(d, coordinates.ToArray(), blocks, [])

    /// Moves the vertices of such a box at random, and periodic partners together.
    let shaken (random: Random) (distortion: float) (cells: int) (mesh: Mesh) : Mesh =
        let d = mesh.Dimension
        let shifts = Array.init (pown cells d * d) (fun _ -> distortion * (2.0 * random.NextDouble() - 1.0))

        mesh.Moved(fun x ->
            let vertex = x |> Array.fold (fun index xi -> index * cells + int (round xi) % cells) 0
            x |> Array.mapi (fun i xi -> xi + shifts[vertex * d + i]))

    /// Raises the order and bends the cells with a wave that has the box's period.
    let bent (random: Random) (order: int) (cells: int) (mesh: Mesh) : Mesh =
        let phases = Array.init mesh.Dimension (fun _ -> random.NextDouble())
        let wave (x: float[]) phase = 0.015 * float cells * Double.SinPi(2.0 * (Array.sum x / float cells + phase))

        if order = 1 then
            mesh
        else
            mesh.WithOrder(order).Moved(fun x -> Array.map2 (fun xi p -> xi + wave x p) x phases)

    /// Halves one cell, and in 2D a second, which may be a child of the first.
    let refined (random: Random) (mesh: Mesh) : Mesh =
        let once (coarse: Mesh) _ =
            let chosen = random.Next coarse.ElementCount
            coarse.Halved(Array.init coarse.ElementCount ((=) chosen))

        List.fold once mesh [ mesh.Dimension .. 3 ]
