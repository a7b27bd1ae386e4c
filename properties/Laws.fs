namespace Ecav.Properties

open System
open Ecav
open FsCheck

/// The laws that make an equation and a scheme entropy stable. Each function takes a generator of admissible states.
[<RequireQualifiedAccess>]
module Laws =
    /// The identities between the flux, the entropy, the entropy variables and the potential, the laws of the other
    /// members, and remarks on what is allowed but costly or risky.
    let ofEquation (equation: Equation) (states: Gen<float[]>) : Law list = EquationLaws(equation, states).All

    /// An interface flux is consistent and conservative, and keeps its claim about entropy.
    let ofFlux (flux: InterfaceFlux) (equation: Equation) (states: Gen<float[]>) : Law list =
        Pointwise.ofFlux (EquationLaws(equation, states).ForFluxes) flux equation states

    /// A matrix K for `Scheme.ViscosityMatrix` is symmetric and positive semi-definite.
    let ofViscosityMatrix (matrix: Vec -> Vec[] -> Vec[]) (equation: Equation) (states: Gen<float[]>) : Law list =
        Pointwise.ofViscosityMatrix matrix equation states
        |> List.map (Check.given (EquationLaws(equation, states).ForMatrices))

    let private schemeLaws (premises: Law list) (flux: InterfaceFlux) (equation: Equation) (states: Gen<float[]>) =
        let frozen = Sampled.Frozen equation

        [ for solver in [ Solvers.reference; Solvers.kernel ] do
              yield! Discrete.laws solver flux frozen states
              Bounds.lemma4 solver flux frozen states
          Discrete.agreement Solvers.kernel flux frozen states
          yield! DiscreteBalance.laws flux equation states ]
        |> List.map (fun law -> Check.given premises (if law.IsRemark then law else Check.advise Discrete.advice law))

    /// The scheme's identities with this interface flux, for the reference and the kernel, on random discretisations.
    let ofScheme (flux: InterfaceFlux) (equation: Equation) (states: Gen<float[]>) : Law list =
        let own = EquationLaws(equation, states)
        schemeLaws (own.ForScheme @ Pointwise.ofFlux own.ForFluxes flux equation states) flux equation states

    /// No entropy comes in through a boundary, such as a wall of your own, with the default interface flux.
    let ofBoundary (boundary: Boundary) (equation: Equation) (states: Gen<float[]>) : Law list =
        DiscreteBalance.inside boundary (InterfaceFlux.Default equation) equation states
        |> List.map (Check.given (EquationLaws(equation, states).ForScheme))
        |> List.map (Check.advise "Mend the boundary's outer state, or how its trace and its flux go together.")

    /// The laws of the equation, of its default interface flux and of the scheme.
    let all (equation: Equation) (states: Gen<float[]>) : Law list =
        let own, flux = EquationLaws(equation, states), InterfaceFlux.Default equation
        let ofFlux = Pointwise.ofFlux own.ForFluxes flux equation states
        own.All @ ofFlux @ schemeLaws (own.ForScheme @ ofFlux) flux equation states

    /// What to report for one of some laws. A broken premise that is not among them is reported too, so that nothing
    /// passes by being skipped.
    let private findings (seed: uint64) (effort: int) (laws: Law list) (law: Law) : Finding list =
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero effort
        let failed (broken: Law) = Failed(Failure(broken.Name, broken.Run(seed, effort).Value, seed))

        match law.BrokenPremise(seed, effort) with
        | Some _ when law.IsRemark -> []
        | Some premise ->
            let same (other: Law) =
                other.Name = premise.Name
                && other.BrokenPremise(seed, effort).IsNone
                && other.Run(seed, effort) = premise.Run(seed, effort)

            [ if not (List.exists same laws) then
                  failed premise
              Skipped(law.Name, premise.Name) ]
        | None when law.IsRemark -> law.Run(seed, effort) |> Option.map Remarked |> Option.toList
        | None -> [ if law.Run(seed, effort).IsSome then failed law else Held law.Name ]

    /// Tries each law from a seed, on `effort` times its usual number of cases. One whose premise is broken is skipped.
    let checkWith (seed: uint64) (effort: int) (laws: Law list) : Report =
        List.collect (findings seed effort laws) laws
        |> List.indexed
        |> List.distinctBy (fun (i, finding) -> if finding.IsFailed then string finding else string i)
        |> List.map snd
        |> Report

    /// Tries each law, on the same cases every time.
    let check (laws: Law list) : Report = checkWith 1UL 1 laws

    /// One Expecto test for each law, with the seed and effort of `checkWith`. Remarks are printed, and pass.
    let toTests (seed: uint64) (effort: int) (laws: Law list) : Expecto.Test list =
        [ for law in laws ->
              Expecto.Tests.testCase law.Name (fun () ->
                  for finding in findings seed effort laws law do
                      match finding with
                      | Held _ -> ()
                      | Failed failure -> Expecto.Tests.failtestNoStack (string failure)
                      | Skipped(_, premise) -> Expecto.Tests.skiptest $"it needs \"{premise}\""
                      | Remarked _ -> printfn $"{finding}") ]
