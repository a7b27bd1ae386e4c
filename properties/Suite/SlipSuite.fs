/// Slips that a user might make. The report must name the member to mend, and no other.
module Ecav.Tests.SlipSuite

open System.Text.RegularExpressions
open Ecav
open Ecav.Properties
open Expecto
open FsCheck.FSharp

let private air = Euler 2
let private states = States.euler air
let private pressure (u: Vec) = (air.Gas u).Pressure
let private mach (u: Vec) = sqrt (dot (air.Gas u).Velocity (air.Gas u).Velocity) / (air.Gas u).SoundSpeed

/// Euler with members that do not call each other, so that a slip stays in one.
type private Copy(sign: float) =
    inherit Equation("a copy of Euler", 2, air.Variables)
    new() = Copy 1.0

    override _.Flux(u: Vec, n: Vec) = air.Flux(u, n)
    override _.Entropy(u: Vec) = sign * air.Entropy u
    override _.EntropyFlux(u: Vec, n: Vec) = sign * air.EntropyFlux(u, n)
    override _.EntropyVariables(u: Vec) = sign * air.EntropyVariables u
    override _.ConservedVariables(v: Vec) = air.ConservedVariables(sign * v)
    override _.Potential(u: Vec, n: Vec) = sign * air.Potential(u, n)
    override _.WaveSpeed(u: Vec, n: Vec) = air.WaveSpeed(u, n)
    override _.Positive(u: Vec) = air.Positive u

/// Each slip, with words that every failure must have.
let private slips: (string * Equation * string) list =
    [ "a flux that is wrong only above Mach 20",
      { new Copy() with
          member _.Flux(u: Vec, n: Vec) = select (mach u .> 20.0) (real 1.01) Real.One * air.Flux(u, n) },
      "Mend Flux,"

      "a flux that ignores the direction",
      { new Copy() with
          member _.Flux(u: Vec, _: Vec) = air.Flux(u, Vec.Of [| 1.0; 0.0 |]) },
      "Mend Flux:"

      "a flux that is too short",
      { new Copy() with
          member _.Flux(u: Vec, n: Vec) = air.Flux(u, n)[..2] },
      "Flux gives 3 values, but the equation has 4 variables"

      "a factor in the entropy",
      { new Copy() with
          member _.Entropy(u: Vec) = 0.4 * air.Entropy u },
      "Mend Entropy:"

      "a factor in the entropy variables",
      { new Copy() with
          member _.EntropyVariables(u: Vec) = 0.4 * air.EntropyVariables u },
      "Mend EntropyVariables:"

      "a factor in their inverse",
      { new Copy() with
          member _.ConservedVariables(v: Vec) = 0.4 * air.ConservedVariables v },
      "Mend ConservedVariables:"

      "the sign of the entropy flux",
      { new Copy() with
          member _.EntropyFlux(u: Vec, n: Vec) = -air.EntropyFlux(u, n) },
      "Mend EntropyFlux:"

      "a potential that is NaN",
      { new Copy() with
          member _.Potential(u: Vec, _: Vec) = log -u[0] },
      "Potential gives NaN"

      "a constant in the potential alone",
      { new Copy() with
          member _.Potential(u: Vec, n: Vec) = air.Potential(u, n) + n[0] },
      "a constant apart"

      "a wave speed without the sound",
      { new Copy() with
          member _.WaveSpeed(u: Vec, n: Vec) = abs (dot (air.Gas u).Velocity n) },
      "WaveSpeed is 1, but the fastest characteristic speed is 2.183215957"

      "a branch with if",
      { new Copy() with
          member _.WaveSpeed(u: Vec, n: Vec) = if u[0].Value > 0.0 then air.WaveSpeed(u, n) else Real.Zero },
      "WaveSpeed threw"

      "a wall that negates all momentum",
      { new Copy() with
          member _.Reflect(u: Vec, _: Vec) = Some(vec [ u[0]; -u[1]; -u[2]; u[3] ]) },
      "Mend Reflect:"

      "a wall that reflects nothing",
      { new Copy() with
          member _.Reflect(u: Vec, _: Vec) = Some u },
      "Mend Reflect:"

      "a wall that only stops the flow",
      { new Copy() with
          member _.Reflect(u: Vec, n: Vec) = Some(0.5 * (u + air.Reflect(u, n).Value)) },
      "Mend Reflect:"

      "the energy in place of the pressure",
      { new Copy() with
          member _.Positive(u: Vec) = [ "density", u[0]; "pressure", u[3] ] },
      "Mend Positive:"

      "no pressure among the positive quantities",
      { new Copy() with
          member _.Positive(u: Vec) = [ ("density", u[0]) ] },
      "Mend Positive:"

      "no density among them",
      { new Copy() with
          member _.Positive(u: Vec) = [ ("pressure", pressure u) ] },
      "Mend Positive:"

      "a shock indicator that is NaN",
      { new Copy() with
          member _.ShockIndicator(u: Vec) = sqrt -(pressure u) },
      "ShockIndicator gives NaN"

      "primitive variables one way only",
      { new Copy() with
          member _.ToPrimitive(u: Vec) = air.ToPrimitive u },
      "Mend ToPrimitive or FromPrimitive" ]

[<Tests>]
let tests =
    testList
        "slips"
        [ for name, equation, words in slips do
              test name {
                  let report = Laws.ofEquation equation states |> Laws.check
                  Expect.isFalse report.Passed $"{report}"

                  for failure in report.Failures do
                      Expect.stringContains failure.Detail words $"{report}"
              }

          test "a concave entropy is the one failure, and what builds on it is skipped" {
              let report = Laws.all (Copy -1.0) states |> Laws.check
              Expect.equal (report.Failures |> List.map _.Law) [ "the entropy is convex" ] $"{report}"
              Expect.contains report.Skipped "conservation (kernel)" $"{report}"
              Expect.stringContains (string report) "skip  v = dS/du: it needs \"the entropy is convex\"" "the reason"
          }

          test "a broken premise fails laws that are checked without it" {
              let concave = Copy -1.0
              let laws = Laws.ofScheme (InterfaceFlux.Default concave) concave states
              let report = Laws.check laws
              Expect.equal (report.Failures |> List.map _.Law) [ "the entropy is convex" ] $"{report}"
              Expect.equal report.Skipped.Length laws.Length $"{report}"

              match (Laws.toTests 1UL 1 laws).Head with
              | TestLabel(_, TestCase(Sync run, _), _) -> Expect.throwsT<FailedException> run "as a test"
              | other -> failtest $"{other}"
          }

          test "a generator that gives only zero is named as the cause" {
              let report = Laws.all (Burgers 1) (Gen.constant [| 0.0 |]) |> Laws.check
              Expect.stringContains report.Failures.Head.Detail "the states are zero" $"{report}"
          }

          test "a case is shrunk only within the generator" {
              let burgers = Burgers 1

              let slow =
                  { new Burgers(1) with
                      member _.WaveSpeed(u: Vec, _: Vec) = 0.5 * abs u[0] }

              let ranged = States.ofPrimitive burgers [ States.between 3.3 7.7 ]
              let wide = States.ofPrimitive burgers [ States.between 0.0 7.7 ]

              for generator in [ ranged; wide |> Gen.where (fun u -> u[0] >= 3.3) ] do
                  let detail = (Laws.ofEquation slow generator |> Laws.check).Failures.Head.Detail
                  let u = float (Regex.Match(detail, @"\(u = (.*?)\)").Groups[1].Value)
                  Expect.isTrue (3.3 <= u && u <= 7.7) detail
          } ]
