/// Shallow water, gravity, MHD and sources, against exact and independent solutions.
module Ecav.Tests.BalanceCaseTests

open System
open System.IO
open Ecav
open Ecav.IO
open Ecav.Properties
open Ecav.Tests.Command
open Ecav.Tests.Problems
open Expecto

let private load (name: string) (settings: string list) =
    Case.Load(Files.inCheckout $"cases/{name}.toml", Array.ofList settings)

let private errorOf (name: string) (settings: string list) =
    let problem = load name settings
    (problem.Solve().L2Error problem.Exact).Relative

let private expectOrder (least: float) (name: string) (settings: int -> string list) =
    let coarse, fine = errorOf name (settings 1), errorOf name (settings 2)
    Expect.isGreaterThan (Math.Log2(coarse / fine)) least $"the order, from {coarse} to {fine}"

/// The primitive variables at some points.
let private readings (solution: Solution) (points: float[][]) =
    let d = solution.Discretisation

    [| for struct (_, place) in Gauges.PointLocator.Find(d, points) ->
           let samples = solution.Sample(place.Block, [| place.Cell |], [| place.Reference |], false)
           d.Equation.ToPrimitive samples.States |]

let private lakes =
    [ for shape, mixed in [ Shape.Triangle, false; Shape.Quad, false; Shape.Quad, true ] do
          for formulation in (if mixed then [| Formulation.Modal |] else formulationsOf shape) do
              for order, hanging in [ 1, false; 3, false; 2, true ] ->
                  test $"a lake rests on {formulation} {shape} of order {order}, mixed {mixed}, hanging {hanging}" {
                      let random = Random 2

                      let mesh =
                          (RandomMeshes.scrambled random shape mixed 4 |> RandomMeshes.bent random order 4)
                              .Moved(Array.map (fun x -> x / 4.0))
                          |> if hanging then RandomMeshes.refined random else id

                      let lake =
                          Discretisation(Balances.water 2, mesh, Scheme(3, Formulation = formulation), Boundary.Wall)

                      let rest = Func<float[], float, float[]>(fun x _ -> [| 1.0 - Balances.bed x; 0.0; 0.0 |])
                      expectClose 1e-12 "the state" (lake.Project(rest, 0.0)) (Simulation.Solve(lake, rest, 0.5).Values)
                  } ]

[<Tests>]
let tests =
    testList
        "balance laws"
        [ yield! lakes

          for shape in [ "triangle"; "quad" ] do
              test $"an isothermal atmosphere on {shape}s stays at rest to the order of the scheme" {
                  expectOrder 3.5 "atmosphere" (fun k -> [ $"mesh.shape={shape}"; $"mesh.cells=[{2 * k}, {4 * k}]" ])
              }

              test $"an Alfvén wave on {shape}s converges at order N + ½" {
                  expectOrder 3.5 "alfven-wave" (fun k ->
                      [ $"mesh.shape={shape}"; $"mesh.cells=[{8 * k}, {8 * k}]"; "time.end=0.2" ])
              }

          test "flow over a bump settles on the exact subcritical solution" {
              Expect.isLessThan (errorOf "bump" []) 1e-6 "the relative error"
          }

          test "flow over a bump settles on the exact transcritical solution" {
              let settings =
                  [ "define.discharge=1.53"
                    "define.head=1.5*cbrt(discharge^2/g) + 0.2 - bed"
                    "define.angle=acos(max(-1, 1 - 27*discharge^2/(4*g*head^3))) - if(x > 10, 2*pi, 0)"
                    "define.depth=head/3*(1 + 2*cos(angle/3))"
                    "initial.h=0.66 - bed"
                    "initial.u=discharge/(0.66 - bed)"
                    "time.end=100" ]

              Expect.isLessThan (errorOf "bump" settings) 1e-4 "the relative error"
          }

          test "a source in x, t and the primitive variables gives its manufactured solution" {
              // The density wave travels at twice the speed of the gas, which a source of mass makes up for.
              expectOrder 3.5 "atmosphere" (fun k ->
                  [ $"mesh.cells=[{6 * k}, {2 * k}]"
                    "mesh.upper=[1, 0.3]"
                    "mesh.periodic=[\"x\"]"
                    "equation.gravity=[0, 0]"
                    "exact={ rho = \"2 + sin(2*pi*(x - 2*t))\", u = 1, v = 0, p = 1 }"
                    "define.gain=-2*pi*cos(2*pi*(x - 2*t))"
                    "source={ rho = \"gain\", rho_u = \"gain*u\", E = \"gain*u^2/2\" }"
                    "time.end=0.3" ])
          }

          test "Ryu and Jones's tube converges to its exact solution" {
              let rows =
                  File.ReadAllLines(Files.referenceData "data/mhd/mhd_ryu_jones_2a_exact.dat")[1..]
                  |> Array.map (fun line -> line.Split(' ', StringSplitOptions.RemoveEmptyEntries) |> Array.map float)
                  |> Array.filter (Array.isEmpty >> not)

              let places = Array.init 4000 (fun i -> (float i + 0.5) / 4000.0)

              let error (cells: int) =
                  let solution = (load "ryu-jones" [ $"mesh.cells=[{cells}]" ]).Solve()

                  Array.zip places (readings solution (Array.map Array.singleton places))
                  |> Array.averageBy (fun (x, primitive) ->
                      let exact = rows |> Array.findBack (fun row -> row[0] <= x)
                      Seq.init 8 (fun k -> abs (primitive[k] - exact[k + 1])) |> Seq.sum)

              let coarse, fine = error 64, error 256
              Expect.isLessThan fine (coarse / 4.0 ** 0.7) "the L1 error of all eight variables"
          }

          test "the Orszag-Tang vortex is within 5% of Athena's cuts" {
              let cuts = columns (Files.referenceData "data/mhd/mhd_orszag_tang_athena256_cuts.csv")
              let solution = (load "orszag-tang" []).Solve()

              for y in [ "0.3125"; "0.4277" ] do
                  let found = readings solution [| for x in cuts["x"] -> [| x; float y |] |]

                  for name, k in [ "rho", 0; "p", 7 ] do
                      let expected = cuts[$"{name}_y{y}"]
                      let distance = Array.map2 (fun (w: float[]) x -> abs (w[k] - x)) found expected |> Array.sum
                      Expect.isLessThan (distance / Array.sum expected) 0.05 $"{name} along y = {y}"
          }
          |> Settings.ifAll

          test "four members give the built-in answer at a strong shock" {
              let euler = Euler 1

              let solve (equation: Equation) =
                  let scheme = Scheme(3, Flux = InterfaceFlux.LocalLaxFriedrichs equation, Limiter = Limiter.Positivity)

                  let blast =
                      Func<float[], float, float[]>(fun x _ -> [| 1.0; 0.0; (if x[0] < 0.51 then 250.0 else 0.25) |])

                  use run =
                      new Simulation(
                          Discretisation(equation, unitBox Shape.Line 40, scheme, Boundary.Outflow),
                          blast,
                          TimeStepping(FixedStep = 2e-5)
                      )

                  run.AdvanceTo 4e-3
                  Expect.isGreaterThan run.LimiterActions 0L "the limiter's actions"
                  run.Snapshot().Values

              expectClose 1e-8 "the state" (solve euler) (solve (Balances.FourMembers euler))
          }

          for name, setting, words in
              [ "bump", "fields={ bde = 1 }", "Did you mean 'bed'?"
                "bump", "fields.bed=t", "cannot depend on t"
                "bump", "equation.gamma=1.4", "shallow water has no gamma"
                "bump", "source.rho=1", "unknown key 'rho' in [source]"
                "atmosphere", "equation.gravity=[1]", "one number for each axis"
                "alfven-wave", "equation.cleaning_speed=-1", "not negative" ] do
              test $"{setting} is refused" { expectRefusal words (fun () -> load name [ setting ]) }

          for change, words in
              [ "fields.bed=0.1*exp(-(x - 10)^2)", "differs"; "source.hu=-0.01*u", "the source differs" ] do
              test $"a checkpoint notices {change}" {
                  use scratch = new Files.Scratch()
                  let steady = [ "initial={ h = 2, u = 2 }"; "boundary.default=initial" ]
                  use simulation = (load "bump" steady).Start()
                  Checkpoint.Save(scratch.PathOf "saved", simulation)
                  (load "bump" steady).Resume(scratch.PathOf "saved").Dispose()
                  expectRefusal words (fun () -> (load "bump" (change :: steady)).Resume(scratch.PathOf "saved"))
              } ]
