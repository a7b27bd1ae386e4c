namespace Ecav

open System.Collections.Generic

/// Cells that have nodes only on their edges. The others follow from Szabó's blending functions, which on quads and
/// hexes give the serendipity map. A face's nodes depend on its own edges alone, so neighbours agree on them.
module internal Serendipity =
    /// Each edge's vertices, and those of the triangles that it belongs to.
    let private edges (shape: Shape) : (int * int * int[])[] =
        let rings =
            if Shapes.dimension shape = 2 then
                [| [| 0 .. (Shapes.corners shape).Length - 1 |] |]
            else
                Shapes.faces shape

        [| for ring in rings do
               for k, a in Array.indexed ring -> List.sort [ a; ring[(k + 1) % ring.Length] ], ring |]
        |> Array.groupBy fst
        |> Array.map (fun (ends, around) ->
            let triangles = around |> Array.map snd |> Array.filter (fun ring -> ring.Length = 3)
            ends[0], ends[1], Array.concat [ Array.ofList ends; yield! triangles ] |> Array.distinct)

    /// Each node of the complete cell, from those on the edges. The columns of the others are zero.
    let private completion (shape: Shape) (order: int) =
        let points, vertices = Shapes.uniformPoints shape order, Shapes.vertices shape
        let nodeAt (x: float[]) = points |> Array.findIndex (Array.forall2 (fun a b -> abs (a - b) < 1e-9) x)
        let linear = (Interpolant.OfNodes(shape, 1, vertices).Values points).ToRowArrays()

        let inner =
            Shapes.uniformPoints Shape.Line order |> Array.map Array.head |> Array.skip 1 |> Array.take (order - 1)

        let matrix = Matrices.init points.Length points.Length (fun _ _ -> 0.0)
        let add (row: int) (x: float[]) (weight: float) = matrix[row, nodeAt x] <- matrix[row, nodeAt x] + weight

        for row, shares in Array.indexed linear do
            Array.iter2 (add row) vertices shares

            for a, b, near in edges shape do
                if shares[a] * shares[b] > 0.0 then
                    let blend = near |> Array.sumBy (Array.get shares)
                    let along = (shares[b] - shares[a]) / blend

                    // Each node of the edge adds how far it lies off the chord.
                    for s in inner do
                        let lagrange =
                            inner |> Array.fold (fun l r -> if r = s then l else l * (along - r) / (s - r)) 1.0

                        let weight = 4.0 * shares[a] * shares[b] / blend * lagrange / (1.0 - s * s)

                        add
                            row
                            (Array.map2 (fun x y -> ((1.0 - s) * x + (1.0 + s) * y) / 2.0) vertices[a] vertices[b])
                            weight

                        add row vertices[a] (-weight * (1.0 - s) / 2.0)
                        add row vertices[b] (-weight * (1.0 + s) / 2.0)

        matrix

    /// The block with a new node for each that is -1. Their positions are added to the coordinates.
    let complete (coordinates: List<float>) (block: CellBlock) : CellBlock =
        let d, size, nodes = Shapes.dimension block.Shape, block.Mapping.NodeCount, Array.copy block.Nodes
        let fill = lazy RowMap(completion block.Shape block.Order, d)

        for first in 0..size .. nodes.Length - 1 do
            if System.Array.IndexOf(nodes, -1, first, size) >= 0 then
                let origin k = coordinates[nodes[first] * d + k % d]

                let offset k =
                    if nodes[first + k / d] < 0 then 0.0 else coordinates[nodes[first + k / d] * d + k % d] - origin k

                let offsets = fill.Value.Apply(Array.init (size * d) offset, 0)

                for node in 0 .. size - 1 do
                    if nodes[first + node] < 0 then
                        nodes[first + node] <- coordinates.Count / d
                        coordinates.AddRange(Array.init d (fun i -> origin i + offsets[node * d + i]))

        block.WithNodes nodes
