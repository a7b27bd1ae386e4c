namespace Ecav

open System
open MathNet.Numerics.LinearAlgebra

/// One element of a discretisation, with its neighbours.
[<Sealed>]
type internal Cell(discretisation: Discretisation, block: ElementBlock, reference: Calculus, index: int) =
    inherit Calculus(discretisation.Domain.Patches[block.Index], index)

    let domain, operators = discretisation.Domain, block.Operators
    let across p = domain.Across[domain.FirstPoint(block.Index, index) + p]

    member _.Index = block.First + index
    member _.Element = block.Element
    member _.Operators = operators
    member _.Reference = reference
    member _.Size = domain.Patches[block.Index].Size index

    member _.Position(point: int) = block.Positions [| block.Element.VolumePoints[point] |] index
    member _.Fields: ElementFields = discretisation.Fields.Of(block.First + index)

    /// The equation with its fields at a volume point, and at a face point.
    member this.Inside(equation: Equation, q: int) = equation.At(Vec.Of(this.Fields.AtPoint q))

    member this.OnFace(equation: Equation, p: int) = equation.At(Vec.Of(this.Fields.OnFace p))
    member _.Condition(p: int) = domain.Boundary[~~~(across p)]
    member _.OnBoundary(p: int) = across p < 0

    /// β at each face point.
    member val Switch =
        Array.init operators.FacePointCount (fun p ->
            if across p < 0 && discretisation.Equation.Diffuses then
                -1.0
            else
                float discretisation.Switches[domain.FirstFace(block.Index, index) + p / operators.PointsPerFace])

    member _.Unknowns(all: float[]) =
        let n, offset = discretisation.Equation.Variables.Count, discretisation.Offset(block, index)
        Matrices.init operators.NodeCount n (fun node k -> all[offset + node * n + k])

    /// The element's rows of a matrix with a row for each node of the mesh.
    member _.OwnRows(all: Matrix<float>) =
        let first = domain.FirstNode block.Index + index * operators.NodeCount
        all.SubMatrix(first, operators.NodeCount, 0, all.ColumnCount)

    /// Scalars on the far side of each face point, from every element's trace and a rule for the boundary.
    member _.ScalarExterior(traces: Matrix<float>[], onBoundary: int -> BoundaryPoint -> float[]) =
        Array.init operators.FacePointCount (fun p ->
            match across p with
            | point when point < 0 -> onBoundary p domain.Boundary[~~~point]
            | point ->
                let struct (otherPatch, other, q) = domain.Locate point
                traces[domain.FirstElement otherPatch + other].Row(q).ToArray())
        |> Matrices.ofRows

    /// The same for a field with a column for each variable, whose vectors turn as they cross a rotated side.
    member this.Exterior(traces: Matrix<float>[], onBoundary: int -> BoundaryPoint -> float[]) =
        let outer = this.ScalarExterior(traces, onBoundary)

        for p in 0 .. outer.RowCount - 1 do
            match domain.Turns.Of(domain.FirstFace(block.Index, index) + p / operators.PointsPerFace) with
            | -1 -> ()
            | turn -> outer.SetRow(p, discretisation.Turnings[turn] * outer.Row p)

        outer

    static member All(discretisation: Discretisation) : Cell[] =
        if not (isNull discretisation.Mesh.Part) then
            raise (ArgumentException "The reference scheme needs a whole mesh, not one rank's part.")

        [| for block in discretisation.Blocks do
               let reference = Calculus.OfReference block.Operators
               for index in 0 .. block.Count - 1 -> Cell(discretisation, block, reference, index) |]
