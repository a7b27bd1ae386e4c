namespace Ecav.Properties

open System
open Ecav
open FsCheck
open FsCheck.FSharp

/// Laws about one or two states and a direction.
module internal Identity =
    /// Covers the second-order terms that the running error bound leaves out.
    let private margin = 8.0

    let cases = 500

    let private judge (case: Case) (Claim(_, relation, _, words)) (left: float, leftError) (right: float, rightError) =
        let allowed = margin * (leftError + rightError)

        let holds =
            match relation with
            | Equal -> abs (left - right) <= allowed
            | AtMost -> left - right <= allowed
            | Below -> left - right < allowed

        if Double.IsPositiveInfinity allowed then
            Undecided
        else
            Check.that (holds && Double.IsFinite(left - right)) (lazy (words case left right allowed))

    /// Judges formulas in some number of states, each side within its own round-off.
    let private byFormulas
        (equation: Equation)
        (count: int)
        (claims: Vec list -> Vec -> Claim list)
        : Case -> LawOutcome =
        let n = equation.Variables.Count

        let recorded =
            lazy
                (let inputs = Array.init (count * n + equation.Dimension) (fun _ -> Real.Unknown())

                 let all =
                     claims (List.init count (fun i -> vec (Array.sub inputs (i * n) n))) (vec inputs[count * n ..])

                 let sides = all |> List.collect (fun (Claim(left, _, right, _)) -> [ left; right ])
                 all, Tape.Record(inputs, Array.ofList sides))

        fun case ->
            let all, tape = recorded.Value
            let sides = RoundOff.evaluate tape (Array.concat (case.States @ [ case.Direction ]))
            let outcomes = all |> List.mapi (fun i claim -> judge case claim sides[2 * i] sides[2 * i + 1])
            outcomes |> List.tryFind _.IsBroken |> Option.defaultValue (Check.all outcomes)

    let private make
        name
        (equation: Equation)
        (region: Region)
        (labels: string list)
        states
        (outcome: Case -> LawOutcome)
        =
        let d = equation.Dimension

        let shrink (case: Case) =
            seq {
                if Array.exists (fun x -> x <> 0.0 && x <> 1.0) case.Direction then
                    for axis in Claims.axes d -> { case with Direction = axis.ToArray() }

                for i, u in List.indexed case.States do
                    for simpler in States.shrink equation region u ->
                        { case with
                            States = List.updateAt i simpler case.States }
            }

        let describe (case: Case) =
            let places = List.map2 (fun label u -> $"{label} {States.describe equation u}") labels case.States
            $"""at {String.concat ", " places}, direction {Vec.Of case.Direction}"""

        let generator = (states, States.direction d) ||> Gen.map2 (fun u n -> { States = u; Direction = n })
        Check.law name cases (Arb.fromGenShrink (generator, shrink)) describe outcome

    let private single (name: string) (equation: Equation) (states: Gen<float[]>) =
        let region = Regions.ofStates states
        make name equation region [ "state" ] (States.vetted equation region |> Gen.map List.singleton)

    /// A law on plain numbers.
    let onStates (name: string) (equation: Equation) (states: Gen<float[]>) (judge: float[] -> float[] -> LawOutcome) =
        single name equation states (fun case -> judge case.States.Head case.Direction)

    let ofState (name: string) (equation: Equation) (states: Gen<float[]>) (claims: Vec -> Vec -> Claim list) : Law =
        single name equation states (byFormulas equation 1 (fun u -> claims u[0]))

    /// Half the pairs are far apart. The rest are close, where fluxes switch to series and produce little entropy,
    /// if the generator is known to give such states.
    let ofPair
        (name: string)
        (equation: Equation)
        (states: Gen<float[]>)
        (claims: Vec -> Vec -> Vec -> Claim list)
        : Law =
        let region = Regions.ofStates states

        let pairs =
            gen {
                let! left, far = Gen.two (States.vetted equation region)
                let! near = States.positive 1e-9 2.0
                let! nudges = Gen.arrayOfLength left.Length (States.between -near near)
                let close = region.Nudged(left, fun i -> exp nudges[i]) |> Option.filter (States.isAdmissible equation)
                let! right = Gen.elements [ far; defaultArg close far ]
                return [ left; right ]
            }

        make name equation region [ "left"; "right" ] pairs (byFormulas equation 2 (fun u -> claims u[0] u[1]))
