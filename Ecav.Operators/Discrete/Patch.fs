namespace Ecav

open System
open MathNet.Numerics.LinearAlgebra

/// Elements that share their operators, as the scheme sees them: no shapes, no vertices.
/// A metric is J dr_m/dx_i at [m * d + i], then J. `straight` holds one for each element. A curved element has an
/// array in `curved` instead: a metric for each volume point, then a scaled normal for each face point.
[<Sealed>]
type internal Patch(operators: ElementOperators, straight: float[], curved: float[][]) =
    let d = operators.Dimension
    let width = d * d + 1

    // A prism is a half of its cube, and a pyramid a third.
    let cubeOverElement =
        match operators.SideCount with
        | sides when sides = d + 1 -> MathNet.Numerics.SpecialFunctions.Factorial d
        | 5 when d = 3 -> if operators.IsPyramid then 3.0 else 2.0
        | _ -> 1.0

    member _.Operators = operators
    member _.Count = curved.Length
    member _.MetricWidth = width
    member _.IsCurved(element: int) = not (isNull curved[element])

    member _.Metric(element: int, point: int) : ReadOnlySpan<float> =
        match curved[element] with
        | null -> ReadOnlySpan(straight, element * width, width)
        | metrics -> ReadOnlySpan(metrics, point * width, width)

    member this.Jacobian(element: int, point: int) : float = this.Metric(element, point).[d * d]

    /// Each volume point's weight in an integral over the element.
    member this.Weights(element: int) = operators.Weights |> Array.mapi (fun q w -> w * this.Jacobian(element, q))

    member this.InverseMass(element: int) : Matrix<float> =
        if not (this.IsCurved element) then
            operators.InverseMass / this.Jacobian(element, 0)
        elif operators.IsCollocated then
            Matrices.diagonal (this.Weights element |> Array.map (fun w -> 1.0 / w))
        else
            operators.Values
                .TransposeThisAndMultiply(Matrices.scaleRows (this.Weights element) operators.Values)
                .Inverse()

    member this.HasOwnProjection(element: int) = this.IsCurved element && not operators.IsCollocated

    /// The L2 projection with the element's own mass matrix.
    member this.Projection(element: int) : Matrix<float> =
        if this.HasOwnProjection element then
            let weighted = Matrices.scaleRows (this.Weights element) operators.Values
            let projection = this.InverseMass(element).TransposeAndMultiply weighted

            // The inverse loses digits. Constants must not, or a uniform flow would start to move.
            let sums = projection.RowSums()
            projection.MapIndexed(fun i q x -> if q = 0 then x + (operators.One[i] - sums[i]) else x)
        else
            operators.Projection

    /// Writes the outward unit normal at a face point and gives the factor that turns its face weight into a
    /// surface weight.
    member _.Normal(element: int, point: int, normal: Span<float>) : float =
        let mutable squared = 0.0

        for i in 0 .. d - 1 do
            match curved[element] with
            | null ->
                let reference = operators.Normals[point / operators.PointsPerFace]
                normal[i] <- 0.0

                for m in 0 .. d - 1 do
                    normal[i] <- normal[i] + reference[m] * straight[element * width + m * d + i]
            | metrics -> normal[i] <- metrics[operators.PointCount * width + point * d + i]

            squared <- squared + normal[i] * normal[i]

        for i in 0 .. d - 1 do
            normal[i] <- normal[i] / sqrt squared

        sqrt squared

    member this.Volume(element: int) =
        if this.IsCurved element then
            Array.sum (this.Weights element)
        else
            operators.Volume * this.Jacobian(element, 0)

    /// The element's length scale: the side of the cube from which a right element of its volume is cut.
    member this.Size(element: int) = (cubeOverElement * this.Volume element) ** (1.0 / float d)
