/// The strong shocks in cases/, on small meshes and with default settings.
module Ecav.Tests.ShockCaseTests

open Ecav
open Ecav.IO
open Ecav.Tests.Problems
open Expecto

let private schemes =
    [ for formulation in [ "modal"; "nodal" ] do
          for degree in 2..4 -> [ $"scheme.formulation={formulation}"; $"scheme.degree={degree}" ] ]

let private load (name: string) (settings: string list) =
    Case.Load(Files.inCheckout $"cases/{name}.toml", Array.ofList ("time.max_steps=20000" :: settings))

/// The L1 error of the density, relative to the exact density's integral, on a uniform mesh.
let private densityError (exact: float[] -> float) (solution: Solution) =
    let block, equation = solution.Discretisation.Blocks[0], solution.Discretisation.Equation
    let rule = Quadrature.ofDegree block.Element.Shape 11
    let samples = solution.Sample(block, rule.Points, false)
    let expected = samples.Positions |> Array.chunkBySize equation.Dimension |> Array.map exact

    let integral (f: int -> float) =
        Seq.init expected.Length (fun i -> rule.Weights[i % rule.Weights.Length] * f i) |> Seq.sum

    integral (fun i -> abs (samples.States[i * equation.Variables.Count] - expected[i]))
    / integral (Array.get expected)

let private tubeError (name: string) (jump: float) (settings: string list) (cells: int) =
    let problem = load name ($"mesh.cells=[{cells}]" :: settings)
    let euler = problem.Discretisation.Equation :?> Euler
    let side x = euler.ToPrimitive(problem.Initial.Invoke([| x |], 0.0))
    let exact = ExactShocks.riemann euler.Gamma (side (jump - 0.1)) (side (jump + 0.1))
    densityError (fun x -> exact ((x[0] - jump) / problem.EndTime)) (problem.Solve())

/// Jumps allow first order at most.
let private expectConvergence (what: string) (coarse: float) (fine: float) =
    Expect.isLessThan fine (coarse / 2.0) $"{what}: the error goes from {coarse} to {fine}"

/// The mass that enters follows from the states on the boundary, as long as the waves inside are in their right places.
let private expectMassGain (name: string) (settings: string list) (gain: float) (tolerance: float) =
    for scheme in schemes do
        let problem = load name (settings @ scheme)
        use simulation = problem.Start 1
        let mass, entropy = simulation.Diagnostics.Totals[0], simulation.Diagnostics.Entropy
        simulation.AdvanceTo problem.EndTime
        let gained = simulation.Diagnostics.Totals[0] - mass
        Expect.isLessThan (abs (gained - gain)) tolerance $"the mass gained with {scheme}, {gained} against {gain}"
        Expect.isGreaterThan simulation.LimiterActions 0L $"the limiter's actions with {scheme}"

        if gain = 0.0 then
            Expect.isLessThan simulation.Diagnostics.Entropy entropy $"the entropy with {scheme}"

/// The shock sweeps along at 20/√3 and compresses by 6.6. The wall keeps what the gas behind it would carry down.
let private doubleMachGain = (6.6 * 20.0 * 0.2 + 8.0 * 4.125 * 10.0 * 0.2 ** 2.0) / sqrt 3.0

/// Two sides let gas in, and along each a plane shock moves at its Rankine-Hugoniot speed.
let private riemannGain =
    let speed = 0.138 * 1.206 / (0.5323 - 0.138)
    2.0 * 1.206 * ((0.5323 * 0.2 + 0.138 * 0.8) * 0.25 + (0.5323 - 0.138) * speed * 0.25 ** 2.0 / 2.0)

[<Tests>]
let tests =
    testList
        "strong shocks"
        [ test "the exact solutions have Toro's star densities and Sedov's mass" {
              let blast = ExactShocks.riemann 1.4 [| 1.0; 0.0; 1000.0 |] [| 1.0; 0.0; 0.01 |]
              expectClose 1e-5 "beside the contact" [| 0.57506; 5.99924 |] [| blast 19.0; blast 20.0 |]
              let mass = Seq.init 4000 (fun i -> ExactShocks.sedov (sqrt ((float i + 0.5) / 4000.0))) |> Seq.average
              expectWithin 1e-5 "the mean density behind the shock" 1.0 mass
          }

          for name, jump in [ "sod", 0.5; "lax", 0.5; "toro-123", 0.5; "toro-blast", 0.5; "leblanc", 3.0 ] do
              test $"{name} converges in L1, with the jump inside a cell" {
                  for scheme in schemes do
                      expectConvergence $"{scheme}" (tubeError name jump scheme 49) (tubeError name jump scheme 197)
              }

          test "sod finishes with the jump anywhere in a cell" {
              for scheme in schemes do
                  for jump in [ 0.5; 0.501; 0.507; 0.513; 0.519 ] do
                      let state (key: string) low =
                          System.FormattableString.Invariant $"initial.{key}=if(x < {jump}, 1, {low})"

                      let error = tubeError "sod" jump (state "rho" 0.125 :: state "p" 0.1 :: scheme) 50
                      Expect.isLessThan error 0.025 $"{scheme} at {jump}"
          }

          test "sedov converges in L1" {
              let error formulation (cells: int) =
                  [ $"mesh.cells=[{cells}, {cells}]"; $"define.width=1.2/{cells}"; "scheme.degree=2"; formulation ]
                  |> load "sedov"
                  |> _.Solve()
                  |> densityError (fun x -> ExactShocks.sedov (sqrt (x[0] * x[0] + x[1] * x[1])))

              for formulation in [ "scheme.formulation=modal"; "scheme.formulation=nodal" ] do
                  expectConvergence formulation (error formulation 10) (error formulation 40)
          }

          for name, settings, gain, tolerance in
              [ "woodward-colella", [ "mesh.cells=[50]" ], 0.0, 1e-12
                "sedov", [ "mesh.cells=[6, 6]"; "define.width=0.1" ], 0.0, 1e-12
                // A wider shock lets more gas in where it slides along an open side: 4% with the sensor.
                "riemann-2d",
                [ "mesh.cells=[10, 10]"; "time.end=0.25"; "scheme.limiter=positivity" ],
                riemannGain,
                0.03 * riemannGain
                "double-mach", [ "mesh.cells=[16, 5]" ], doubleMachGain, 0.03 * doubleMachGain
                "forward-step", [ "time.end=0.02" ], 1.4 * 3.0 * 0.2 * 0.02, 1e-10 ] do
              test $"{name} gains the mass that its boundary lets in" { expectMassGain name settings gain tolerance } ]
