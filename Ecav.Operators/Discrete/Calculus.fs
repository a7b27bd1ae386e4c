namespace Ecav

open System
open MathNet.Numerics.LinearAlgebra

/// The integrals of one element of a patch. A field is a matrix with a row for each node or point and a column for
/// each variable.
type internal Calculus(patch: Patch, index: int) =
    let operators = patch.Operators
    let d, weights = operators.Dimension, patch.Weights index
    let inverseMass, projection = lazy patch.InverseMass index, lazy patch.Projection index

    let normals, surfaceScales =
        Array.init operators.FacePointCount (fun p ->
            let n = Array.zeroCreate d
            n, patch.Normal(index, p, Span n))
        |> Array.unzip

    let surfaceWeights = Array.map2 (*) operators.FaceWeights surfaceScales

    let jacobians = Array.init operators.PointCount (fun q -> patch.Jacobian(index, q))

    /// The field times dr_m/dx_i.
    let chain m i = Matrices.scaleRows (jacobians |> Array.mapi (fun q j -> patch.Metric(index, q).[m * d + i] / j))

    let sumOverAxes (term: int -> Matrix<float>) = Array.init d term |> Array.reduce (+)

    member _.Volume = patch.Volume index
    member _.Metric(point: int) = patch.Metric(index, point).ToArray()
    member _.Normals = normals
    member _.SurfaceWeights = surfaceWeights

    /// What turns each face point's weight into its surface weight.
    member _.SurfaceScales = surfaceScales

    /// Values at the volume points, scaled so that their Euclidean norm is the L2 norm.
    member _.RootWeighted(atPoints: Matrix<float>) = Matrices.scaleRows (Array.map sqrt weights) atPoints

    member _.AtPoints(field: Matrix<float>) = if operators.IsCollocated then field else operators.Values * field
    member _.AtFaces(field: Matrix<float>) = operators.Trace * field
    member _.Project(atPoints: Matrix<float>) = if operators.IsCollocated then atPoints else projection.Value * atPoints

    /// The chain rule: a gradient's component along x_i, from those along the reference axes.
    member _.Covariant(i: int, slopes: Matrix<float>[]) = sumOverAxes (fun m -> chain m i slopes[m])

    /// Piola's transform: a flux's component along a reference axis, from those along the x_i.
    member _.Contravariant(m: int, flux: Matrix<float>[]) =
        sumOverAxes (fun i -> chain m i flux[i]) |> Matrices.scaleRows jacobians

    member this.Derivative(i: int, field: Matrix<float>) =
        this.Covariant(i, operators.Derivatives |> Array.map (fun derivative -> derivative * field))

    /// The integral of the sum of the columns.
    member _.Integral(atPoints: Matrix<float>) = (Matrices.scaleRows weights atPoints).RowSums().Sum()

    /// The mean of each column of a field.
    member this.Mean(field: Matrix<float>) =
        ((Matrices.scaleRows weights (this.AtPoints field)).ColumnSums() / Array.sum weights).ToArray()

    member _.SurfaceIntegral(atFaces: Matrix<float>) = (Matrices.scaleRows surfaceWeights atFaces).RowSums().Sum()

    /// (f, w) for every test function w.
    member _.AgainstValues(f: Matrix<float>) = operators.Values.TransposeThisAndMultiply(Matrices.scaleRows weights f)

    /// (f, ∂ᵢw) for every test function w.
    member _.AgainstDerivative(i: int, f: Matrix<float>) =
        sumOverAxes (fun m ->
            operators.Derivatives[m].TransposeThisAndMultiply(chain m i (Matrices.scaleRows weights f)))

    /// The surface integral of f w for every test function w.
    member _.AgainstTrace(f: Matrix<float>) =
        operators.Trace.TransposeThisAndMultiply(Matrices.scaleRows surfaceWeights f)

    /// The field with the given integrals against the test functions.
    member _.Solve(moments: Matrix<float>) = inverseMass.Value * moments

    /// On the reference element itself.
    static member OfReference(operators: ElementOperators) =
        let identity = (Matrices.identity operators.Dimension).ToRowMajorArray()
        Calculus(Patch(operators, Array.append identity [| 1.0 |], [| null |]), 0)
