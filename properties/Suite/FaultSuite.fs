/// Planted faults. The right law must fail for each, and no other.
module Ecav.Tests.FaultSuite

open System
open Ecav
open Ecav.Properties
open Expecto

let private air = Euler 2
let private gamma = air.Gamma
let private states = States.euler air
let private internalEnergy (u: Vec) = (air.Gas u).Pressure / (gamma - 1.0)

/// The equations for the entropy -ρs, as the paper means to give them, with a choice of its misprints.
type private Printed
    (?firstVariable: bool, ?fourthPower: bool, ?exponent: bool, ?potential: bool, ?jacobian: bool, ?energy: bool) =
    inherit Equation("Euler as printed", 2, air.Variables)

    let unless (misprint: bool option) (correct: 'T) (printed: 'T) = if misprint = Some true then printed else correct

    override _.Entropy(u: Vec) = (gamma - 1.0) * air.Entropy u
    override _.EntropyFlux(u: Vec, n: Vec) = (gamma - 1.0) * air.EntropyFlux(u, n)
    override _.Potential(u: Vec, n: Vec) = unless potential (gamma - 1.0) 1.0 * air.Potential(u, n)
    override _.DuDv(u: Vec, w: Vec) = unless jacobian (1.0 / (gamma - 1.0)) 1.0 * air.DuDv(u, w)
    override _.WaveSpeed(u: Vec, n: Vec) = air.WaveSpeed(u, n)
    override _.Positive(u: Vec) = air.Positive u

    override _.Flux(u: Vec, n: Vec) =
        let q = (air.Gas u).Velocity
        let specific = (gamma - 1.0) * u[0] * (u[3] - 0.5 * dot q q)
        let excess = unless energy Real.Zero (specific - (air.Gas u).Pressure)
        air.Flux(u, n) + excess * vec [ Real.Zero; yield! n; dot q n ]

    override _.EntropyVariables(u: Vec) =
        let e, s = internalEnergy u, -air.Entropy u * (gamma - 1.0) / u[0]
        vec [ e * (gamma + 1.0 - s) - unless firstVariable u[3] Real.Zero; u[1]; u[2]; -u[0] ] / e

    override _.ConservedVariables(v: Vec) =
        let kinetic = (v[1] ** 2.0 + v[2] ** unless fourthPower 2.0 4.0) / (2.0 * v[3])
        let s = gamma - v[0] + kinetic

        let e =
            ((gamma - 1.0) / (-v[3]) ** unless exponent gamma 1.0) ** (1.0 / (gamma - 1.0)) * exp (-s / (gamma - 1.0))

        e * vec [ -v[3]; v[1]; v[2]; 1.0 - kinetic ]

let private expectBroken (expected: string list) (laws: Law list) =
    let report = Laws.check laws

    let isExpected (name: string) =
        expected |> List.exists (fun start -> name.StartsWith(start, StringComparison.Ordinal))

    Expect.equal (report.Failures |> List.map _.Law) (laws |> List.map _.Name |> List.filter isExpected) $"\n{report}"

let private misprints: (string * Equation * string list) list =
    [ "none", Printed(), []
      "the first entropy variable without -E", Printed(firstVariable = true), [ "v = " ]
      "a fourth power in the inverse", Printed(fourthPower = true), [ "u(v" ]
      "the exponent γ missing in the inverse", Printed(exponent = true), [ "u(v" ]
      "the potential of another entropy", Printed(potential = true), [ "psi"; "dpsi" ]
      "du/dv of another entropy", Printed(jacobian = true), [ "du/dv is the inverse" ]
      "specific energy in place of energy per volume", Printed(energy = true), [ "compat"; "dpsi" ] ]

let private schemeLaws (steps: Reference.Steps) =
    Discrete.laws (Solvers.ofSteps steps) (InterfaceFlux.EntropyConservative air) air states

[<Tests>]
let tests =
    testList
        "planted faults"
        [ for name, equation, expected in misprints do
              test $"misprint: {name}" { expectBroken expected (Laws.ofEquation equation states) }

          test "the same LDG switch in both equations" {
              expectBroken
                  [ "Lemma 1"; "Lemma 2" ]
                  (schemeLaws
                      { Reference.correct with
                          GradientSwitch = 1.0 })
          }

          test "no entropy projection" {
              let traces _ (cell: Cell) u _ = cell.AtFaces u

              expectBroken
                  [ "Lemma 2" ]
                  (schemeLaws
                      { Reference.correct with
                          FaceStates = traces })
          }

          test "an indefinite K" {
              let saddle (u: Vec) (g: Vec[]) = [| air.DuDv(u, g[0] + 1.1 * g[1]); air.DuDv(u, 1.1 * g[0] + g[1]) |]
              expectBroken [ "K is positive" ] (Laws.ofViscosityMatrix saddle air states)
          }

          test "a singular K is no fault" {
              let streamwise (u: Vec) (g: Vec[]) = Array.create 2 (air.DuDv(u, g[0] + g[1]))
              expectBroken [] (Laws.ofViscosityMatrix streamwise air states)
          }

          test "a central flux that claims to be stable" {
              let central =
                  InterfaceFlux("central", EntropyClaim.Stable, fun l r n -> 0.5 * (air.Flux(l, n) + air.Flux(r, n)))

              expectBroken [ "the central flux produces" ] (Laws.ofFlux central air states)
          }

          test "Lax-Friedrichs smears contacts" {
              expectBroken [ "the local" ] [ Pointwise.keepsContacts (InterfaceFlux.LocalLaxFriedrichs air) air states ]
          }

          test "BR-1 in place of LDG" {
              expectBroken
                  [ "Lemma 3" ]
                  [ for dimension in 1..2 -> Bounds.lemma3 Solvers.kernel Gradient.Br1 dimension ]
          }

          test "the paper's regulariser depends on the units" {
              let absolute (d: Discretisation) =
                  let scheme = d.Scheme
                  scheme.Regulariser <- Regulariser.Absolute 1e-14
                  Discretisation(d.Equation, d.Mesh, scheme)

              let solver =
                  { Solvers.kernel with
                      Evaluate = absolute >> Solvers.kernel.Evaluate }

              let laws =
                  Discrete.laws
                      solver
                      (InterfaceFlux.Hllc air)
                      air
                      (FsCheck.FSharp.Gen.constant [| 1e-12; 0.0; 0.0; 1e-12 |])

              expectBroken [ "Lemma 2" ] (laws |> List.filter (fun law -> law.Name.Contains "periodic"))
          }

          test "a generator of bad states is named as the cause" {
              let laws = Laws.ofEquation air (FsCheck.FSharp.Gen.constant [| 1.0; 0.0; 0.0; -1.0 |])

              Expect.stringContains
                  (Laws.check laws).Failures.Head.Detail
                  "[1; 0; 0; -1] is not an admissible state"
                  "the cause"
          }

          test "a law that round-off leaves undecided does not pass" {
              let laws = Laws.ofEquation air (FsCheck.FSharp.Gen.constant [| 1.0; 1e8; 0.0; 0.5e16 + 1.0 |])
              Expect.stringContains (Laws.check laws).Failures.Head.Detail "round-off swamps" "the cause"
          }

          test "a failure names the component, the size, a shrunk state and a seed that replays it" {
              let laws = Laws.ofEquation (Printed(firstVariable = true)) states
              let failure = (Laws.checkWith 77UL 1 laws).Failures.Head
              Expect.isMatch (string failure) @"component rho of EntropyVariables .*\s+the gap is 1.4," "the size"
              Expect.isMatch (string failure) @"\(rho = 1, rho_u = 1, rho_v = 1, E = 3.5\)" "the state"
              Expect.equal (string (Laws.checkWith failure.Seed 1 laws).Failures.Head) (string failure) "the replay"
          } ]
