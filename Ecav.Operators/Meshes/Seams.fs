namespace Ecav

open System.Collections.Generic

/// Boundary faces that have cells beyond them. Left alone, each would become a wall in the midst of the flow.
module internal Seams =
    /// A point of a boundary face, and the vertex that it is next to or -1.
    [<Struct; NoEquality; NoComparison>]
    type private Sample =
        { Position: float[]
          Of: int
          Vertex: int }

    /// The middle of each face, and a point next to each vertex. Where a curved seam has other nodes on each side,
    /// only those reach across it.
    let private samples (cells: Numbering) (faces: int[]) =
        let placers =
            [| for block in cells.Blocks ->
                   [| for face in Shapes.faces block.Shape ->
                          let corners = face |> Array.map (Array.get (Shapes.vertices block.Shape))
                          let middle = Array.transpose corners |> Array.map Array.average
                          let beside = corners |> Array.map (Array.map2 (fun m x -> x + 2e-3 * (m - x)) middle)
                          block.Mapping.Positions(Array.append [| middle |] beside) |] |]

        [| for face in faces do
               let struct (b, cell, local) = cells.Locate face
               let vertices, nodes = cells.FaceVertices face, cells.Blocks[b].Place(cells.Coordinates, cell)

               for k, position in placers[b][local] nodes |> Array.chunkBySize cells.Dimension |> Array.indexed ->
                   { Position = position
                     Of = face
                     Vertex = if k = 0 then -1 else vertices[k - 1] } |]

    let private refusal (cells: Numbering) (sample: Sample) (held: Held) =
        let corners face = cells.FaceVertices face |> Array.map cells.Position
        let own, number = corners sample.Of, cells.NumberOfFace sample.Of
        let pair = $"elements {number} and {cells.NumberOfFace(cells.FacesOf(held.Element)[0])}"
        let place = Text.point (cells.FaceCentre sample.Of)
        let slit = "If a slit is meant, name both of its sides."

        let message =
            if held.Face < 0 || not (Topology.faceEachOther cells sample.Of held.Face) then
                $"{pair} overlap at the boundary face at {place}. Join the blocks, or cut one out of the other: "
                + "in Gmsh, with Coherence; or BooleanDifference."
            elif own.Length = 1 || Points.gap own (corners held.Face) <= 0.01 * Points.spacing own then
                $"{pair} touch at {place} without sharing their nodes, so no flow could pass. "
                + $"Merge the nodes: in Gmsh, end the geometry with Coherence; and mesh again. {slit}"
            else
                $"{pair} meet in a hanging face at {place}: they touch, but their nodes do not match. "
                + "A face can only meet its like, or its own halves or quarters in cells of the same order. "
                + $"In Gmsh, end the geometry with Coherence; and mesh again. {slit}"

        MeshException(message, number)

    /// Refuses cells that touch or overlap without a common face, except in a slit whose two sides both have names.
    let check (cells: Numbering) (across: int[]) (named: HashSet<int>) : unit =
        let samples = samples cells (Topology.boundary across)
        let namedVertices = HashSet(Seq.collect cells.FaceVertices named)

        let matters (point: int) (element: int) =
            let sample, b = samples[point], cells.BlockOfElement element
            let block, cell = cells.Blocks[b], element - cells.FirstElement b
            let struct (ownBlock, ownCell, _) = cells.Locate sample.Of
            let mutable apart = b <> ownBlock || cell <> ownCell

            // An unnamed face opposite a named one is found from its own samples.
            for v in 0 .. block.Mapping.Vertices.Length - 1 do
                let vertex = block.Vertex(cell, v)
                apart <- apart && vertex <> sample.Vertex
                apart <- apart && not (named.Contains sample.Of && namedVertices.Contains vertex)

            apart

        Containment.find cells across (samples |> Array.map _.Position) matters
        |> Seq.tryHead
        |> Option.iter (fun held -> raise (refusal cells samples[held.Point] held))
