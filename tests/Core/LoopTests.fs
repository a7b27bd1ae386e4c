module Ecav.Tests.LoopTests

open System
open Ecav
open Ecav.Tests.Loops
open Expecto

let private expectUlps (ulps: float) lanes (f: Real -> Real) (inputs: float[]) =
    for x, actual in Array.zip inputs (compiled lanes f inputs) do
        let expected = (f (real x)).Value
        Expect.isLessThanOrEqual (abs (actual - expected)) (ulps * 2.0 ** -52.0 * abs expected) $"at {x}"

let private spread (low: float) (high: float) =
    let random = Random 1
    Array.init 8000 (fun _ -> low + (high - low) * random.NextDouble())

[<Tests>]
let tests =
    testList
        "compiled loops"
        [ for lanes in [ 2; 4; 8 ] do
              test $"log and exp are within three rounding errors on {lanes} lanes" {
                  expectUlps 3.0 lanes log (spread -700.0 700.0 |> Array.map exp)
                  expectUlps 3.0 lanes log (spread 0.5 2.0)
                  expectUlps 3.0 lanes exp (spread -700.0 700.0)
                  expectUlps 3.0 lanes exp (spread -1.0 1.0)
              }

              test $"numbers out of range give no finite result on {lanes} lanes" {
                  Expect.all
                      (compiled lanes log [| -1.0; 0.0; -0.0; nan; -nan; -1e300; -1e-300; -infinity |])
                      Double.IsNaN
                      "log"

                  let extremes = compiled lanes exp [| 710.0; 1e4; nan; -750.0; -1e4; 0.0; 0.0; 0.0 |]

                  Expect.sequenceEqual
                      (Array.map string extremes[..5])
                      (List.map string [ infinity; infinity; nan; 0.0; 0.0; 1.0 ])
                      "exp"
              }

          test "a formula with more steps than the compiler has locals keeps its value" {
              let long (x: Real) =
                  let terms = [ for k in 1..600 -> sqrt (x + float k) ]
                  List.sum terms * (List.rev terms |> List.sumBy (fun term -> select (x .> 1.0) term (abs (sin term))))

              expectUlps 50.0 4 long (Array.take 64 (spread 0.0 2.0))
          } ]
