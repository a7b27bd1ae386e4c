/// One of our own discretisations, described as a host would describe it.
module Ecav.Tests.Hosts

open System
open Ecav
open MathNet.Numerics.LinearAlgebra

/// The arguments of AddCell, for a test to spoil.
[<NoComparison>]
type Described =
    { Element: HostElement
      Offset: int
      Metrics: float[]
      FacePoints: float[]
      Neighbours: Neighbour[]
      Normals: float[] }

let build (equation: Equation) (cells: seq<Described>) =
    let host = HostDiscretisation equation

    for c in cells do
        host.AddCell(c.Element, c.Offset, c.Metrics, c.FacePoints, c.Neighbours, ReadOnlySpan c.Normals)

    host

/// The host holds some of the elements, in its own order. It has its own random basis, unless `nodal`, and the
/// reference element [0, 1] where ours has [-1, 1]. It stores by variable, then cell, then function.
type Foreign(ours: Discretisation, elements: int[], nodal: bool) =
    let domain, d, variables = ours.Domain, ours.Mesh.Dimension, ours.Equation.Variables.Count
    let blockOf element = ours.Blocks |> Seq.findBack (fun block -> block.First <= element)
    let offsets = elements |> Array.scan (fun sum e -> sum + (blockOf e).Element.NodeCount) 0
    let stride = Array.last offsets

    /// From the host's coefficients to our unknowns.
    let bases =
        [| for block in ours.Blocks ->
               let random, n = Random 1, block.Element.NodeCount
               let noise = if nodal then 0.0 else 1.0 / float n
               Matrices.identity n + Matrices.init n n (fun _ _ -> noise * (random.NextDouble() - 0.5)) |]

    let hostElements =
        [| for block in ours.Blocks ->
               let operators = block.Operators
               let table (a: Matrix<float>) = (a * bases[block.Index]).ToRowMajorArray()

               HostElement(
                   Functions = operators.NodeCount,
                   Weights = (operators.Weights |> Array.map (fun w -> w / pown 2.0 d)),
                   Values = table operators.Values,
                   Derivatives = (operators.Derivatives |> Array.collect (fun a -> table (2.0 * a))),
                   FaceNormals = Array.concat operators.Normals,
                   FaceWeights = (operators.FaceWeights |> Array.map (fun w -> w / pown 2.0 (d - 1))),
                   FaceValues = table operators.Trace,
                   FunctionStride = 1,
                   VariableStride = stride
               ) |]

    /// Our number of each halo face and of the face that it meets.
    let halo = ResizeArray<int * int>()

    let neighbour (block: ElementBlock) cell face =
        match domain.AcrossFace(block.Index, cell, face) with
        | point when point < 0 -> Neighbour.Boundary
        | point ->
            let struct (patch, other, index) = domain.Locate point
            let otherFace = index / domain.Patches[patch].Operators.PointsPerFace

            match Array.IndexOf(elements, domain.FirstElement patch + other) with
            | -1 ->
                halo.Add(domain.FirstFace(block.Index, cell) + face, domain.FirstFace(patch, other) + otherFace)
                Neighbour.Halo(halo.Count - 1)
            | held -> Neighbour.Cell(held, otherFace)

    let describe (index: int) (element: int) =
        let block = blockOf element
        let cell, patch, operators = element - block.First, domain.Patches[block.Index], block.Operators
        let calculus, curved = Calculus(patch, cell), patch.IsCurved cell
        let rescaled = Array.mapi (fun k x -> x * pown 2.0 (if k = d * d then d else d - 1))
        let metric q = rescaled (patch.Metric(cell, q).ToArray())
        let normals = Array.map2 (fun w -> Array.map ((*) w)) calculus.SurfaceWeights calculus.Normals

        { Element = hostElements[block.Index]
          Offset = offsets[index]
          Metrics = Array.init (if curved then operators.PointCount else 1) metric |> Array.concat
          FacePoints = block.Positions block.FacePoints cell
          Neighbours = Array.init operators.FaceCount (neighbour block cell)
          Normals = if curved then Array.concat normals else [||] }

    let cells = Array.mapi describe elements

    member _.Cells = cells
    member _.Halo = halo.ToArray()
    member _.Host = build ours.Equation cells

    /// Our unknowns as the host's coefficients, or with `moments` as their integrals against its functions.
    member _.Convert(unknowns: float[], moments: bool) =
        let result, all = Array.zeroCreate (stride * variables), Cell.All ours

        for index, element in Array.indexed elements do
            let cell, basis = all[element], bases[(blockOf element).Index]
            let field, values = cell.Unknowns unknowns, cell.Element.Operators.Values

            let converted =
                if moments then
                    cell.RootWeighted(values * basis).TransposeThisAndMultiply(cell.RootWeighted(values * field))
                else
                    basis.Solve field

            for struct (i, k, x) in converted.EnumerateIndexed() do
                result[offsets[index] + i + k * stride] <- x

        result
