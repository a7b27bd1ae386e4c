namespace Ecav.Properties

open System
open Ecav
open FsCheck
open FsCheck.FSharp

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
    let lemma2 (solver: Solver) (setup: Setup) =
        let result = solver.Evaluate setup.Discretisation setup.State

        // The shock sensor may remove more than an element produces.
        let left =
            if setup.Discretisation.Scheme.SensesShocks then
                Array.map2 (+) result.Residual (removedEntropy setup result)
            else
                result.Residual

        let dissipated = setup.FaceDissipation + setup.PhysicalDissipation + Array.sumBy (max 0.0) left

        let judge (rate: float) =
            Check.all
                [ balance setup ("the entropy rate", rate) AtMost ("that of a closed system", 0.0)
                  balance setup ("the entropy rate", rate) Equal ("what faces and elements dissipate", -dissipated)
                  Check.that
                      (Array.min result.Viscosity >= 0.0)
                      (lazy $"the viscosity {Text.number (Array.min result.Viscosity)} is negative") ]

        // What is left uncorrected seldom matters, and is slow to find.
        let rate = setup.EntropyRate result.Rate - setup.SourceEntropy

        match judge rate with
        | Holds -> Holds
        | _ -> judge (rate - setup.Uncorrected)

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

              let means = setup.Means (solver.Evaluate setup.Discretisation setup.State).Rate

              // A product conserves only the variables that it has no part in.
              let count = means.Length

              let product =
                  Balance.ofJump equation (Vec.Unknown count) (Vec.Unknown count) (Vec.Unknown equation.Dimension)

              setup.Vanishes(
                  "the mean of du/dt",
                  1.0,
                  means |> Array.mapi (fun k x -> if product[k].Is 0.0 then x else 0.0)
              ))

          law "free stream" (fun problem ->
              let uniform = Func<float[], float, float[]>(fun _ _ -> problem.Mean)
              let setup = on (Some(Boundary.Fixed uniform)) problem
              let u = Array.concat (Array.create setup.Discretisation.NodeCount problem.Mean)
              setup.Vanishes("du/dt", 10.0, (solver.Evaluate setup.Discretisation u).Rate))

          law "independence of the unit of length" (fun problem ->
              let length = 10.0 ** float (problem.Noise % 19 - 9)
              sameInOtherUnits solver equation flux problem (Array.map (fun _ -> 1.0) problem.Mean) 1.0 length) ]

    let agrees (kernel: Solver) (setup: Setup) =
        let rate (solver: Solver) = (solver.Evaluate setup.Discretisation setup.State).Rate
        let difference = Array.map2 (-) (rate kernel) (rate Solvers.reference)
        setup.Vanishes("the difference in du/dt", setup.ViscousRoundOff, difference)

    let agreement (kernel: Solver) (flux: InterfaceFlux) (equation: Equation) (states: Gen<float[]>) : Law =
        let name = $"agreement with the reference ({kernel.Name})"

        RandomProblems.law name cases equation (RandomProblems.generate equation states) (fun problem ->
            let boundary = if equation.HasWalls then Boundary.Wall else Boundary.Outflow
            agrees kernel (Setup(equation, flux, problem, Some boundary, 1.0)))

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
