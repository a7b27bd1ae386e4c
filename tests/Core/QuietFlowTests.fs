/// Flows in which the error estimate sees little or nothing, so that it cannot keep the step stable by itself.
module Ecav.Tests.QuietFlowTests

open System
open Ecav
open Ecav.Tests.Problems
open Expecto

let private uniform (euler: Euler) (speed: float) =
    let state = euler.FromPrimitive [| 1.0; yield! Array.take euler.Dimension [| speed; speed / 3.0; 0.0 |]; 1.0 |]
    Func<float[], float, float[]>(fun _ _ -> state)

let private expectUniform (bound: float) (stepping: TimeStepping) shape formulation =
    let euler = Euler(dimensionOf shape)

    for degree, cells in [| [ 1, 7; 3, 16; 4, 1; 5, 9 ]; [ 1, 3; 3, 4; 4, 1 ]; [ 1, 2; 2, 1 ] |][euler.Dimension - 1] do
        let box, scheme = unitBox shape cells, Scheme(degree, Formulation = formulation)

        for sides, mesh, boundary, speed in
            [ "periodic", periodic box, Boundary.Wall, 0.3
              "periodic and supersonic", periodic box, Boundary.Wall, 3.0
              "open", box, Boundary.Outflow, 0.3
              "open and supersonic", box, Boundary.Outflow, 3.0
              "walled and bent", distorted box, Boundary.Wall, 0.0 ] do
            use simulation =
                new Simulation(Discretisation(euler, mesh, scheme, boundary), uniform euler speed, stepping)

            for time in [ 0.37; 1.0; 6.0 ] do
                simulation.AdvanceTo time
                let error = simulation.Snapshot().L2Error(uniform euler speed).Relative
                Expect.isLessThan error bound $"degree {degree}, {cells} cells, {sides}, t = {time}"

/// u_t + (sin u + c)_x = 0 along the diagonal, with any constant in the potential.
type private Sine(inFlux: float, inPotential: float) =
    inherit Equation("sine", 2, [ "u" ])

    override _.Flux(u: Vec, n: Vec) = vec [ (sin u[0] + inFlux) * Seq.sum n ]
    override _.Entropy(u: Vec) = 0.5 * u[0] * u[0]
    override _.EntropyFlux(u: Vec, n: Vec) = (u[0] * sin u[0] + cos u[0] - inPotential) * Seq.sum n
    override _.EntropyVariables(u: Vec) = u
    override _.ConservedVariables(v: Vec) = v
    override _.Potential(u: Vec, n: Vec) = (inPotential - cos u[0] + inFlux * u[0]) * Seq.sum n
    override _.WaveSpeed(u: Vec, n: Vec) = abs (cos u[0] * Seq.sum n)

let private viscosities (equation: Equation) shape (state: float[] -> float) =
    let discretisation =
        Discretisation(equation, unitBox shape 12 |> periodic |> distorted, Scheme(3, Limiter = Limiter.Positivity))

    let u = discretisation.Project((fun x _ -> [| state x |]), 0.0)
    use kernel = new RightHandSide(discretisation)
    kernel.Evaluate(0.0, ReadOnlySpan u, Span(Array.copy u))

    [ "the kernel", kernel.Viscosity.ToArray()
      "the reference", (Reference.evaluate discretisation 0.0 u).Viscosity ]

[<Tests>]
let tests =
    testList
        "quiet flows"
        [ for method in Enum.GetValues<TimeMethod>() do
              for shape in Enum.GetValues<Shape>() do
                  for formulation in formulationsOf shape do
                      test $"{method} keeps uniform flows on {formulation} {shape}s" {
                          expectUniform 1e-11 (TimeStepping(Method = method)) shape formulation
                      }

              test $"{method} carries a faint sound wave without drowning it" {
                  let euler, c = Euler 1, sqrt 1.4

                  let wave (x: float[]) t =
                      let a = 1e-8 * Double.SinPi(2.0 * (x[0] - c * t))
                      euler.FromPrimitive [| 1.0 + a; c * a; 1.0 + 1.4 * a |]

                  let tube = Discretisation(euler, periodic (unitBox Shape.Line 24), Scheme 3)
                  let solution = Simulation.Solve(tube, wave, 3.0, TimeStepping(Method = method))
                  Expect.isLessThan (solution.L2Error(wave).Absolute) 1e-11 "the error"
              }

              test $"{method} does not step over a pulse that enters a gas at rest" {
                  let euler = Euler 1

                  let pulse (x: float[]) t =
                      euler.FromPrimitive [| 1.0 + 0.5 * exp (-400.0 * (t - 5.0 - x[0] / 2.0) ** 2.0); 2.0; 1.0 |]

                  let sides = readOnlyDict [ "left", Boundary.Given pulse; "right", Boundary.Outflow ]
                  let tube = Discretisation(euler, unitBox Shape.Line 24, Scheme 3, sides)
                  let solution = Simulation.Solve(tube, pulse, 5.25, TimeStepping(Method = method))
                  Expect.isLessThan (solution.L2Error(pulse).Absolute) 2e-3 "the error"
              }

              test $"{method} stays stable where the limiter acts on every element" {
                  // All elements are alike, so their means never change and show no error.
                  let euler = Euler 1

                  let layers (x: float[]) _ =
                      euler.FromPrimitive [| (if 8.0 * x[0] % 1.0 < 0.5 then 1.0 else 1e-3); 0.5; 1.0 |]

                  let tube = Discretisation(euler, periodic (unitBox Shape.Line 8), Scheme 3)
                  use simulation = new Simulation(tube, layers, TimeStepping(Method = method))

                  let start = simulation.Diagnostics.Entropy

                  while simulation.Time < 2.0 do
                      simulation.Step 2.0
                      Expect.isLessThan simulation.Diagnostics.Entropy start $"at {simulation.Time}"

                  let careful = Simulation.Solve(tube, layers, 2.0, TimeStepping(FixedStep = 1e-4))
                  expectClose 0.01 "the state" careful.Values (simulation.Snapshot().Values)
                  Expect.isGreaterThanOrEqual simulation.LimiterActions 8L "the limiter's actions"
              }

          for shape in [ Shape.Triangle; Shape.Quad ] do
              for inFlux, inPotential in [ 0.0, 0.0; 0.0, 1.0; 0.0, -1e3; 1.0, 1.0 ] do
                  test $"on {shape}s, {inFlux} in the flux and {inPotential} in the potential make no viscosity" {
                      let pulse (x: float[]) = 1e-6 * exp (-60.0 * ((x[0] - 0.5) ** 2.0 + (x[1] - 0.5) ** 2.0))

                      for source, epsilon in viscosities (Sine(inFlux, inPotential)) shape pulse do
                          Expect.isLessThan (Array.max epsilon) 1e-12 source

                      // Where entropy is truly produced, the constants change nothing.
                      let rough (x: float[]) = 2.0 * Double.SinPi(14.0 * x[0]) * Double.CosPi(10.0 * x[1])
                      let plain = snd (viscosities (Sine(0.0, 1.0)) shape rough).Head
                      Expect.isGreaterThan (Array.max plain) 1e-5 "the viscosity of rough data"

                      for source, epsilon in viscosities (Sine(inFlux, inPotential)) shape rough do
                          expectClose 1e-6 source plain epsilon
                  } ]
