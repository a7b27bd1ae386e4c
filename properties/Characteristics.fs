namespace Ecav.Properties

open System
open Ecav
open MathNet.Numerics.LinearAlgebra

/// One family of waves at one state.
[<NoComparison>]
type internal Wave =
    {
        Speed: float
        /// The eigenvector r, with each component as a share of the most that it could be.
        Shape: float[]
        /// ∇λ·r, for an r that the entropy deems as large as the state.
        Steepening: float
    }

/// The eigenvalues and eigenvectors of df/du, for an equation with a convex entropy.
[<Sealed>]
type internal Characteristics(equation: Equation) =
    let count = equation.Variables.Count

    /// (u, r, n) to the first and second derivatives of the flux along r, and (du/dv) r.
    let along =
        lazy
            PointFunction(
                2 * count + equation.Dimension,
                fun x ->
                    let u, r, n = x[.. count - 1], x[count .. 2 * count - 1], x[2 * count ..]
                    let slope (at: Vec) = BalanceLaws.transport equation at n r
                    vec [ yield! slope u; yield! derivative slope u r; yield! equation.DuDv(u, r) ]
            )

    /// The waves from slowest to fastest, or none where round-off hides them.
    member _.At(u: float[], n: float[]) : Wave list =
        let part index (r: float[]) = Array.sub (along.Value.At(Array.concat [ u; r; n ])) (index * count) count

        let matrix index =
            (Matrices.ofRows (Array.map (part index) ((Matrices.identity count).ToRowArrays()))).Transpose()

        try
            // With L Lᵀ = du/dv, the matrix L⁻¹ (df/du) L is symmetric.
            let root = (matrix 2).Cholesky().Factor
            let inverse = root.Inverse()
            let a = inverse * matrix 0 * root

            if Double.IsFinite(a.FrobeniusNorm()) then
                let evd = (0.5 * (a + a.Transpose())).Evd Symmetricity.Symmetric
                let size = sqrt (equation.EntropyScale(Vec.Of u).Value)

                [ for k in 0 .. count - 1 do
                      let y = evd.EigenVectors.Column k
                      let r = root * y

                      { Speed = evd.EigenValues[k].Real
                        Shape = r.PointwiseDivide(root.RowNorms 2.0).ToArray()
                        Steepening = size * y.DotProduct(inverse * CreateVector.Dense(part 1 (r.ToArray()))) } ]
                |> List.sortBy _.Speed
            else
                []
        with :? ArgumentException ->
            []

    /// The largest speed in magnitude, or NaN.
    member this.Fastest(u: float[], n: float[]) : float =
        match this.At(u, n) with
        | [] -> nan
        | waves -> waves |> List.map (fun wave -> abs wave.Speed) |> List.max
