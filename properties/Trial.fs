namespace Ecav.Properties

open System
open Ecav
open FsCheck
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra

/// One random discretisation, and the state that its data scatters around.
[<NoComparison>]
type internal Trial =
    {
        Shape: Shape
        Formulation: Formulation
        Degree: int
        Cells: int
        Distortion: float
        /// The order of the mesh. Above 1 its cells are curved.
        Order: int
        /// Whether triangles are mixed in among quads.
        Mixed: bool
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

module internal Trials =
    /// The reference is slow, so a trial has at most about this many nodes, unless its fewest cells already exceed it.
    let private nodeBudget = 150.0

    let generate (equation: Equation) (states: Gen<float[]>) : Gen<Trial> =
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
            let least = if d = 3 && (shape = Shape.Tet || degree > 2) then 1 else 2
            let! cells = Gen.choose (least, max least (int (nodeBudget ** (1.0 / float d)) / (degree + 1) |> min 9))
            let! distortion = States.between 0.0 (if d = 3 then 0.1 else 0.17)
            let! order = Gen.oneof [ Gen.constant 1; Gen.choose (1, CellBlock.MaxOrder shape); Gen.constant 3 ]
            let! mixed = Gen.elements [ false; shape = Shape.Quad && formulation = Formulation.Modal ]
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
                  Gradient = gradient
                  Direction = direction
                  RandomMatrix = randomMatrix
                  Mean = mean
                  Region = region
                  Noise = noise }
        }

    let shrink (equation: Equation) (trial: Trial) : seq<Trial> =
        seq {
            for degree in 1 .. trial.Degree - 1 do
                { trial with Degree = degree }

            { trial with Cells = min 2 trial.Cells }
            { trial with Order = 1 }
            { trial with Mixed = false }
            { trial with Distortion = 0.0 }
            { trial with RandomMatrix = false }

            for mean in States.shrink equation trial.Region trial.Mean do
                { trial with Mean = mean }
        }
        |> Seq.filter (fun smaller -> smaller <> trial && equation.EntropyScale(Vec.Of smaller.Mean).Value > 0.0)

    /// Some elements can follow no higher order than their degree.
    let order (trial: Trial) = min trial.Order (CurvedMetrics.highestOrder trial.Shape trial.Formulation trial.Degree)

    let describe (trial: Trial) =
        let matrix = if trial.RandomMatrix then "a random K" else "K = du/dv"
        let shapes = if trial.Mixed then "Quad and Triangle" else string trial.Shape

        $"on {trial.Formulation} {shapes} elements of degree {trial.Degree} and order {order trial}, "
        + $"{trial.Cells} cells a side, distorted by {Text.number trial.Distortion}\n"
        + $"with {trial.Gradient} along {Vec.Of trial.Direction} and {matrix}, around {Vec.Of trial.Mean}"

    /// A box of the given side.
    let mesh (periodic: bool) (side: float) (trial: Trial) =
        let random, axes = Random trial.Noise, if periodic then [ 0 .. Shapes.dimension trial.Shape - 1 ] else []

        (TrialMeshes.scrambled random trial.Shape trial.Mixed trial.Cells, axes)
        ||> List.fold (fun mesh axis -> mesh.WithPeriodicAxis axis)
        |> TrialMeshes.shaken random trial.Distortion trial.Cells
        |> TrialMeshes.bent random (order trial) trial.Cells
        |> _.Moved(Array.map (fun x -> x * side / float trial.Cells))

    /// L with L Lᵀ = du/dv at the mean state. Its columns are changes of state that the entropy deems equally large.
    let root (equation: Equation) (trial: Trial) =
        let n = trial.Mean.Length
        let k = Matrices.ofRows [ for axis in (Matrices.identity n).ToRowArrays() -> equation.DuDv(trial.Mean, axis) ]
        (0.5 * (k + k.Transpose())).Cholesky().Factor

    /// R Rᵀ for a random R with too few columns to be definite, in the units of du/dv.
    let private randomMatrix (equation: Equation) (trial: Trial) =
        let n, d, random = trial.Mean.Length, equation.Dimension, Random trial.Noise
        let units = (Matrices.identity d).KroneckerProduct(root equation trial)
        let shape = Matrices.init (n * d) (max 1 (n * d - 1)) (fun _ _ -> random.NextDouble() - 0.5)

        // The regulariser leaves a nearly zero K uncorrected, and one random number can be nearly zero.
        let r = units * shape / shape.FrobeniusNorm()
        let rows = (r * r.Transpose()).ToRowArrays() |> Array.map Vec.Of

        Func<Vec, Vec[], Vec[]>(fun _ gradient ->
            rows |> Array.map (dot (vec (Seq.concat gradient))) |> Array.chunkBySize n |> Array.map vec)

    let scheme (equation: Equation) (flux: InterfaceFlux) (trial: Trial) =
        Scheme(
            trial.Degree,
            Formulation = trial.Formulation,
            Flux = flux,
            Gradient = trial.Gradient,
            LdgDirection = trial.Direction,
            ViscosityMatrix = (if trial.RandomMatrix then randomMatrix equation trial else null)
        )

    let law (name: string) (cases: int) (equation: Equation) (trials: Gen<Trial>) (judge: Trial -> Verdict) =
        Check.law name cases (Arb.fromGenShrink (trials, shrink equation)) describe judge
