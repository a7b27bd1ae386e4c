/// Correct equations that a user might write. Every law must hold, and each must get just the remarks that it deserves.
module Ecav.Tests.UserSuite

open Ecav
open Ecav.Properties
open Expecto
open FsCheck.FSharp

/// A scalar law with the entropy u²/2, from its flux, its potential and its wave speed.
type private Scalar(f: Real -> Real, psi: Real -> Real, speed: Real -> Real) =
    inherit Equation("scalar", 1, [ "u" ])

    override _.Flux(u: Vec, n: Vec) = vec [ n[0] * f u[0] ]
    override _.Entropy(u: Vec) = u[0] * u[0] / 2.0
    override _.EntropyFlux(u: Vec, n: Vec) = n[0] * (u[0] * f u[0] - psi u[0])
    override _.EntropyVariables(u: Vec) = u
    override _.ConservedVariables(v: Vec) = v
    override _.Potential(u: Vec, n: Vec) = n[0] * psi u[0]
    override _.WaveSpeed(u: Vec, _: Vec) = speed u[0]

let private burgers (speed: Real -> Real) = Scalar((fun u -> u * u / 2.0), (fun u -> u ** 3.0 / 6.0), speed)

let private exponential =
    { new Burgers(1) with
        member _.Entropy(u: Vec) = exp u[0]
        member _.EntropyFlux(u: Vec, n: Vec) = n[0] * (u[0] - 1.0) * exp u[0]
        member _.EntropyVariables(u: Vec) = vec [ exp u[0] ]
        member _.ConservedVariables(v: Vec) = vec [ log v[0] ]
        member _.Potential(u: Vec, n: Vec) = n[0] * (u[0] * u[0] / 2.0 - u[0] + 1.0) * exp u[0] }

/// Traffic with Fermi's entropy, which is defined only for 0 < u < 1.
let private traffic (positive: Real -> (string * Real) list) =
    { new Scalar((fun u -> u * (1.0 - u)), id, (fun u -> abs (1.0 - 2.0 * u))) with
        member _.Entropy(u: Vec) = u[0] * log u[0] + (1.0 - u[0]) * log (1.0 - u[0])
        member this.EntropyFlux(u: Vec, n: Vec) = dot (this.EntropyVariables u) (this.Flux(u, n)) - n[0] * u[0]
        member _.EntropyVariables(u: Vec) = vec [ log (u[0] / (1.0 - u[0])) ]
        member _.ConservedVariables(v: Vec) = vec [ 1.0 / (1.0 + exp -v[0]) ]
        member _.Positive(u: Vec) = positive u[0] }

/// A van der Waals vapour at 0.9 of the critical temperature, by its specific volume and velocity. Its entropy is
/// concave in the spinodal, between the volumes 0.72 and 1.53.
let private vapour =
    let p (w: Real) = 7.2 / (3.0 * w - 1.0) - 3.0 / (w * w)
    let slope (w: Real) = 6.0 / w ** 3.0 - 21.6 / (3.0 * w - 1.0) ** 2.0

    { new Equation("van der Waals", 1, [ "w"; "q" ]) with
        member _.Flux(u: Vec, n: Vec) = n[0] * vec [ -u[1]; p u[0] ]
        member _.Entropy(u: Vec) = u[1] * u[1] / 2.0 - 2.4 * log (3.0 * u[0] - 1.0) - 3.0 / u[0]
        member _.EntropyFlux(u: Vec, n: Vec) = n[0] * p u[0] * u[1]
        member _.EntropyVariables(u: Vec) = vec [ -(p u[0]); u[1] ]
        member _.Potential(u: Vec, n: Vec) = n[0] * p u[0] * u[1]
        member _.WaveSpeed(u: Vec, _: Vec) = sqrt -(slope u[0])
        member _.DuDv(u: Vec, w: Vec) = vec [ -w[0] / slope u[0]; w[1] ]
        member _.Positive(u: Vec) = [ ("free volume", 3.0 * u[0] - 1.0) ]
        member _.Reflect(u: Vec, _: Vec) = Some(vec [ u[0]; -u[1] ])

        member _.ConservedVariables(v: Vec) =
            let newton (w: Real) _ = w - (p w + v[0]) / slope w
            vec [ List.fold newton (-2.4 / v[0] - 1.0) [ 1..6 ]; v[1] ] }

let private vapourStates = States.ofPrimitive vapour [ States.between 2.5 20.0; States.signed 1e-3 1.0 ]
let private over (equation: Equation) range = equation, States.ofPrimitive equation [ range ]

let private correct: (string * (Equation * FsCheck.Gen<float[]>) * string list) list =
    [ "Burgers with the entropy exp u", over exponential (States.signed 1e-6 3.0), []
      "traffic without Positive", over (traffic (fun _ -> [])) (States.between 0.01 0.99), [ "the limiter is off" ]
      "traffic with one bound", over (traffic (fun u -> [ ("cars", u) ])) (States.between 0.01 0.99), [ "not exclude" ]
      "traffic with both", over (traffic (fun u -> [ "cars", u; "gaps", 1.0 - u ])) (States.between 0.01 0.99), []
      "traffic near its sonic point",
      over (traffic (fun u -> [ "cars", u; "gaps", 1.0 - u ])) (States.between 0.499 0.501),
      []
      "a van der Waals vapour", (vapour, vapourStates), []
      "the same from a generator that is not ours", (vapour, Gen.map id vapourStates), []
      "a wave speed that is right only for the states",
      over (burgers (fun u -> u - 10.0 * larger (u - 2.0) Real.Zero)) (States.between 1.0 2.0),
      []
      "a generous wave speed",
      over (burgers (fun u -> 100.0 * abs u)) (States.signed 1e-3 1e3),
      [ "typically 100 times" ]
      "advection", over (Scalar(id, (fun u -> u * u / 2.0), fun _ -> Real.One)) (States.signed 1e-3 1e3), []

      "constants in the flux and the potential",
      over
          (Scalar((fun u -> u * u / 2.0 + 7.0), (fun u -> u ** 3.0 / 6.0 + 7.0 * u + 100.0), abs))
          (States.signed 1e-3 10.0),
      []

      "a sine flux",
      over (Scalar(sin, (fun u -> -(cos u)), fun _ -> Real.One)) (States.signed 1e-3 1.0),
      [ "not genuinely nonlinear" ]
      "a cubic flux",
      over (Scalar((fun u -> u ** 3.0 / 3.0), (fun u -> u ** 4.0 / 12.0), fun u -> u * u)) (States.signed 1e-3 1e3),
      [ "not genuinely nonlinear" ]
      "the same on one side",
      over (Scalar((fun u -> u ** 3.0 / 3.0), (fun u -> u ** 4.0 / 12.0), fun u -> u * u)) (States.positive 1e-3 1e3),
      [] ]

let private expectRemarks (expected: string list) (report: Report) =
    Expect.isTrue report.Passed $"{report}"
    Expect.equal report.Remarks.Length expected.Length $"{report}"
    List.iter2 (fun remark words -> Expect.stringContains remark words "the remark") report.Remarks expected

[<Tests>]
let tests =
    testList
        "laws of users' equations"
        [ for name, (equation, states), remarks in correct do
              test name { Laws.all equation states |> Settings.check |> expectRemarks remarks }

          test "Euler gets no remark, though its contact is linearly degenerate" {
              for dimension in 1..3 do
                  Laws.ofEquation (Euler dimension) (States.euler (Euler dimension)) |> Laws.check |> expectRemarks []
          }

          test "a system whose stress has an inflection is not genuinely nonlinear" {
              let sinh (w: Real) = (exp w - exp -w) / 2.0
              let cosh (w: Real) = (exp w + exp -w) / 2.0

              let bar =
                  { new Equation("elastic bar", 1, [ "strain"; "q" ]) with
                      member _.Flux(u: Vec, n: Vec) = -n[0] * vec [ u[1]; sinh u[0] ]
                      member _.Entropy(u: Vec) = cosh u[0] + u[1] * u[1] / 2.0
                      member _.EntropyFlux(u: Vec, n: Vec) = -n[0] * u[1] * sinh u[0]
                      member _.EntropyVariables(u: Vec) = vec [ sinh u[0]; u[1] ]
                      member _.ConservedVariables(v: Vec) = vec [ log (v[0] + sqrt (v[0] * v[0] + 1.0)); v[1] ]
                      member _.Potential(u: Vec, n: Vec) = -n[0] * u[1] * sinh u[0]
                      member _.WaveSpeed(u: Vec, _: Vec) = sqrt (cosh u[0]) }

              Laws.ofEquation bar (States.ofPrimitive bar [ States.between -2.0 2.0; States.between -1.0 1.0 ])
              |> Laws.check
              |> expectRemarks [ "the speed of wave 1 of 2" ]
          }

          test "a wall in a medium with a grain need be no mirror" {
              // Sound that is half as fast along y as along x, so that the wall reflects it obliquely.
              let stretched (n: Vec) = vec [ n[0]; 0.5 * n[1] ]

              let sound =
                  { new Equation("anisotropic acoustics", 2, [ "p"; "u"; "v" ]) with
                      member _.Flux(u: Vec, n: Vec) = vec [ dot u[1..] (stretched n); yield! u[0] * stretched n ]
                      member _.Entropy(u: Vec) = dot u u / 2.0
                      member _.EntropyFlux(u: Vec, n: Vec) = u[0] * dot u[1..] (stretched n)
                      member _.EntropyVariables(u: Vec) = u
                      member _.ConservedVariables(v: Vec) = v
                      member _.Potential(u: Vec, n: Vec) = u[0] * dot u[1..] (stretched n)
                      member _.WaveSpeed(_: Vec, n: Vec) = sqrt (dot (stretched n) (stretched n))

                      member _.Reflect(u: Vec, n: Vec) =
                          let m = stretched n
                          Some(vec [ u[0]; yield! u[1..] - 2.0 * dot u[1..] m / dot m m * m ]) }

              Laws.ofEquation sound (States.ofPrimitive sound (List.replicate 3 (States.signed 1e-3 1e3)))
              |> Laws.check
              |> expectRemarks []
          } ]
