namespace Ecav.Properties

open System
open Ecav

/// Small meshes with nothing regular about them.
module internal RandomMeshes =
    /// The same cell, listed from another vertex and along other axes.
    let private turned (random: Random) (shape: Shape) (vertices: int[]) =
        let shuffled count = Array.init count id |> Array.randomShuffleWith random

        if Shapes.isProduct shape then
            let corners, axes, flips = Shapes.corners shape, shuffled (Shapes.dimension shape), random.Next 8

            let image corner =
                axes |> Array.mapi (fun i axis -> (((corner ^^^ flips) >>> axis) &&& 1) <<< i) |> Array.sum

            corners |> Array.map (fun corner -> vertices[Array.IndexOf(corners, image corner)])
        else
            shuffled vertices.Length |> Array.map (Array.get vertices)

    /// A box of unit cells whose faces meet in all orientations. If mixed, every other quad is cut in two.
    let scrambled (random: Random) (shape: Shape) (mixed: bool) (cells: int) : Mesh =
        let d = Shapes.dimension shape
        let box = Mesh.Box(shape, Array.zeroCreate d, Array.create d (float cells), Array.create d cells).Cells
        let block, size = box.Blocks[0], (Shapes.corners shape).Length
        let vertices cell = Array.init size (fun v -> block.Vertex(cell, v)) |> turned random shape
        let cut, whole = Array.init block.Count id |> Array.partition (fun cell -> mixed && cell % 2 = 1)
        let halves (v: int[]) = [| v[0]; v[1]; v[2]; v[2]; v[3]; v[0] |]

        let blocks =
            [ CellBlock(shape, Array.collect vertices whole)
              CellBlock(Shape.Triangle, Array.collect (vertices >> halves) cut) ]

        Mesh.Create(d, Array.map round box.Coordinates, blocks, [])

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
