namespace Ecav.Properties

open System
open Ecav
open FsCheck
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra

/// One random discretisation, and the state that its data scatters around.
[<NoComparison>]
type internal RandomProblem =
    {
        Shape: Shape
        Formulation: Formulation
        Degree: int
        Cells: int
        Distortion: float
        /// The order of the mesh. Above 1 its cells are curved.
        Order: int
        /// Whether triangles are mixed in among quads, or the other three shapes among pyramids.
        Mixed: bool
        /// Whether a cell or two are halved.
        Hanging: bool
        /// Whether the shock sensor adds to ECAV.
        Sensor: bool
        Gradient: Gradient
        Direction: float[]
        /// Whether K is a random matrix that couples the axes, instead of du/dv.
        RandomMatrix: bool
        Mean: float[]
        /// The states that the mean came from, which the data keeps to.
        Region: Region
        /// The seed of the vertices, the data and K.
        Noise: int
    }

/// The right-hand side under test.
[<NoEquality; NoComparison>]
type internal Solver =
    { Name: string
      Evaluate: Discretisation -> float[] -> Evaluation }

module internal Solvers =
    let ofSteps (steps: Reference.Steps) =
        { Name = "reference"
          Evaluate = fun discretisation -> Reference.evaluateWith steps discretisation 0.0 }

    let ofKernel (lanes: int) =
        let evaluate (discretisation: Discretisation) (u: float[]) =
            use kernel = new RightHandSide(discretisation, 1, Nullable lanes)
            let rate = Array.zeroCreate u.Length
            kernel.Evaluate(0.0, ReadOnlySpan u, Span rate)
            Evaluation(rate, kernel.Viscosity.ToArray(), kernel.Residual.ToArray(), [||])

        { Name = "kernel"; Evaluate = evaluate }

    let reference = ofSteps Reference.correct
    let kernel = ofKernel Kernels.Kernel.WidestLanes

module internal RandomProblems =
    /// The reference is slow, so a problem has at most about this many nodes, unless its fewest cells exceed it.
    let private nodeBudget = 150.0

    let generate (equation: Equation) (states: Gen<float[]>) : Gen<RandomProblem> =
        let region = Regions.ofStates states

        // The zero state has no size for the data to take its own from.
        let rec sized (tries: int) =
            States.vetted equation region
            |> Gen.bind (fun u ->
                if tries = 0 || equation.EntropyScale(Vec.Of u).Value > 0.0 then
                    Gen.constant u
                else
                    sized (tries - 1))

        gen {
            let d = equation.Dimension
            let! shape = Enum.GetValues<Shape>() |> Array.filter (fun s -> Shapes.dimension s = d) |> Gen.elements
            let allowed = Enum.GetValues<Formulation>() |> Array.filter (fun f -> Scheme.MaxDegree(shape, f) > 0)
            let! formulation = Gen.elements allowed
            let highest = min (Scheme.MaxDegree(shape, formulation)) (if d = 3 then 4 else 8)
            let! degree = Gen.frequency [ 4, Gen.choose (1, (if d = 3 then 2 else 3)); 1, Gen.choose (1, highest) ]
            let least = if d = 3 && (shape <> Shape.Hex || degree > 2) then 1 else 2
            let most = if shape = Shape.Pyramid then 3 - degree else int (nodeBudget ** (1.0 / float d)) / (degree + 1)
            let! cells = Gen.choose (least, max least (min 9 most))
            let! distortion = States.between 0.0 (if d = 3 then 0.1 else 0.17)
            let! order = Gen.oneof [ Gen.constant 1; Gen.choose (1, 4); Gen.constant 3 ]

            let! mixed =
                Gen.elements [ false; shape = Shape.Pyramid || shape = Shape.Quad && formulation = Formulation.Modal ]

            let! gradient = Gen.elements [ Gradient.Ldg; Gradient.Ldg; Gradient.Br1 ]
            let! direction = States.direction d
            let! randomMatrix = Gen.elements [ false; true ]
            let! mean = sized 100
            let! noise = Gen.choose (0, 1_000_000)

            return
                { Shape = shape
                  Formulation = formulation
                  Degree = degree
                  Cells = cells
                  Distortion = distortion
                  Order = min order (CellBlock.MaxOrder shape)
                  Mixed = mixed
                  Hanging = d > 1 && noise % 3 = 0
                  Sensor = noise % 2 = 0
                  Gradient = gradient
                  Direction = direction
                  RandomMatrix = randomMatrix
                  Mean = mean
                  Region = region
                  Noise = noise }
        }

    let shrink (equation: Equation) (problem: RandomProblem) : seq<RandomProblem> =
        seq {
            for degree in 1 .. problem.Degree - 1 do
                { problem with Degree = degree }

            { problem with
                Cells = min 2 problem.Cells }

            { problem with Hanging = false }
            { problem with Sensor = false }
            { problem with Order = 1 }
            { problem with Mixed = false }
            { problem with Distortion = 0.0 }
            { problem with RandomMatrix = false }

            for mean in States.shrink equation problem.Region problem.Mean do
                { problem with Mean = mean }
        }
        |> Seq.filter (fun smaller -> smaller <> problem && equation.EntropyScale(Vec.Of smaller.Mean).Value > 0.0)

    /// Nodal hexes of degree 1 allow hanging faces only where they are undistorted.
    let private hangs (problem: RandomProblem) =
        problem.Hanging && CurvedMetrics.highestHangingOrder problem.Shape problem.Formulation problem.Degree > 0

    /// Some elements can follow no higher order than their degree.
    let order (problem: RandomProblem) =
        let highest = if hangs problem then CurvedMetrics.highestHangingOrder else CurvedMetrics.highestOrder
        min problem.Order (highest problem.Shape problem.Formulation problem.Degree)

    let describe (problem: RandomProblem) =
        let matrix = if problem.RandomMatrix then "a random K" else "K = du/dv"
        let others = if problem.Shape = Shape.Quad then " and Triangle" else " and other"
        let shapes = string problem.Shape + (if problem.Mixed then others else "")
        let sensor = if problem.Sensor then " and the shock sensor" else ""
        let faces = if hangs problem then ", with hanging faces" else ""

        $"on {problem.Formulation} {shapes} elements of degree {problem.Degree} and order {order problem}, "
        + $"{problem.Cells} cells a side, distorted by {Text.number problem.Distortion}{faces}\n"
        + $"with {problem.Gradient} along {Vec.Of problem.Direction} and {matrix}{sensor}, around {Vec.Of problem.Mean}"

    /// A box of the given side.
    let mesh (periodic: bool) (side: float) (problem: RandomProblem) =
        let random, axes = Random problem.Noise, if periodic then [ 0 .. Shapes.dimension problem.Shape - 1 ] else []

        (RandomMeshes.scrambled random problem.Shape problem.Mixed problem.Cells, axes)
        ||> List.fold (fun mesh axis -> mesh.WithPeriodicAxis axis)
        |> RandomMeshes.shaken random problem.Distortion problem.Cells
        |> RandomMeshes.bent random (order problem) problem.Cells
        |> _.Moved(Array.map (fun x -> x * side / float problem.Cells))
        |> if hangs problem then RandomMeshes.refined random else id

    /// L with L Lᵀ = du/dv at the mean state. Its columns are changes of state that the entropy deems equally large.
    let root (equation: Equation) (problem: RandomProblem) =
        let n = problem.Mean.Length
        let k = Matrices.ofRows [ for axis in (Matrices.identity n).ToRowArrays() -> equation.DuDv(problem.Mean, axis) ]
        (0.5 * (k + k.Transpose())).Cholesky().Factor

    /// R Rᵀ for a random R with too few columns to be definite, in the units of du/dv.
    let private randomMatrix (equation: Equation) (problem: RandomProblem) =
        let n, d, random = problem.Mean.Length, equation.Dimension, Random problem.Noise
        let units = (Matrices.identity d).KroneckerProduct(root equation problem)
        let shape = Matrices.init (n * d) (max 1 (n * d - 1)) (fun _ _ -> random.NextDouble() - 0.5)

        // The regulariser leaves a nearly zero K uncorrected, and one random number can be nearly zero.
        let r = units * shape / shape.FrobeniusNorm()
        let rows = (r * r.Transpose()).ToRowArrays() |> Array.map Vec.Of

        Func<Vec, Vec[], Vec[]>(fun _ gradient ->
            rows |> Array.map (dot (vec (Seq.concat gradient))) |> Array.chunkBySize n |> Array.map vec)

    let scheme (equation: Equation) (flux: InterfaceFlux) (problem: RandomProblem) =
        Scheme(
            problem.Degree,
            Formulation = problem.Formulation,
            Flux = flux,
            Gradient = problem.Gradient,
            Limiter = (if problem.Sensor then Limiter.Shocks else Limiter.Positivity),
            LdgDirection = problem.Direction,
            ViscosityMatrix = (if problem.RandomMatrix then randomMatrix equation problem else null)
        )

    let law
        (name: string)
        (cases: int)
        (equation: Equation)
        (problems: Gen<RandomProblem>)
        (judge: RandomProblem -> LawOutcome)
        =
        Check.law name cases (Arb.fromGenShrink (problems, shrink equation)) describe judge
