module Ecav.Tests.SensorTests

open System
open Ecav
open Ecav.IO
open Ecav.Tests.Problems
open Expecto

/// Trixi.jl 0.17.4 with Hennemann and Gassner's blending: its error and its right-hand sides.
let private tubes =
    [ for name, tube, error, count in
          [ "Sod", Tubes.sod, 2.04e-3, 900L
            "Lax", Tubes.lax, 7.51e-3, 1360L
            "the blast", Tubes.blast, 6.10e-2, 1328L ] do
          test $"{name} is sharper than Trixi.jl's, does not ring, and takes at most twice its right-hand sides" {
              let outcome = Tubes.run (Scheme 3) 128 0.5 tube
              Expect.isLessThan outcome.Error error "the error"
              Expect.isLessThanOrEqual outcome.Variation 1.15 "the variation"
              Expect.isLessThanOrEqual outcome.Evaluations (2L * count) "the right-hand sides"
          }

      for formulation in Enum.GetValues<Formulation>() do
          for degree in 2..5 do
              test $"tubes converge without ringing on {formulation} elements of degree {degree}" {
                  for tube in [ Tubes.sod; Tubes.lax; Tubes.blast; Tubes.weak ] do
                      let on cells = Tubes.run (Scheme(degree, Formulation = formulation)) cells 0.5037 tube
                      let coarse, fine = on 50, on 400
                      Expect.isLessThan (max coarse.Variation fine.Variation) 1.25 $"the variation of %A{tube}"
                      Expect.isGreaterThan (Math.Log(coarse.Error / fine.Error, 8.0)) 0.7 $"the order of %A{tube}"
              }
              |> Settings.ifAll ]

let private scalarError (equation: Equation) (left: float) (right: float) (cells: int) =
    let initial = Func<float[], float, float[]>(fun x _ -> [| (if x[0] < 0.2 then left else right) |])
    let line = Discretisation(equation, unitBox Shape.Line cells, Scheme 3, Boundary.Fixed initial)
    use simulation = new Simulation(line, initial)
    simulation.AdvanceTo 0.2
    let exact = ScalarLaws.osher equation left right
    (Tubes.judge (fun x -> exact ((x - 0.2) / 0.2)) simulation).Error

let private notConvex =
    [ for name, equation, left, right in
          [ "u³", ScalarLaws.cubic, 1.0, -1.0; "Buckley-Leverett", ScalarLaws.buckleyLeverett, 1.0, 0.0 ] do
          test $"{name} converges to the entropy solution" {
              let error = scalarError equation left right
              Expect.isLessThan (error 264) (error 33 / 4.0) "the error"
          }

      test "the rotating wave converges to a monotone scheme's solution" {
          let initial = Func<_, float, _>(fun x _ -> [| ScalarLaws.rotatingStart x |])

          let reference = ScalarLaws.rotatingByVolumes 720

          let error cells =
              let mesh = Mesh.Box(Shape.Quad, [| -2.5; -2.5 |], [| 2.5; 2.5 |], [| cells; cells |])
              let square = Discretisation(ScalarLaws.rotating, mesh, Scheme 3, Boundary.Fixed initial)

              let samples =
                  Simulation
                      .Solve(square, initial, 1.0)
                      .Sample(square.Blocks[0], square.Blocks[0].Element.VolumePoints, false)

              Array.map2 (fun x u -> abs (u - reference x)) (Array.chunkBySize 2 samples.Positions) samples.States
              |> Array.average

          Expect.isLessThan (error 48) (min 0.08 (error 12 / 2.0)) "the mean distance"
      }
      |> Settings.ifAll ]

let private smooth =
    let tiny cells = TimeStepping(FixedStep = 2e-3 / float cells)

    [ for formulation in Enum.GetValues<Formulation>() do
          for degree in 1..5 do
              test $"a smooth wave keeps its error on {formulation} elements of degree {degree}" {
                  let euler, cells = Euler 1, 48 / degree

                  let wave (x: float[]) t =
                      euler.FromPrimitive [| 1.0 + 0.5 * Double.SinPi(2.0 * (x[0] - t)); 1.0; 1.0 |]

                  let error limiter stepping =
                      let scheme = Scheme(degree, Formulation = formulation, Limiter = limiter)
                      let line = Discretisation(euler, periodic (unitBox Shape.Line cells), scheme)
                      Simulation.Solve(line, wave, 1.0, stepping).L2Error(wave).Absolute

                  expectWithin 0.1 "the error" (error Limiter.None (tiny cells)) (error Limiter.Shocks null)
              }

      test "the vortex keeps its error" {
          let path = Files.inCheckout "cases/vortex.toml"
          let paper = Case.Load(path, "time.end=3", "mesh.cells=[16, 16]")

          let ours =
              Discretisation(
                  paper.Discretisation.Equation,
                  paper.Discretisation.Mesh,
                  Scheme paper.Discretisation.Scheme.Degree
              )

          let error (solution: Solution) = solution.L2Error(paper.Exact).Absolute
          expectWithin 0.1 "the error" (error (paper.Solve())) (error (Simulation.Solve(ours, paper.Initial, 3.0)))
      }

      test "the inviscid Taylor-Green vortex keeps its kinetic energy" {
          let energy (limiter: string) =
              let problem =
                  Case.Load(Files.inCheckout "cases/taylor-green.toml", "time.end=5", "scheme.limiter=" + limiter)

              let element = problem.Discretisation.Blocks[0].Element
              let weights, states = element.VolumeWeights, Array.chunkBySize 5 (problem.Solve().Values)

              states
              |> Array.mapi (fun q u ->
                  weights[q % element.NodeCount] * (u[1] * u[1] + u[2] * u[2] + u[3] * u[3]) / u[0])
              |> Array.sum

          expectWithin 0.01 "the energy" (energy "positivity") (energy "shocks")
      }
      |> Settings.ifAll

      test "a contact stays at rest, inside a cell too" {
          let euler = Euler 1
          let contact (x: float[]) _ = euler.FromPrimitive [| (if x[0] < 0.5 then 1.5 else 1.0); 0.0; 1.0 |]
          use simulation = new Simulation(Discretisation(euler, unitBox Shape.Line 8, Scheme 3, Boundary.Wall), contact)
          let start = simulation.Snapshot().Values
          simulation.AdvanceTo 1.0
          expectClose 1e-12 "the state" start (simulation.Snapshot().Values)
      } ]

let private others =
    [ for shape in Enum.GetValues<Shape>() do
          test $"a host of {shape}s that asks gets the sensor, which adds to ECAV's coefficient" {
              let on viscosity limiter =
                  let mesh = distorted (periodic (unitBox shape 3))
                  Discretisation(Euler mesh.Dimension, mesh, Scheme(2, Viscosity = viscosity, Limiter = limiter))

              let ours = on Viscosity.Ecav Limiter.Shocks
              let u = ours.Project(rough ours.Equation 1, 0.0)

              let expected, alone =
                  Reference.evaluate ours 0.0 u, Reference.evaluate (on Viscosity.Ecav Limiter.Positivity) 0.0 u

              Expect.isGreaterThan (Array.sum expected.Viscosity) (2.0 * Array.sum alone.Viscosity) "the sensor's part"
              Expect.all (Array.map2 (-) expected.Viscosity alone.Viscosity) (fun x -> x >= 0.0) "never less than ECAV"

              let foreign = Hosts.Foreign(ours, Array.init ours.Mesh.ElementCount id, false)
              use plugin = new Plugin(foreign.Host, PluginOptions(SensesShocks = true))
              let rate = foreign.Convert((Reference.evaluate (on Viscosity.None Limiter.None) 0.0 u).Rate, false)
              plugin.Project(ReadOnlySpan(foreign.Convert(u, false)))
              plugin.AddViscousRate(Span rate)

              // On simplices the iteration for the stiffness has four digits, and starts from the host's own basis.
              let tolerance = if shape = Shape.Line || Shapes.isProduct shape then 1e-9 else 5e-3
              expectClose tolerance "the right-hand side" (foreign.Convert(expected.Rate, false)) rate
          }

      test "the sensor's viscosity lies at the shock, and is reported apart from ECAV's" {
          let line = Discretisation(Euler 1, unitBox Shape.Line 100, Scheme 3, Boundary.Wall)
          use simulation = new Simulation(line, sod (Euler 1) 1.0 1.0)
          simulation.AdvanceTo 0.2
          let solution = simulation.Snapshot()
          let largest = Array.max solution.ShockViscosity
          Expect.isGreaterThan (Array.max solution.ShockViscosity[84..85]) (0.5 * largest) "at the shock, x = 0.8504"
          Expect.isLessThan solution.ShockViscosity[35] (0.01 * largest) "in the rarefaction"
          Expect.equal simulation.Diagnostics.MaxShockViscosity largest "the diagnostics"
          Expect.equal solution.ShockViscosity[95] 0.0 "ahead of the waves"

          let plain = Discretisation(Euler 1, line.Mesh, Scheme(3, Limiter = Limiter.Positivity), Boundary.Wall)
          let ofEcav = Array.map2 (-) solution.Viscosity solution.ShockViscosity
          expectClose 1e-6 "ECAV's part" (Reference.evaluate plain 0.2 solution.Values).Viscosity ofEcav
      }

      test "cfl sets the step, and named tolerances hold at shocks" {
          let steps (settings: string list) =
              let problem = Case.Load(Files.inCheckout "cases/sod.toml", Array.ofList settings)
              use simulation = problem.Start 1
              simulation.AdvanceTo problem.EndTime
              float simulation.StepsAccepted

          expectWithin 0.05 "cfl = 0.25" (4.0 * steps []) (steps [ "time.cfl=0.25" ])
          Expect.isGreaterThan (steps [ "time.reltol=1e-7"; "time.abstol=1e-9" ]) (3.0 * steps []) "with tolerances"
          expectRefusal "not both" (fun () -> steps [ "time.cfl=1"; "time.dt=1e-4" ])
      } ]

[<Tests>]
let tests = testList "shock sensor" (tubes @ notConvex @ smooth @ others)
