namespace Ecav.Properties

open System
open Ecav

/// Running error analysis (Wilkinson): a formula's value together with a bound on its round-off. The bound grows with
/// the terms that cancel, so one rule gives the right tolerance for any equation in any units.
module internal RoundOff =
    let epsilon = 2.0 ** -53.0

    /// How much an operation magnifies the errors of its operands. Infinite where it is singular within those errors.
    let private inherited (step: Instruction) (result: float) (a: float, da: float) (b: float, db: float) (dc: float) =
        let unlessNearZero x dx bound =
            if dx > 0.0 && dx >= abs x / 2.0 then infinity
            elif dx = 0.0 then 0.0
            else bound

        match step.Operation with
        | Operation.Multiply -> abs a * db + abs b * da + da * db
        | Operation.Divide -> da / abs b + unlessNearZero b db (abs result * db / abs b)
        | Operation.Sqrt -> unlessNearZero a da (da / result)
        | Operation.Log -> unlessNearZero a da (da / a)
        | Operation.Exp -> result * (exp da - 1.0 + da)
        | Operation.Floor
        | Operation.Less
        | Operation.LessOrEqual
        | Operation.Equal -> 0.0
        | Operation.Call ->
            // The slope serves errors too small to move the result, and the two ends show a singularity.
            let along (i: int) (dx: float) (moved: float -> float) =
                let slope = (step.Callee.Slopes[i] (real a) (real b)).Value
                let bound = List.reduce max [ abs slope * dx; abs (moved dx - result); abs (moved -dx - result) ]

                if dx = 0.0 then 0.0
                elif Double.IsNaN bound then infinity
                else bound

            along 0 da (fun dx -> step.Apply(a + dx, b, 0.0))
            + (if step.B < 0 then 0.0 else along 1 db (fun dx -> step.Apply(a, b + dx, 0.0)))
        | Operation.Select -> if a <> 0.0 then db else dc
        | _ -> da + db

    /// The value and error bound of each of a tape's outputs, for exact inputs.
    let evaluate (tape: Tape) (inputs: float[]) : (float * float)[] =
        let constants =
            tape.Constants |> Array.map (fun c -> c, (if Double.IsInteger(c * 1024.0) then 0.0 else epsilon * abs c))

        let first = inputs.Length + constants.Length

        let slots =
            Array.concat [ inputs |> Array.map (fun x -> x, 0.0); constants; Array.zeroCreate tape.Instructions.Length ]

        let at slot = if slot < 0 then 0.0, 0.0 else slots[slot]

        for i, step in Array.indexed tape.Instructions do
            let a, b, c = at step.A, at step.B, at step.C
            let result = step.Apply(fst a, fst b, fst c)
            let lost = step.Operation <> Operation.Select && Double.IsPositiveInfinity(snd a + snd b)
            let error = inherited step result a b (snd c)

            slots[first + i] <-
                result, (if lost || Double.IsPositiveInfinity error then infinity else error + epsilon * abs result)

        tape.Outputs |> Array.map at
