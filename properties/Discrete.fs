namespace Ecav.Properties

open System
open Ecav
open FsCheck
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra

/// A problem set up on a mesh, with the integrals that the laws are written in.
[<Sealed>]
type internal Setup
    (equation: Equation, flux: InterfaceFlux, problem: RandomProblem, boundary: Boundary option, side: float) =
    let mesh = RandomProblems.mesh boundary.IsNone side problem

    let discretise (viscosity: Viscosity) =
        let scheme = RandomProblems.scheme equation flux problem
        scheme.Viscosity <- viscosity
        Discretisation(equation, mesh, scheme, defaultArg boundary Boundary.Outflow)

    let discretisation = discretise Viscosity.Ecav
    let cells = Cell.All discretisation
    let data = RoughData(discretisation, problem)
    let v = lazy [| for cell in cells -> Reference.entropyProjection equation cell (cell.Unknowns data.State) |]
    let reference = lazy Reference.evaluate discretisation 0.0 data.State
    let tolerance = data.RateTolerance

    /// (rate, v_h) over the mesh.
    let againstEntropy (rate: float[]) (v: Matrix<float>[]) =
        cells
        |> Array.sumBy (fun c -> c.Integral(c.AtPoints(c.Unknowns rate).PointwiseMultiply(c.AtPoints v[c.Index])))

    member _.Discretisation = discretisation

    /// The entropy that the regulariser leaves where a singular K hardly sees the gradient, or an element's data is
    /// nearly constant. Elsewhere it is round-off.
    member _.Uncorrected =
        let result, scale = reference.Value, equation.EntropyScale(Vec.Of problem.Mean).Value

        cells
        |> Array.sumBy (fun cell ->
            let k, rough = cell.Index, scale * pown cell.Size (equation.Dimension - 2)

            if problem.RandomMatrix || result.Dissipation[k] < 1e-4 * rough then
                max 0.0 (-result.Residual[k] - result.Viscosity[k] * result.Dissipation[k])
            else
                0.0)

    member _.Inviscid = discretise Viscosity.None
    member _.State = data.State

    /// ε = a/b divides the round-off in the residual by the small dissipation of mild data.
    member _.ViscousRoundOff = 100.0 * max 1.0 (0.05 / data.Roughness)

    /// How far that can move an element's ε.
    member _.ViscosityTolerance(cell: Cell) =
        data.ResidualTolerance * pown cell.Size equation.Dimension / reference.Value.Dissipation[cell.Index]

    member _.EntropyRate(rate: float[]) = againstEntropy rate v.Value

    member _.EntropyTolerance =
        let largest =
            v.Value |> Array.map (fun a -> a.ColumnNorms infinity) |> Array.reduce (fun a b -> a.PointwiseMaximum b)

        mesh.Volume * (Array.sum (Array.map2 (*) tolerance (largest.ToArray())) + data.ResidualTolerance)

    /// The sum over all elements of the surface integral of v_h·f* - ψ(ũ)·n: what the faces dissipate.
    member _.FaceDissipation =
        let inner = cells |> Array.map (fun c -> Reference.faceStates equation c v.Value[c.Index])

        cells
        |> Array.sumBy (fun c ->
            let own = inner[c.Index]
            let outer = c.Exterior(inner, Reference.outside equation 0.0 c (c.Unknowns data.State) own)

            let fluxes =
                own |> Reference.rowwise (fun p state -> flux.Evaluate(state, outer.Row(p).ToArray(), c.Normals[p]))

            c.SurfaceIntegral(fluxes.PointwiseMultiply(c.AtFaces v.Value[c.Index]))
            - Reference.potentialFlow equation c own)

    /// The mean of each variable of a rate.
    member _.Means(rate: float[]) =
        let total k =
            cells |> Array.sumBy (fun c -> c.Integral((c.AtPoints(c.Unknowns rate)).Column(k).ToColumnMatrix()))

        Array.init tolerance.Length (fun k -> total k / mesh.Volume)

    /// Whether values that go by variable are zero but for some multiple of round-off.
    member _.Vanishes(what: string, multiple: float, values: float[]) =
        let excess i = if Double.IsNaN values[i] then infinity else abs values[i] / tolerance[i % tolerance.Length]
        let worst = Seq.init values.Length id |> Seq.maxBy excess
        let k = worst % tolerance.Length

        Check.that
            (excess worst <= multiple)
            (lazy
                ($"component {equation.Variables[k]} of {what} is {Text.number values[worst]}, but should be 0,"
                 + $" where round-off allows {Text.number (multiple * tolerance[k])}"))

/// The identities of the scheme.
module internal Discrete =
    let cases = 10

    let advice =
        "The equation's and the flux's laws hold, so look for a member that jumps or is wrong near your states.\n"
        + "If only laws with walls fail, mend Reflect. Otherwise the fault may be Ecav's."

    let private balance (setup: Setup) (left: string * float) (relation: Relation) (right: string * float) =
        let allowed, excess = setup.EntropyTolerance, snd left - snd right

        Check.that
            ((if relation = Equal then abs excess else excess) <= allowed)
            (lazy (Claims.complaint left relation right allowed))

    /// Each element's εb.
    let private removedEntropy (setup: Setup) (result: Evaluation) =
        let b =
            if result.Dissipation.Length > 0 then
                result.Dissipation
            else
                (Reference.evaluate setup.Discretisation 0.0 setup.State).Dissipation

        Array.map2 (*) result.Viscosity b

    /// Σ (g, v_h) = -Σ ε b, where g is the viscous part of du/dt.
    let private lemma1 (solver: Solver) (setup: Setup) =
        let viscous, inviscid =
            solver.Evaluate setup.Discretisation setup.State, solver.Evaluate setup.Inviscid setup.State

        let removed = Array.sum (removedEntropy setup viscous)

        balance
            setup
            ("the viscous term's entropy rate", setup.EntropyRate(Array.map2 (-) viscous.Rate inviscid.Rate))
            Equal
            ("-Σ εb", -removed)

    /// The sharp form: what is left of the entropy rate is the dissipation of the faces and of elements with δ > 0.
    let private lemma2 (solver: Solver) (setup: Setup) =
        let result = solver.Evaluate setup.Discretisation setup.State

        // The shock sensor may remove more than an element produces.
        let left =
            if setup.Discretisation.Scheme.SensesShocks then
                Array.map2 (+) result.Residual (removedEntropy setup result)
            else
                result.Residual

        let dissipated = setup.FaceDissipation + Array.sumBy (max 0.0) left

        let judge (rate: float) =
            Check.all
                [ balance setup ("the entropy rate", rate) AtMost ("that of a closed system", 0.0)
                  balance setup ("the entropy rate", rate) Equal ("what faces and elements dissipate", -dissipated)
                  Check.that
                      (Array.min result.Viscosity >= 0.0)
                      (lazy $"the viscosity {Text.number (Array.min result.Viscosity)} is negative") ]

        // What is left uncorrected seldom matters, and is slow to find.
        match judge (setup.EntropyRate result.Rate) with
        | Holds -> Holds
        | _ -> judge (setup.EntropyRate result.Rate - setup.Uncorrected)

    /// The problem with each variable and the side of the box in other units gives the same rate in those units.
    let sameInOtherUnits
        (solver: Solver)
        equation
        flux
        (problem: RandomProblem)
        (units: float[])
        (speed: float)
        (length: float)
        =
        let problem = { problem with RandomMatrix = false }
        let setup, other = Setup(equation, flux, problem, None, 1.0), Setup(equation, flux, problem, None, length)
        let inUnits = Array.mapi (fun i x -> x * units[i % units.Length])
        let rate = (solver.Evaluate setup.Discretisation setup.State).Rate
        let scaled = (solver.Evaluate other.Discretisation (inUnits setup.State)).Rate
        let difference = Array.mapi (fun i x -> x - scaled[i] / units[i % units.Length] * length / speed) rate
        setup.Vanishes("the change in du/dt", 10.0 * setup.ViscousRoundOff, difference)

    let laws (solver: Solver) (flux: InterfaceFlux) (equation: Equation) (states: Gen<float[]>) : Law list =
        let law name =
            RandomProblems.law $"{name} ({solver.Name})" cases equation (RandomProblems.generate equation states)

        let on boundary problem = Setup(equation, flux, problem, boundary, 1.0)

        let boundaries =
            [ "periodic", None
              if Members.hasWalls equation then
                  "with walls", Some Boundary.Wall ]

        [ for name, boundary in boundaries do
              law $"Lemma 1, the viscous term dissipates εb, {name}" (on boundary >> lemma1 solver)
              law $"Lemma 2, the entropy inequality, {name}" (on boundary >> lemma2 solver)

          law "conservation" (fun problem ->
              let setup = on None problem

              setup.Vanishes(
                  "the mean of du/dt",
                  1.0,
                  setup.Means (solver.Evaluate setup.Discretisation setup.State).Rate
              ))

          law "free stream" (fun problem ->
              let uniform = Func<float[], float, float[]>(fun _ _ -> problem.Mean)
              let setup = on (Some(Boundary.Fixed uniform)) problem
              let u = Array.concat (Array.create setup.Discretisation.NodeCount problem.Mean)
              setup.Vanishes("du/dt", 10.0, (solver.Evaluate setup.Discretisation u).Rate))

          law "independence of the unit of length" (fun problem ->
              let length = 10.0 ** float (problem.Noise % 19 - 9)
              sameInOtherUnits solver equation flux problem (Array.map (fun _ -> 1.0) problem.Mean) 1.0 length) ]

    let agreement (kernel: Solver) (flux: InterfaceFlux) (equation: Equation) (states: Gen<float[]>) : Law =
        let name = $"agreement with the reference ({kernel.Name})"

        RandomProblems.law name cases equation (RandomProblems.generate equation states) (fun problem ->
            let setup =
                Setup(
                    equation,
                    flux,
                    problem,
                    Some(if equation.HasWalls then Boundary.Wall else Boundary.Outflow),
                    1.0
                )

            let rate (solver: Solver) = (solver.Evaluate setup.Discretisation setup.State).Rate

            setup.Vanishes(
                "the difference in du/dt",
                setup.ViscousRoundOff,
                Array.map2 (-) (rate kernel) (rate Solvers.reference)
            ))

    /// A gas at rest and at one pressure stays so, whatever constant density each element has.
    let stationaryContacts (solver: Solver) (euler: Euler) : Law =
        let atRest =
            States.euler euler
            |> Gen.map (fun u ->
                euler.FromPrimitive(
                    euler.ToPrimitive u |> Array.mapi (fun i x -> if i = 0 || i > euler.Dimension then x else 0.0)
                ))

        RandomProblems.law
            $"stationary contacts ({solver.Name})"
            cases
            euler
            (RandomProblems.generate euler atRest)
            (fun problem ->
                let setup, random =
                    Setup(euler, InterfaceFlux.Hllc euler, problem, Some Boundary.Wall, 1.0), Random problem.Noise

                let u =
                    [| for cell in Cell.All setup.Discretisation do
                           let state = Array.updateAt 0 (problem.Mean[0] * (0.5 + random.NextDouble())) problem.Mean

                           for _ in 1 .. cell.Element.NodeCount do
                               yield! state |]

                setup.Vanishes("du/dt", setup.ViscousRoundOff, (solver.Evaluate setup.Discretisation u).Rate))
