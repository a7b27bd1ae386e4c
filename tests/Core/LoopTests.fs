module Ecav.Tests.LoopTests

#nowarn 9

open System
open Microsoft.FSharp.NativeInterop
open Ecav
open Ecav.Simd
open Expecto

/// A function of one number, compiled to SIMD instructions and run on a multiple of eight inputs.
let private compiled (lanes: int) (f: Real -> Real) (inputs: float[]) =
    let input, output = Field.Temporary("x", 1), Field.Temporary("y", 1)
    let term = Term("test", Stage.Coefficient, (fun at -> at.Set(output, [ f (at.Scalar input) ])))
    let loop = LoopEmitter.Compile(Loop.Of([| term |], Sizes.Of(Burgers 1, 0, false), (fun _ -> true)), lanes)
    let outputs = Array.zeroCreate<float> inputs.Length
    use source = fixed inputs
    use target = fixed outputs
    use ports = fixed [| NativePtr.toNativeInt source; NativePtr.toNativeInt target |]
    loop.Invoke(NativePtr.ofNativeInt (NativePtr.toNativeInt ports), inputs.Length / lanes, 1)
    outputs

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
