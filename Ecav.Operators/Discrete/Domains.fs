namespace Ecav

open System
open System.Collections.Generic

/// From a mesh to the domain that the scheme sees.
module internal Domains =
    /// A part may lack the shapes with the most points on a face.
    let private haloStride (mesh: Mesh) (element: ReferenceElement) =
        mesh.Outline.Shapes
        |> Seq.map (fun shape -> ReferenceElement.Of(shape, element.Formulation, element.Degree))
        |> Seq.map _.Operators.PointsPerFace
        |> Seq.max

    let ofMesh (mesh: Mesh) (blocks: ElementBlock[]) (conditions: IReadOnlyDictionary<int, Boundary>) : Domain =
        let cells, d, stride = mesh.Cells, mesh.Dimension, haloStride mesh blocks[0].Element
        let firsts = blocks |> Array.scan (fun sum block -> sum + block.Count * block.Operators.FacePointCount) 0
        let across, boundary = Array.zeroCreate (Array.last firsts), List<BoundaryPoint>()

        let placers =
            [| for block in blocks ->
                   block.FacePoints
                   |> Array.chunkBySize block.Operators.PointsPerFace
                   |> Array.mapi (fun face -> Array.take (block.Operators.PointsOn face) >> block.Positions) |]

        // Of the points that have a weight.
        let positions face =
            let struct (block, cell, local) = cells.Locate face
            placers[block][local] cell

        let firstPoint face =
            let struct (block, _, _) = cells.Locate face
            firsts[block] + (face - cells.FirstFace block) * blocks[block].Operators.PointsPerFace

        for face, other in Seq.indexed mesh.Across do
            let struct (block, _, local) = cells.Locate face
            let first, operators = firstPoint face, blocks[block].Operators

            if other < 0 then
                for p, position in Array.indexed (Array.chunkBySize d (positions face)) do
                    across[first + p] <- ~~~boundary.Count

                    boundary.Add
                        { Condition = conditions[face]
                          Position = position }
            elif other >= cells.FaceCount then
                let inHalo = across.Length + (other - cells.FaceCount) * stride

                FacePoints.commonOrder d (mesh.Turns.AsFirst(face, d, positions face))
                |> Array.iteri (fun k p -> across[first + p] <- inHalo + k)
            elif other > face then
                let beyond = firstPoint other

                FacePoints.pair d (positions face) (mesh.Turns.Towards(face, d, positions other))
                |> Array.iteri (fun p q ->
                    across[first + p] <- beyond + q
                    across[beyond + q] <- first + p)

            for p in operators.PointsOn local .. operators.PointsPerFace - 1 do
                across[first + p] <- across[first]

        let centres (block: ElementBlock) =
            Seq.init block.Count (block.Positions [| Shapes.centre block.Element.Shape |]) |> Array.concat

        let haloFaces = if isNull mesh.Part then 0 else mesh.Part.HaloRanks.Length
        let patches = blocks |> Array.map _.CreatePatch(mesh.HasHangingFaces)
        Domain(patches, Array.collect centres blocks, across, boundary.ToArray(), haloFaces, stride, Turns = mesh.Turns)

    /// A part cannot repair switches by itself, so it comes with those of the whole mesh where they may need it.
    let switches (mesh: Mesh) (scheme: Scheme) (domain: Domain) : sbyte[] =
        match mesh.Part with
        | part when isNull part || scheme.Gradient = Gradient.Br1 -> Switches.choose scheme domain
        | part when part.Direction <> scheme.LdgDirection ->
            raise (ArgumentException "The mesh was partitioned for a scheme with another gradient or LDG direction.")
        | part when part.Switches.Length > 0 -> part.Switches
        | _ -> Switches.choose scheme domain
