module Ecav.Tests.SimulationTests

open System
open Ecav
open Ecav.Tests.Problems
open Expecto

let private vortex (euler: Euler) =
    let gamma = euler.Gamma
    let drift = 1.0 / sqrt gamma

    Func<float[], float, float[]>(fun position t ->
        let wrapped i = Math.IEEERemainder(position[i] - drift * t, 20.0)
        let x, y = wrapped 0, wrapped 1
        let swirl = 5.0 * drift / (2.0 * Math.PI) * exp ((1.0 - x * x - y * y) / 2.0)
        let rho = (1.0 - (gamma - 1.0) * swirl * swirl / 2.0) ** (1.0 / (gamma - 1.0))
        euler.FromPrimitive [| rho; drift - y * swirl; drift + x * swirl; rho ** gamma / gamma |])

/// The paper's relative errors of the isentropic vortex, by cells and then degree. `ecav paper` checks the rest.
let private vortexErrors = [ 16, [ 3.134e-2; 7.770e-3 ] ]

let private failureOf (run: unit -> unit) =
    try
        run ()
        failtest "the run went on"
    with :? SimulationException as failure ->
        failure

let private tube (degree: int) (cells: int) =
    Discretisation(Euler 1, unitBox Shape.Line cells, Scheme degree, Boundary.Wall)

let private blast =
    Func<float[], float, float[]>(fun x _ ->
        Euler(1).FromPrimitive [| 1.0; 0.0; (if x[0] < 0.5 then 1000.0 else 0.01) |])

let private accuracy =
    [ for cells, errors in vortexErrors do
          for degree, expected in List.zip [ 1..2 ] errors do
              test $"the vortex on {cells} cells at degree {degree} has the paper's error" {
                  let euler = Euler 2

                  let mesh =
                      Mesh.Box(Shape.Triangle, [| -10.0; -10.0 |], [| 10.0; 10.0 |], [| cells; cells |]) |> periodic

                  let tight =
                      TimeStepping(Method = TimeMethod.Tsit5, AbsoluteTolerance = 1e-10, RelativeTolerance = 1e-8)

                  let error limiter stepping =
                      let box = Discretisation(euler, mesh, Scheme(degree, Limiter = limiter))
                      Simulation.Solve(box, vortex euler, 15.0, stepping).L2Error(vortex euler).Relative

                  expectWithin 0.002 "the error" expected (error Limiter.Positivity tight)
                  expectWithin 0.1 "the error with the defaults" expected (error Limiter.Shocks null)
              }

      for method, order in [ TimeMethod.Ssprk43, 3.0; TimeMethod.Tsit5, 5.0 ] do
          test $"{method} has order {order}, with a boundary state that changes in time" {
              // u = (1 + x)/(1 + t) solves Burgers' equation, and the elements hold it exactly.
              let exact = Func<float[], float, float[]>(fun x t -> [| (1.0 + x[0]) / (1.0 + t) |])
              let scheme = Scheme(1, Viscosity = Viscosity.None, Flux = InterfaceFlux.EntropyConservative(Burgers 1))
              let sides = readOnlyDict [ "left", Boundary.Given exact; "right", Boundary.Outflow ]
              let discretisation = Discretisation(Burgers 1, unitBox Shape.Line 1, scheme, sides)

              let error (step: float) =
                  use simulation =
                      new Simulation(discretisation, exact, TimeStepping(Method = method, FixedStep = step))

                  simulation.AdvanceTo 1.0
                  Expect.equal simulation.StepsAccepted (int64 (round (1.0 / step))) "steps"
                  simulation.Snapshot().L2Error(exact).Absolute

              expectWithin 0.1 "the order" order (Math.Log2(error 0.02 / error 0.01))
          } ]

let private invariants =
    [ for shape in Enum.GetValues<Shape>() do
          for formulation in formulationsOf shape do
              test $"a closed box of {formulation} {shape}s keeps mass and energy and gains no entropy" {
                  let euler = Euler(dimensionOf shape)
                  let mesh = unitBox shape ([| 50; 10; 2 |][dimensionOf shape - 1])
                  let discretisation = Discretisation(euler, mesh, Scheme(3, Formulation = formulation), Boundary.Wall)
                  use simulation = new Simulation(discretisation, sod euler 1.0 1.0)
                  let before = simulation.Diagnostics.Totals.ToArray()

                  while simulation.Time < 1.0 do
                      Expect.isLessThan
                          simulation.Diagnostics.EntropyRate
                          1e-12
                          $"the entropy rate at {simulation.Time}"

                      simulation.Step 1.0

                  let after = simulation.Diagnostics.Totals.ToArray()
                  expectWithin 1e-12 "mass" before[0] after[0]
                  expectWithin 1e-12 "energy" (Array.last before) (Array.last after)
              }

      for name, fixedStep, tolerance in [ "a fixed step", Some 2e-4, 1e-9; "default tolerances", None, 1e-6 ] do
          test $"Sod's problem in other units gives the scaled solution with {name}" {
              let solve (density: float) (pressure: float) =
                  let speed = sqrt (pressure / density)

                  let stepping =
                      TimeStepping(FixedStep = (fixedStep |> Option.map (fun dt -> dt / speed) |> Option.toNullable))

                  use simulation = new Simulation(tube 3 100, sod (Euler 1) density pressure, stepping)
                  simulation.AdvanceTo(0.2 / speed)
                  let units = [| density; density * speed; pressure |]
                  simulation.Snapshot().Values |> Array.mapi (fun i value -> value / units[i % 3])

              expectClose tolerance "the solution" (solve 1.0 1.0) (solve 1e-12 1e-7)
          } ]

let private unlimited cells =
    Discretisation(Euler 1, unitBox Shape.Line cells, Scheme(3, Limiter = Limiter.None), Boundary.Wall)

let private failures =
    [ test "an initial projection that overshoots is refused with its place" {
          let failure = failureOf (fun () -> (new Simulation(unlimited 11, blast)).Dispose())
          Expect.isMatch failure.Message @"^at t = 0, pressure is -\S+ in element 6 at position \(0\.5" "the message"
      }

      for name, stepping in [ "fixed", TimeStepping(FixedStep = 1e-3); "adaptive", TimeStepping() ] do
          test $"a blast with {name} steps stops with the place and keeps the last good state" {
              use simulation = new Simulation(unlimited 100, blast, stepping)
              let failure = failureOf (fun () -> simulation.AdvanceTo 0.012)
              Expect.equal failure.Kind FailureKind.Inadmissible failure.Message

              Expect.isMatch
                  failure.Message
                  @"(pressure|density|projected rho) is (\S+|not finite) in element 5[01] at position \(0\.[45]"
                  "the message"

              Expect.all (simulation.Snapshot().Values) Double.IsFinite "the state"
              Expect.isGreaterThan (Array.min (simulation.Diagnostics.Minima.ToArray())) 0.0 "the minima"
          }

      test "the step budget ends a run" {
          use simulation = new Simulation(tube 2 20, sod (Euler 1) 1.0 1.0, TimeStepping(MaxSteps = 10L))
          Expect.equal (failureOf (fun () -> simulation.AdvanceTo 1.0)).Kind FailureKind.StepBudget "the kind"
          Expect.equal (simulation.StepsAccepted + simulation.StepsRejected) 10L "attempts"
      } ]

[<Tests>]
let tests = testList "simulation" (accuracy @ invariants @ failures)
