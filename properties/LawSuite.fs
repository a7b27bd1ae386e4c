namespace Ecav.Properties

open System
open System.Collections.Generic
open Ecav
open FsCheck

/// All laws of an equation by name, for C# and any test framework.
[<Sealed>]
type LawSuite(equation: Equation, states: Gen<float[]>) =
    let laws = Laws.all equation states

    /// With one range for each primitive variable.
    new(equation: Equation, [<ParamArray>] primitives: Gen<float>[]) =
        LawSuite(equation, States.ofPrimitive equation (List.ofArray primitives))

    /// As `States.between`.
    static member Between(low: float, high: float) : Gen<float> = States.between low high

    /// As `States.positive`.
    static member Positive(low: float, high: float) : Gen<float> = States.positive low high

    /// As `States.signed`.
    static member Signed(low: float, high: float) : Gen<float> = States.signed low high

    member val Names: IReadOnlyList<string> = laws |> List.map _.Name |> List.distinct |> Array.ofList :> _

    /// Tries all laws.
    member _.Check() : Report = Laws.check laws

    /// Tries one law. If one that it builds on is broken, the report has that failure.
    member _.Check(name: string) : Report =
        match laws |> List.filter (fun law -> law.Name = name) with
        | [] -> invalidArg (nameof name) $"There is no law \"{name}\"."
        | named -> Laws.check named
