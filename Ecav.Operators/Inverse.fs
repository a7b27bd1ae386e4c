namespace Ecav

open System

/// u(v) on plain numbers: by the equation's formula, or else by the kernel's iteration. Not thread safe.
[<Sealed>]
type internal Inverse(equation: Equation) =
    let n, fields = equation.Variables.Count, equation.Fields.Length

    let formula =
        if equation.HasInverse then
            PointFunction.WithFields(equation, n, fun local v -> local.ConservedVariables v)
        else
            PointFunction.WithFields(
                equation,
                3 * n + 1,
                fun local x ->
                    let next, ended, u = Newton.step local x[.. n - 1] x[n..]
                    vec [ yield! next; select ended Real.One Real.Zero; yield! u ]
            )

    /// After this many steps the iteration gives up.
    static member MostSteps = 40

    /// NaN where there is no state. The iteration starts from the guess, and retreats towards the sound state.
    member _.At(v: float[], guess: float[], sound: float[], atFields: float[]) : float[] =
        let rec iterate (left: int) (search: float[]) =
            let result = formula.At(Array.concat [ v; search; atFields ])

            if result[2 * n + 1] = 1.0 then result[2 * n + 2 ..]
            elif left = 1 then Array.create n nan
            else iterate (left - 1) result[.. 2 * n]

        if atFields.Length <> fields then raise (ArgumentException $"{equation.Name} has {fields} fields.")
        elif equation.HasInverse then formula.At(Array.append v atFields)
        else iterate Inverse.MostSteps ((Newton.start (Vec.Of guess) (Vec.Of sound)).ToArray())
