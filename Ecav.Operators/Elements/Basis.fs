namespace Ecav

open MathNet.Numerics.LinearAlgebra

module internal Jacobi =
    /// tⁿ Pₙ(x/t) for n up to the degree, where Pₙ is orthogonal under the weight (1 - x)^alpha.
    /// The factor tⁿ removes the singularity of collapsed coordinates.
    let scaled (alpha: int) (degree: int) (x: Real) (t: Real) : Real[] =
        let a = float alpha
        let p = Array.create (degree + 1) Real.One

        for i in 1..degree do
            let n = float i
            let c = 2.0 * n + a

            p[i] <-
                if i = 1 then
                    ((a + 2.0) * x + a * t) / 2.0
                else
                    ((c - 1.0) * (c * (c - 2.0) * x + a * a * t) * p[i - 1]
                     - 2.0 * (n + a - 1.0) * (n - 1.0) * c * t * t * p[i - 2])
                    / (2.0 * n * (n + a) * (c - 2.0))

        p

/// The orthonormal functions of a reference element, by rising degree: Legendre's, Dubiner's on simplices, their
/// products on prisms and Bergot's on pyramids.
[<Sealed>]
type internal Basis(shape: Shape, degree: int) =
    let dimension = Shapes.dimension shape
    let modes = Shapes.lattice shape degree |> Array.sortBy (Shapes.degreeOf shape)

    let onProduct (point: Vec) =
        let legendre = point.Items |> Array.map (fun r -> Jacobi.scaled 0 degree r Real.One)
        Vec(modes |> Array.map (Array.mapi (fun i n -> sqrt (float n + 0.5) * legendre[i][n]) >> Array.reduce (*)))

    /// From a point of a simplex and a mode's first exponents to its polynomial.
    let dubiner (point: Real[]) =
        let weights = Array.map (fun (r: Real) -> (r + 1.0) / 2.0) point
        let partial = Array.scan (+) (1.0 - Array.sum weights) weights

        let factors =
            Array.init point.Length (fun k ->
                Array.init (degree + 1) (fun lower ->
                    lazy (Jacobi.scaled (2 * lower + k) (degree - lower) (weights[k] - partial[k]) partial[k + 1])))

        fun (mode: int[]) ->
            let sums = Array.scan (+) 0 mode
            let factor k = sqrt (float (2 * sums[k + 1] + k + 1) / 2.0) * factors[k].[sums[k]].Value[mode[k]]
            Array.init point.Length factor |> Array.reduce (*)

    let onSimplex (point: Vec) = Vec(Array.map (dubiner point.Items) modes)

    let onPrism (point: Vec) =
        let across, along = dubiner point.Items[..1], Jacobi.scaled 0 degree point[2] Real.One
        Vec(modes |> Array.map (fun mode -> across mode * sqrt (float mode[2] + 0.5) * along[mode[2]]))

    let onPyramid (point: Vec) =
        // The apex takes the limit along an edge. Values are continuous there, and slopes are bounded.
        let width = (1.0 - point[2]) / 2.0 + 1e-18
        let across = Array.init 2 (fun i -> Jacobi.scaled 0 degree ((point[i] + 1.0) / width - 1.0) Real.One)
        let powers = Array.scan (*) Real.One (Array.create degree width)
        let along = Array.init (degree + 1) (fun m -> Jacobi.scaled (2 * m + 2) (degree - m) point[2] Real.One)

        let rational (mode: int[]) =
            let i, j, k, m = mode[0], mode[1], mode[2], max mode[0] mode[1]
            let norm = sqrt ((float i + 0.5) * (float j + 0.5) * (float (k + m) + 1.5))
            norm * across[0][i] * across[1][j] * powers[m] * along[m][k]

        Vec(Array.map rational modes)

    let polynomials =
        match Shapes.family shape with
        | ShapeFamily.Product -> onProduct
        | ShapeFamily.Simplex -> onSimplex
        | ShapeFamily.Prism -> onPrism
        | ShapeFamily.Pyramid -> onPyramid

    let values = lazy PointFunction(dimension, polynomials)

    let slopes =
        Array.init dimension (fun axis ->
            let direction = Vec.Of(Array.init dimension (fun i -> if i = axis then 1.0 else 0.0))
            lazy PointFunction(dimension, fun point -> derivative polynomials point direction))

    let tabulate (f: PointFunction) (points: float[][]) = lock f (fun () -> points |> Array.map f.At |> Matrices.ofRows)

    /// The degree of each polynomial.
    member _.Degrees: int[] = Array.map (Shapes.degreeOf shape) modes

    /// One row for each point and one column for each polynomial.
    member _.Values(points: float[][]) : Matrix<float> = tabulate values.Value points

    member _.Derivatives(axis: int, points: float[][]) : Matrix<float> = tabulate slopes[axis].Value points
