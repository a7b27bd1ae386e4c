namespace Ecav.Properties

open System
open Ecav
open FsCheck
open FsCheck.FSharp

/// What each member of an equation must do on its own, before any identity between them makes sense.
module internal Members =
    /// A Reflect that throws is for `wellFormed` to report.
    let hasWalls (equation: Equation) =
        try
            equation.HasWalls
        with _ ->
            false

    /// So is a ConservedVariables that does.
    let hasInverse (equation: Equation) =
        try
            equation.HasInverse
        with _ ->
            true

    /// Each member's name, its number of values, and its values at a state and direction. Callees precede callers.
    let private all (e: Equation) : (string * int option * (Vec -> Vec -> Vec)) list =
        let scalar name (f: Vec -> Vec -> Real) = name, Some 1, (fun u n -> vec [ f u n ])
        let vector name (f: Vec -> Vec -> Vec) = name, Some e.Variables.Count, f

        [ vector "ToPrimitive" (fun u _ -> e.ToPrimitive u)
          vector "FromPrimitive" (fun u _ -> e.FromPrimitive u)
          vector "Flux" (fun u n -> e.Flux(u, n))
          scalar "Entropy" (fun u _ -> e.Entropy u)
          scalar "EntropyFlux" (fun u n -> e.EntropyFlux(u, n))
          vector "EntropyVariables" (fun u _ -> e.EntropyVariables u)
          if hasInverse e then
              vector "ConservedVariables" (fun v _ -> e.ConservedVariables v)
          scalar "Potential" (fun u n -> e.Potential(u, n))
          scalar "WaveSpeed" (fun u n -> e.WaveSpeed(u, n))
          vector "DuDv" (fun u _ -> e.DuDv(u, u))
          scalar "EntropyScale" (fun u _ -> e.EntropyScale u)
          vector "Reflect" (fun u n -> defaultArg (e.Reflect(u, n)) u)
          scalar "ShockIndicator" (fun u _ -> e.ShockIndicator u)
          "WithFields", Some e.Fields.Length, (fun _ _ -> vec (List.map snd (e.At(vec (List.map snd e.Fields))).Fields))
          vector "Source" (fun u x -> defaultArg (e.Source(u, x, x[0])) u)
          vector "Product" (fun u n -> defaultArg (e.Product(u, vec [ yield! u; yield! e.FieldTerms ], n)) u)
          vector "SteadyStates" (fun u x -> e.SteadyStates(u, x) |> List.fold (fun sum (_, state) -> sum + state) u)
          "Positive", None, (fun u _ -> vec (List.map snd (e.Positive u))) ]

    /// Input and output know nothing of the fields.
    let private readsFields (equation: Equation) =
        let fields, u = Vec.Unknown equation.Fields.Length, Vec.Unknown equation.Variables.Count
        let local = equation.At fields

        [ "ToPrimitive", local.ToPrimitive u
          "FromPrimitive", local.FromPrimitive u
          "WallPressure", vec (Option.toList (local.WallPressure u))
          "Positive", vec (List.map snd (local.Positive u)) ]
        |> List.tryFind (fun (_, values) ->
            Tape.Unknowns(values.Items).Overlaps(Seq.map (fun (a: Real) -> a.Symbol) fields))
        |> Option.map (fun (name, _) -> $"{name} depends on the fields, which input and output do not give it")

    let wellFormed (equation: Equation) : Law =
        let count = equation.Variables.Count

        let defect (name: string, length: int option, f: Vec -> Vec -> Vec) =
            try
                let found =
                    Tape.Record(count + equation.Dimension, fun x -> f x[.. count - 1] x[count..]).Outputs.Length

                length
                |> Option.filter ((<>) found)
                |> Option.map (fun _ -> $"{name} gives {found} values, but the equation has {count} variables")
            with error ->
                Some $"{name} threw: {Check.message error}"

        Check.once "each member is a formula of the right length" (fun _ ->
            if equation.PrimitiveNames.Count <> count then
                Some
                    $"PrimitiveNames has {equation.PrimitiveNames.Count} names, but the equation has {count} variables"
            else
                List.tryPick defect (all equation) |> Option.orElseWith (fun () -> readsFields equation))

    let admissible (equation: Equation) (states: Gen<float[]>) : Law =
        let judge u = States.defect equation u |> Option.map Broken |> Option.defaultValue Holds

        Check.law "the states are admissible" Identity.cases (Arb.fromGen states) (fun _ -> "") judge

    /// The first of the named members that has a bad value, with that value.
    let private firstBad (isBad: float -> bool) (names: string list) (equation: Equation) (u: float[]) (n: float[]) =
        all equation
        |> List.filter (fun (name, _, _) -> List.contains name names)
        |> List.tryPick (fun (name, _, f) ->
            (f (Vec.Of u) (Vec.Of n)).ToArray()
            |> Array.tryFind isBad
            |> Option.map (fun x -> $"{name} gives {real x}"))

    let finite (law: string) (names: string list) (equation: Equation) (states: Gen<float[]>) : Law =
        Identity.onStates law equation states (fun u n ->
            firstBad (Double.IsFinite >> not) names equation u n |> Option.map Broken |> Option.defaultValue Holds)

    /// From a guess as far off as the trace of an element that the mesh barely resolves.
    let newton (equation: Equation) (states: Gen<float[]>) : Law =
        let fields, inverse = [| for _, value in equation.Fields -> value.Value |], lazy Inverse equation

        Identity.onStates "u(v(u)) = u" equation states (fun u n ->
            let state, v = Vec.Of u, equation.EntropyVariables u
            let size (w: Vec) = (dot w (derivative (fun x -> equation.EntropyVariables x) state w)).Value
            let push = equation.Flux(state, Vec.Of n) + 0.3 * state
            let nudged (by: float) = (state + by * sqrt (size state / max 1e-300 (size push)) * push).ToArray()
            let found = lock inverse (fun () -> inverse.Value.At(v, nudged 0.1, nudged 1e-4, fields))

            Check.that
                (size (Vec.Of found - state) <= 1e-16 * size state + 1e-300)
                (lazy $"Newton's method gives {States.describe equation found}"))

    /// Looks for a state that Positive lets through though the equation is undefined there, by scaling one variable.
    let unguarded (equation: Equation) (factors: float list) (u: float[]) (n: float[]) : string option =
        Seq.allPairs factors [ 0 .. u.Length - 1 ]
        |> Seq.map (fun (factor, i) -> Array.updateAt i (factor * u[i]) u)
        |> Seq.filter (States.isAdmissible equation)
        |> Seq.tryPick (fun beyond ->
            firstBad Double.IsNaN [ "Entropy"; "EntropyVariables"; "Flux" ] equation beyond n
            |> Option.map (fun what -> $"{what} at {States.describe equation beyond}"))

    /// Factors that take a variable towards zero and past it, as an undershoot does.
    let undershoots = [ 0.5; 0.1; 1e-2; 1e-4; -1.0 ]

    /// The one law that has to leave the generator's states: Positive is there to tell when a run has left them.
    let guarded (equation: Equation) (states: Gen<float[]>) : Law =
        Identity.onStates "Positive guards the states where the equation is defined" equation states (fun u n ->
            match equation.Positive(Vec.Of u) |> List.map fst with
            | [] -> Holds
            | names ->
                match unguarded equation undershoots u n with
                | Some found ->
                    Broken(
                        $"{found}, yet Positive finds {Text.quoted names} positive there\n"
                        + "that state comes from lowering one variable"
                    )
                | None -> Holds)
