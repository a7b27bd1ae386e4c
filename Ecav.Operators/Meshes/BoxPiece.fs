namespace Ecav

open System
open System.Collections.Generic

/// One rank's share of a box mesh, made without the rest. Cells and coordinates are those of `Mesh.Box`, bit for bit.
module internal BoxPiece =
    /// Whether the direction alone gives every cell the switches that it needs, so that `Switches` repairs none.
    let isSwitchedBy (direction: float[]) (shape: Shape) : bool =
        (Shapes.family shape).IsSimplex
        || direction |> Array.forall (fun x -> abs x > 1e-8 * Array.sumBy abs direction)

    /// `sample` is the same box with one cell on each axis, and with its periodic sides joined.
    let generate (sample: Mesh) (cells: int[]) (direction: float[]) (rank: int) (ranks: int) : Piece =
        let d, pattern, outline = sample.Dimension, sample.Cells.Blocks[0], sample.Outline
        let sides = Box.sideNames[.. d - 1] |> Array.collect (fun (low, high) -> [| low; high |])
        let wrapped = Array.init d id |> Array.filter (fun axis -> Array.contains sides[2 * axis] outline.OpenSides)
        let torus = wrapped |> Array.fold (fun (mesh: Mesh) axis -> mesh.WithPeriodicAxis axis) sample

        let sideOf =
            Array.init sample.Across.Length (fun f -> sides |> Array.tryFindIndex (sample.FacesOf >> Array.contains f))

        let perBox, corners, faces = int64 pattern.Count, pattern.Mapping.NodeCount, sideOf.Length / pattern.Count
        let strides = cells |> Array.scan (fun stride n -> stride * int64 n) 1L
        let index (box: int[]) = box |> Array.mapi (fun axis i -> int64 i * strides[axis]) |> Array.sum
        let total, share = strides[d] * perBox, BoxShares.divide cells pattern.Count ranks

        let elements = share.CellsOf rank |> Seq.map (fun (box, cell) -> index box * perBox + int64 cell) |> Array.ofSeq

        Array.sortInPlace elements

        let vertices, coordinates = Dictionary<int64, int>(), List<float>()
        let nodes = Array.zeroCreate (elements.Length * corners)
        let across, holders = Array.create (elements.Length * faces) -1L, Array.create (elements.Length * faces) rank
        let sideFaces = sides |> Array.map (fun _ -> List<int>())

        // The sample's vertices are numbered so that bit i says "upper end of axis i". Its middle is 8.
        let vertex (box: int[]) (corner: int) =
            let mutable key = 0L

            for axis in 0 .. d - 1 do
                key <- key * int64 (cells[axis] + 1) + int64 (box[axis] + (corner >>> axis &&& 1))

            let key = if corner = 8 then ~~~key else key

            if vertices.TryAdd(key, vertices.Count) then
                for axis in 0 .. d - 1 do
                    let level = box[axis] + (corner >>> axis &&& 1)
                    let place = if corner = 8 then Box.middle else Box.coordinate
                    coordinates.Add(place outline.Low[axis] outline.High[axis] cells[axis] level)

            vertices[key]

        let meet (face: int) (box: int[]) (inSample: int) =
            let other = torus.Across[inSample]
            across[face] <- index box * int64 sideOf.Length + int64 other

            if Array.BinarySearch(elements, across[face] / int64 faces) < 0 then
                holders[face] <- share.Holder box (other / faces)

        for cell, element in Seq.indexed elements do
            let box = Array.init d (fun axis -> int (element / perBox / strides[axis] % int64 cells[axis]))
            let within = int (element % perBox)

            for k in 0 .. corners - 1 do
                nodes[cell * corners + k] <- vertex box pattern.Nodes[within * corners + k]

            for local in 0 .. faces - 1 do
                let face, inSample = cell * faces + local, within * faces + local

                match sideOf[inSample] with
                | None -> meet face box inSample
                | Some side ->
                    let axis = side / 2
                    let next = box[axis] + 2 * (side % 2) - 1
                    let isInside = next >= 0 && next < cells[axis]

                    if not isInside then
                        sideFaces[side].Add face

                    if isInside || sample.Across[inSample] >= 0 then
                        meet face (Array.updateAt axis ((next + cells[axis]) % cells[axis]) box) inSample

        let numbers, coordinates = Array.map ((+) 1L) elements, coordinates.ToArray()

        { Outline = { outline with Counts = [| total |] }
          Volume = sample.Volume
          Coordinates = coordinates
          Nodes = [| (Cells.orient coordinates (CellBlock.InRows(pattern.Shape, 1, nodes, numbers))).Nodes |]
          Numbers = [| numbers |]
          Elements = elements
          Across = across
          Holders = holders
          Sides = sides
          SideFaces = sideFaces |> Array.map _.ToArray()
          Direction = direction
          Switches = [||]
          Turns = [||] }
