namespace Ecav

open System
open MathNet.Numerics

/// The functions that formulas call in a library. A line here is all that the tape, the derivative, the error bounds
/// and the compilers need of one.
module internal Elementaries =
    let private hyperbolicCosine (a: Real) = 0.5 * (exp a + exp -a)
    let private hyperbolicSine = Elementary("sinh", (fun a _ -> Math.Sinh a), [| fun a _ -> hyperbolicCosine a |])
    let private squares (a: Real) (b: Real) = a * a + b * b
    let private unlessZero (x: Real) (value: Real) = select (abs x .> 0.0) value Real.Zero

    /// Unlike `**`, it takes a negative base with any whole exponent.
    let rec power () : Elementary =
        let slopeOfBase (a: Real) (b: Real) = unlessZero b (b * Real.Call(power (), [| a; b - 1.0 |]))
        let slopeOfExponent (a: Real) (b: Real) = unlessZero a (Real.Call(power (), [| a; b |]) * log (abs a))
        Elementary("pow", (fun a b -> Math.Pow(a, b)), [| slopeOfBase; slopeOfExponent |])

    /// The same from instructions that serve all lanes at once.
    let powerInLanes (a: Real) (b: Real) : Real =
        let isKnown = isNull b.Symbol

        if isKnown && Double.IsInteger b.Value && abs b.Value <= 16.0 then
            a ** b.Value
        elif b.Is 0.5 then
            sqrt a
        else
            let size, half = exp (b * log (abs a)), 0.5 * b
            let ofNegative = select (Real.Floor b .< b) (real nan) (select (Real.Floor half .< half) -size size)
            let ofZero = select (b .> 0.0) Real.Zero (select (b .< 0.0) (real infinity) Real.One)
            select (a .< 0.0) ofNegative (select (a .<= 0.0) ofZero size)

    let all: Elementary[] =
        [| Elementary("cbrt", (fun a _ -> Math.Cbrt a), [| fun a _ -> 1.0 / (3.0 * (a * a) ** (1.0 / 3.0)) |])
           Elementary("log10", (fun a _ -> Math.Log10 a), [| fun a _ -> 1.0 / (a * Math.Log 10.0) |])
           Elementary("log2", (fun a _ -> Math.Log2 a), [| fun a _ -> 1.0 / (a * Math.Log 2.0) |])
           Elementary("cos", (fun a _ -> Math.Cos a), [| fun a _ -> -(sin a) |])
           Elementary("tan", (fun a _ -> Math.Tan a), [| fun a _ -> 1.0 / cos a ** 2.0 |])
           Elementary("asin", (fun a _ -> Math.Asin a), [| fun a _ -> 1.0 / sqrt (1.0 - a * a) |])
           Elementary("acos", (fun a _ -> Math.Acos a), [| fun a _ -> -1.0 / sqrt (1.0 - a * a) |])
           Symbols.arctangent ()
           hyperbolicSine
           Elementary("cosh", (fun a _ -> Math.Cosh a), [| fun a _ -> Real.Call(hyperbolicSine, [| a |]) |])
           Elementary("tanh", (fun a _ -> Math.Tanh a), [| fun a _ -> 1.0 / hyperbolicCosine a ** 2.0 |])
           Elementary("asinh", (fun a _ -> Math.Asinh a), [| fun a _ -> 1.0 / sqrt (a * a + 1.0) |])
           Elementary("acosh", (fun a _ -> Math.Acosh a), [| fun a _ -> 1.0 / sqrt (a * a - 1.0) |])
           Elementary("atanh", (fun a _ -> Math.Atanh a), [| fun a _ -> 1.0 / (1.0 - a * a) |])
           Elementary(
               "erf",
               (fun a _ -> SpecialFunctions.Erf a),
               [| fun a _ -> 2.0 / Math.Sqrt Math.PI * exp (-a * a) |]
           )
           Elementary(
               "atan2",
               (fun a b -> Math.Atan2(a, b)),
               [| (fun a b -> b / squares a b); (fun a b -> -a / squares a b) |]
           )
           Elementary(
               "hypot",
               (fun a b -> Double.Hypot(a, b)),
               [| (fun a b -> a / sqrt (squares a b)); (fun a b -> b / sqrt (squares a b)) |]
           )
           power () |]

    /// The place of a function in `all`.
    let indexOf (name: string) : int = all |> Array.findIndex (fun callee -> callee.Name = name)
