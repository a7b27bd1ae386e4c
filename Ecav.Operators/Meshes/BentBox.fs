namespace Ecav

open System

/// A box through a map, which may also mirror it.
module internal BentBox =
    let create (box: Mesh) (order: int) (map: Func<float[], float[]>) : Mesh =
        let cells = box.WithOrder(order).Cells
        let coordinates = cells.Coordinates |> Array.chunkBySize box.Dimension |> Array.collect map.Invoke
        let sides = [ for name, faces in box.Sides -> Side(name, Array.map cells.FaceVertices faces) ]

        try
            Mesh.Create(box.Dimension, coordinates, cells.Blocks, sides)
        with :? MeshException as error ->
            // The remedy that follows the cause is one for a mesher.
            let cause = error.Message.Split(". ")[0]
            raise (MeshException $"the map folds, flattens or tears the box: {cause}. Change it, or use more cells.")
