module Ecav.Tests.LoweringTests

open System
open Expecto
open Ecav
open Ecav.IO.Formulas

let private scope = Scope(readOnlyDict [], readOnlyDict [ "twice", "2*x" ])

/// A formula in x, in the numbers that equations are written in.
let private lowered (text: string) (x: Real) =
    scope.Lower([ scope.Parse text ], vec [ x; real 0.0; real 0.0; real 0.0 ]).[0]

let private atPoints (text: string) (xs: float[]) =
    let formula, result = scope.Compile [| scope.Parse text |], [| nan |]

    [| for x in xs do
           formula.Evaluate.Invoke(x, 0.0, 0.0, 0.0, result)
           result[0] |]

let private truth holds = if holds then 1.0 else 0.0

/// Every function and operator, beside the same thing in .NET.
let private formulas: (string * (float -> float)) list =
    [ "abs(x - 0.5)", fun x -> abs (x - 0.5)
      "sign(x)", fun x -> if x = 0.0 || Double.IsNaN x then x else float (sign x)
      "floor(x)", floor
      "ceil(x)", ceil
      "round(x)", fun x -> Math.Round(x, MidpointRounding.AwayFromZero)
      "sqrt(x)", sqrt
      "cbrt(-x)", fun x -> Math.Cbrt -x
      "exp(twice)", fun x -> exp (2.0 * x)
      "log(x) + ln(x)", fun x -> log x + log x
      "log10(x)", log10
      "log2(x)", Math.Log2
      "sin(x)", sin
      "cos(x)", cos
      "tan(x)", tan
      "asin(x)", asin
      "acos(x)", acos
      "atan(x)", atan
      "sinh(x)", sinh
      "cosh(x)", cosh
      "tanh(x)", tanh
      "asinh(x)", Math.Asinh
      "acosh(1 + x)", fun x -> Math.Acosh(1.0 + x)
      "atanh(x)", Math.Atanh
      "erf(x)", MathNet.Numerics.SpecialFunctions.Erf
      "atan2(x, 0.3 - x)", fun x -> atan2 x (0.3 - x)
      "hypot(x, 1 - x)", fun x -> Double.Hypot(x, 1.0 - x)
      "pow(x, twice)", fun x -> x ** (2.0 * x)
      "(-x)^5", fun x -> (-x) ** 5.0
      "(-x)^-3", fun x -> (-x) ** -3.0
      "mod(-x, 0.25)", fun x -> -x - 0.25 * floor (-x / 0.25)
      "min(x, 0.5) * max(x, 0.3)", fun x -> Math.Min(x, 0.5) * Math.Max(x, 0.3)
      "if(x < 0.5, x^2, sqrt(x - 0.5))", fun x -> if x < 0.5 then x * x else sqrt (x - 0.5)
      "0*log(x)", fun x -> 0.0 * log x
      "x*(0.2 <= x <= 0.7)", fun x -> x * truth (0.2 <= x && x <= 0.7)
      "(x == 0.11) + 2*(x != 0.23)", fun x -> truth (x = 0.11) + 2.0 * truth (x <> 0.23)
      "not x or x > 0.6 and x", fun x -> truth (x = 0.0 || x > 0.6) ]

let private ordinary = [| 0.11; 0.23; 0.37; 0.46; 0.58; 0.69; 0.81; 0.93 |]

let private awkward =
    [| 0.0; -0.0; 0.5; -0.5; Math.BitDecrement 0.5; -2.5; 2.0 ** 52.0 + 1.0; 1e300; infinity; -infinity; nan |]

let private expectNear (tolerance: float) (text: string) (actual: float[]) (expected: float[]) =
    for a, e in Array.zip actual expected do
        Expect.floatClose
            { absolute = tolerance
              relative = tolerance }
            a
            e
            text

[<Tests>]
let tests =
    testList
        "Lowered formulas"
        [ test "cover every function" {
              for name in Functions.Names do
                  Expect.exists formulas (fun (text, _) -> text.Contains(name + "(")) name
          }

          test "have the bits of .NET's functions at a point" {
              let xs = Array.append ordinary awkward

              for text, exact in formulas do
                  Expect.equal (Array.map string (atPoints text xs)) (Array.map (exact >> string) xs) text
          }

          test "have the slopes of central differences" {
              for text, exact in formulas do
                  let slope x =
                      (derivative (fun u -> vec [ lowered text u[0] ]) (vec [ real x ]) (vec [ real 1.0 ])).[0]

                  let difference x = (exact (x + 1e-6) - exact (x - 1e-6)) / 2e-6
                  expectNear 1e-7 text (Array.map (slope >> float) ordinary) (Array.map difference ordinary)
          }

          for lanes in [ 2; 4; 8 ] do
              test $"keep their values on {lanes} lanes" {
                  for text, exact in formulas do
                      expectNear 1e-14 text (Loops.compiled lanes (lowered text) ordinary) (Array.map exact ordinary)
              }

          test "choose among more cases than are compiled as branches" {
              let steps = [ for i in 1..150 -> $"s{i}", $"if(x < {151 - i}, sqrt({151 - i} - x), s{i - 1})" ]
              let stairs, result = Scope(readOnlyDict [], readOnlyDict (("s0", "-x") :: steps)), [| nan |]
              let formula = stairs.Compile [| stairs.Parse "s150" |]

              for x, expected in [ 0.75, 0.5; 49.75, 0.5; 139.75, 0.5; 200.0, -200.0 ] do
                  formula.Evaluate.Invoke(x, 0.0, 0.0, 0.0, result)
                  Expect.equal result[0] expected $"at {x}"
          }

          test "may be deeper than the stack and longer than a method" {
              let chain = ("d0", "x") :: [ for i in 1..60 -> $"d{i}", $"d{i - 1}" + String.replicate 1000 " + 1" ]
              let deep, result = Scope(readOnlyDict [], readOnlyDict chain), [| nan |]
              (deep.Compile [| deep.Parse "d60" |]).Evaluate.Invoke(3.0, 0.0, 0.0, 0.0, result)
              Expect.equal result[0] 60003.0 "the sum"
          } ]
