namespace Ecav.Properties

open System
open Ecav
open FsCheck
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra

/// A scalar equation in which every element produces entropy. With the regulariser 1 and small data, ε = -δ b, which
/// shows the size b of the gradient inside any solver.
type internal GradientProbe(dimension: int) =
    inherit Equation("gradient probe", dimension, [ "v" ])

    override _.Flux(_: Vec, _: Vec) = vec [ Real.Zero ]
    override _.Entropy(u: Vec) = u[0] * u[0] / 2.0
    override _.EntropyFlux(_: Vec, _: Vec) = Real.Zero
    override _.EntropyVariables(u: Vec) = u
    override _.ConservedVariables(v: Vec) = v
    override _.Potential(_: Vec, _: Vec) = real -1.0
    override _.WaveSpeed(_: Vec, _: Vec) = Real.Zero

/// The paper's bounds on the gradient (Lemma 3) and on the coefficient (Lemma 4).
module internal Bounds =
    /// The DG gradient Θ of a scalar field, against the gradient within each element.
    type Spectrum(mesh: Mesh, scheme: Scheme, adjustSwitches: Discretisation -> unit) =
        let probe = GradientProbe mesh.Dimension
        do scheme.Regulariser <- Regulariser.Absolute 1.0
        let discretisation = Discretisation(probe, mesh, scheme, Boundary.Outflow)
        do adjustSwitches discretisation
        let cells = Cell.All discretisation
        let theta = Reference.gradientMatrix discretisation

        let broken =
            let all = Matrices.identity discretisation.NodeCount

            Matrices.ofRows
                [ for cell in cells do
                      for i in 0 .. probe.Dimension - 1 do
                          yield! cell.RootWeighted(cell.Derivative(i, cell.OwnRows all)).ToRowArrays() ]

        let eigen (a: Matrix<float>) =
            let evd = (a.TransposeThisAndMultiply a).Evd Symmetricity.Symmetric
            [ for i in 0 .. a.ColumnCount - 1 -> evd.EigenValues[i].Real, evd.EigenVectors.Column i ]

        let noise = 1e-11 * theta.InfinityNorm() ** 2.0

        let firstRows = cells |> Array.scan (fun sum c -> sum + mesh.Dimension * c.Element.Operators.PointCount) 0

        let rowsOf (element: int) (a: Matrix<float>) =
            a.SubMatrix(firstRows[element], firstRows[element + 1] - firstRows[element], 0, a.ColumnCount)

        /// ‖Θ‖² in each element, as a solver computes it.
        let squaresIn (solver: Solver) (v: Vector<float>) =
            let small = 1e-7 / (theta.InfinityNorm() * v.L2Norm())
            let result = solver.Evaluate discretisation ((small * v).ToArray())
            Array.map2 (fun epsilon delta -> epsilon / -delta / (small * small)) result.Viscosity result.Residual

        /// On a problem's periodic mesh.
        new(problem: RandomProblem) =
            let scheme =
                RandomProblems.scheme
                    (Burgers(Shapes.dimension problem.Shape))
                    null
                    { problem with
                        RandomMatrix = false
                        Sensor = false }

            Spectrum(RandomProblems.mesh true 1.0 problem, scheme, ignore)

        /// The fields with no DG gradient.
        member _.NullSpace =
            [ for value, mode in eigen theta do
                  if value < noise then
                      mode ]

        member _.ElementGradient(v: Vector<float>) = (broken * v).L2Norm()
        member _.DgGradient(solver: Solver, v: Vector<float>) = sqrt (Array.sum (squaresIn solver v))

        /// The least ‖Θ‖/‖∇v‖ of any field in one element. The matrices find the field, and the solver measures it.
        member _.LeastRatio(solver: Solver, index: int) =
            let element = index % mesh.ElementCount
            let seen, actual = rowsOf element theta, rowsOf element broken

            let spread =
                (seen.TransposeThisAndMultiply seen + noise * Matrices.identity seen.ColumnCount)
                    .Cholesky()
                    .Solve(actual.Transpose())

            let worst = spread * (actual * spread).Evd(Symmetricity.Symmetric).EigenVectors.Column(actual.RowCount - 1)
            sqrt (squaresIn solver worst).[element] / (actual * worst).L2Norm()

    let private problems (dimension: int) (adjust: RandomProblem -> RandomProblem) =
        RandomProblems.generate (Burgers dimension) (Gen.constant [| 1.0 |])
        |> Gen.map (fun problem ->
            adjust
                { problem with
                    Degree = min problem.Degree ([| 8; 4; 2 |][dimension - 1]) })

    /// The bound depends on the degree and on the elements' shape, and must not on their number or size.
    let lemma3 (solver: Solver) (gradient: Gradient) (dimension: int) : Law =
        let name = $"Lemma 3, the gradient bounds the element gradient and sees all but constants ({solver.Name})"

        RandomProblems.law
            name
            Discrete.cases
            (Burgers dimension)
            (problems dimension (fun t -> { t with Gradient = gradient }))
            (fun problem ->
                // Nodal triangles have more nodes than polynomials, and a much smaller constant: 0.03 at degree 1.
                let nodalTriangle = problem.Shape = Shape.Triangle && problem.Formulation = Formulation.Nodal

                let spectrum, bound =
                    Spectrum problem, (if nodalTriangle then 0.01 else 0.25 / sqrt (float problem.Degree))

                let ratio, nullity = spectrum.LeastRatio(solver, problem.Noise), spectrum.NullSpace.Length

                Check.all
                    [ Check.that (nullity = 1) (lazy $"the null space has dimension {nullity}")
                      Check.that (ratio >= bound) (lazy $"‖Θ‖/‖∇v‖ is {Text.number ratio} < {Text.number bound}") ])

    let spuriousMode (solver: Solver) (dimension: int) : Law =
        // The mode repeats every two intervals, or every three squares of triangles.
        let uniform (t: RandomProblem) =
            { t with
                Shape = (if dimension = 3 then Shape.Hex else t.Shape)
                Gradient = Gradient.Br1
                Distortion = 0.0
                Order = 1
                Mixed = false
                Hanging = false
                Cells = (if t.Shape = Shape.Triangle then 3 else max 2 (t.Cells / 2 * 2))
                Formulation = Formulation.Modal
                Degree = min t.Degree 3 }

        RandomProblems.law
            $"BR-1 is blind to a mode that is not constant ({solver.Name})"
            Discrete.cases
            (Burgers dimension)
            (problems dimension uniform)
            (fun problem ->
                let spectrum = Spectrum problem
                let mode = spectrum.NullSpace |> List.maxBy spectrum.ElementGradient
                let seen, actual = spectrum.DgGradient(solver, mode), spectrum.ElementGradient mode

                Check.that
                    (actual > 0.1 && seen < 1e-9 * actual)
                    (lazy $"‖Θ‖ is {Text.number seen} and ‖∇v‖ is {Text.number actual}"))

    /// ε ≤ h times the wave speed, on rough data and meshes of any fineness. So it never sets the time step.
    let lemma4 (solver: Solver) (flux: InterfaceFlux) (equation: Equation) (states: Gen<float[]>) : Law =
        let ldg =
            RandomProblems.generate equation states
            |> Gen.map (fun t ->
                { t with
                    Gradient = Gradient.Ldg
                    RandomMatrix = false })

        RandomProblems.law
            $"Lemma 4, the LDG coefficient is O(h) on rough data ({solver.Name})"
            Discrete.cases
            equation
            ldg
            (fun problem ->
                let setup = Setup(equation, flux, problem, None, 10.0 ** -float(problem.Noise % 7))
                let viscosity = (solver.Evaluate setup.Discretisation setup.State).Viscosity

                // Not at the mean, where the speed may vanish.
                let speed =
                    setup.State
                    |> Array.chunkBySize problem.Mean.Length
                    |> Array.map (fun u ->
                        (Matrices.identity equation.Dimension).ToRowArrays()
                        |> Array.sumBy (fun n -> equation.WaveSpeed(u, n)))
                    |> Array.max

                Check.all
                    [ for cell in Cell.All setup.Discretisation do
                          let epsilon, bound = viscosity[cell.Index], cell.Size * speed

                          Check.that
                              (epsilon <= bound || epsilon <= bound + setup.ViscosityTolerance cell)
                              (lazy $"ε is {real epsilon}, but h times the wave speed is only {real bound}") ])
