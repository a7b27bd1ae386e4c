/// What equations are written in.
module Ecav.Tests.NotationTests

open System
open System.Reflection
open Ecav
open Ecav.Tests.Problems
open Expecto

/// Each with its value and slope from elsewhere.
let private functions: (string * (Real -> Real) * (float -> float) * (float -> float)) list =
    let expm1Of x = if abs x < 1e-5 then x + x * x / 2.0 + x * x * x / 6.0 else exp x - 1.0
    let log1pOf x = if abs x < 1e-5 then x - x * x / 2.0 + x * x * x / 3.0 else log (1.0 + x)

    [ "tanh", tanh, Math.Tanh, (fun x -> 1.0 - Math.Tanh x ** 2.0)
      "atan", atan, Math.Atan, (fun x -> 1.0 / (1.0 + x * x))
      "sign", sign, (Math.Sign >> float), (fun _ -> 0.0)
      "expm1", expm1, expm1Of, exp
      "log1p", log1p, log1pOf, (fun x -> 1.0 / (1.0 + x))
      "x ** 2", (fun x -> x ** 2), (fun x -> x * x), (fun x -> 2.0 * x)
      "2.0 ** x", (fun x -> 2.0 ** x), (fun x -> Math.Pow(2.0, x)), (fun x -> Math.Pow(2.0, x) * log 2.0) ]

[<Tests>]
let tests =
    testList
        "notation"
        [ for name, f, value, slope in functions do
              test $"{name} has the right value and slope" {
                  for x in [ -0.9; -0.3; -1e-9; 0.0; 1e-12; 0.05; 0.45; 2.0; 30.0 ] do
                      let dual = derivative (fun u -> vec [ f u[0] ]) (Vec.Of [| x |]) (Vec.Of [| 1.0 |])
                      expectWithin 1e-14 $"the value at {x}" (value x) (f (real x)).Value

                      Expect.floatClose
                          { absolute = 1e-14; relative = 1e-13 }
                          dual[0].Value
                          (slope x)
                          $"the slope at {x}"
              }

          test "floats and integers keep F#'s own meaning" {
              let square x = x ** 2.0
              let power n = 2.0 ** n
              let three = 3
              Expect.equal (square 3.0, power 3.0, 2.0 ** three, 2f ** 2f, 2I ** 3) (9.0, 8.0, 8.0, 4f, 8I) "powers"
              Expect.equal (sign -2.5, List.map sign [ 3; 0 ]) (-1, [ 1; 0 ]) "signs"
          }

          test "conditions combine, and select takes vectors" {
              let formula (x: Vec) =
                  let inside, outside = (x[0] .>= 1.0) .&& (x[0] .<= 2.0), (x[0] .< 1.0) .|| (x[0] .> 2.0)
                  vec [ yield! select inside (x * 2.0) (x / 2.0); yield! select outside.Not x -x ]

              let recorded = PointFunction(1, formula)

              for x, expected in
                  [ 0.5, [| 0.25; -0.5 |]; 1.0, [| 2.0; 1.0 |]; 2.0, [| 4.0; 2.0 |]; 3.0, [| 1.5; -3.0 |] ] do
                  Expect.equal (recorded.At [| x |]) expected $"recorded, at {x}"
                  Expect.equal ((formula (Vec.Of [| x |])).ToArray()) expected $"known, at {x}"
          }

          test "the logarithmic mean is continuous across its series" {
              for b in [ 1.0 + 1e-3; 1.2; 1.25; 40.0 ] do
                  expectWithin 1e-12 $"to {b}" ((b - 1.0) / log b) (logarithmicMean Real.One (real b)).Value
          }

          test "Newton's method finds a state without a guess, and gives NaN where there is none" {
              let euler = Euler 2
              let derived = Balances.FourMembers euler

              for primitive in [ [| 1.2; 0.3; -2.0; 0.7 |]; [| 1e-3; 30.0; 0.0; 1e4 |]; [| 1.0; 10.0; 0.0; 1.0 |] ] do
                  let u = euler.FromPrimitive primitive
                  expectClose 1e-11 "the state" u (derived.ConservedVariables(euler.EntropyVariables u))

              Expect.all (derived.ConservedVariables [| 1.0; 0.0; 0.0; 1.0 |]) Double.IsNaN "a negative temperature"
          }

          test "an extension passes every member on" {
              let declared (t: Type) =
                  set
                      [ for m in
                            t.GetMethods(BindingFlags.DeclaredOnly ||| BindingFlags.Instance ||| BindingFlags.Public) do
                            if m.IsVirtual then
                                m.Name ]

              Expect.equal (declared typeof<Equation> - declared typeof<Extension>) (set [ "ToString" ]) "left out"
          } ]
