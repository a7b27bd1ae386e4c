module Ecav.Tests.MultirateTests

open System
open Ecav
open Ecav.IO
open Ecav.Tests.Problems
open Expecto

let private multirate = TimeStepping(Multirate = true)

let private refinedWhere (levels: int) (inside: float[] -> bool) (mesh: Mesh) =
    mesh.Refined(fun x -> if inside x then levels else 0)

/// Two of the cells become sixteen.
let private line cells =
    unitBox Shape.Line cells |> periodic |> refinedWhere 3 (fun x -> abs (x[0] - 0.5) < 1.0 / float cells)

let private euler = Euler 1

let private wave =
    Func<float[], float, float[]>(fun x t ->
        euler.FromPrimitive [| 1.0 + 0.3 * Double.SinPi(2.0 * (x[0] - t)); 1.0; 1.0 |])

let private steps (count: int) (simulation: Simulation) =
    Expect.isTrue (not (isNull (box simulation.Zones))) "some elements take substeps"

    for _ in 1..count do
        simulation.Step 1e3

let private conserves (name: string) (make: unit -> Discretisation) =
    test $"it conserves rough data on {name}" {
        let on = make ()
        use simulation = new Simulation(on, rough on.Equation 1, TimeStepping(Multirate = true, Cfl = 0.5), 1)
        let before = simulation.Diagnostics.Totals.ToArray()
        steps 4 simulation
        Expect.isGreaterThan simulation.StableWholeStep simulation.StableStep "the limit with substeps"
        expectClose 1e-14 "the totals" before (simulation.Diagnostics.Totals.ToArray())
    }

let private corner (shape: Shape) =
    unitBox shape 10 |> periodic |> distorted |> refinedWhere 2 (fun x -> x[0] + x[1] < 0.12)

let private tube =
    "equation.name = 'euler'\nscheme.degree = 2\ntime.end = 0.2\nboundary.default = 'wall'\n"
    + "initial = { rho = 'if(x < 0.5, 1, 0.125)', u = 0, p = 'if(x < 0.5, 1, 0.1)' }\n"
    + "[mesh]\nshape = 'line'\nlower = [0]\nupper = [1]\ncells = [200]\nrefine = 'if(abs(x - 0.7) < 0.005, 3, 0)'\n"

let private load (overrides: string list) = Case.Parse(tube, "tube.toml", Array.ofList overrides)

[<Tests>]
let tests =
    testList
        "multirate steps"
        [ conserves "curved triangles" (fun () -> Discretisation(Euler 2, corner Shape.Triangle, Scheme 2))
          conserves "nodal quads" (fun () ->
              Discretisation(Euler 2, corner Shape.Quad, Scheme(2, Formulation = Formulation.Nodal)))
          conserves "a viscous line" (fun () -> Discretisation(NavierStokes(1, 1e-3), line 20, Scheme 2))

          test "the error in time is of third order" {
              let scheme = Scheme(3, Viscosity = Viscosity.None, Limiter = Limiter.None)
              let on = Discretisation(euler, line 16, scheme)

              // Sound waves too, so that the flux is not linear.
              let initial =
                  Func<float[], float, float[]>(fun x _ ->
                      euler.FromPrimitive
                          [| 1.0 + 0.3 * Double.SinPi(2.0 * x[0]); 0.3 * Double.CosPi(2.0 * x[0]); 1.0 |])

              let reference =
                  Simulation.Solve(on, initial, 0.1, TimeStepping(Method = TimeMethod.Tsit5, FixedStep = 1e-4))

              let error (step: float) =
                  use simulation = new Simulation(on, initial, TimeStepping(Multirate = true, FixedStep = step), 1)
                  steps 0 simulation
                  simulation.AdvanceTo 0.1
                  largest (Array.map2 (-) reference.Values (simulation.Snapshot().Values))

              let errors = [ 1e-3; 5e-4; 2.5e-4 ] |> List.map error

              for coarse, fine in List.pairwise errors do
                  expectWithin 0.1 $"the order of {errors}" 3.0 (Math.Log2(coarse / fine))
          }

          test "a shock passes the small cells for under 0.4 of the work, unasked" {
              let run (overrides: string list) =
                  use simulation = (load overrides).Start 1
                  simulation.AdvanceTo 0.2
                  float simulation.RhsEvaluations, simulation.Snapshot()

              let (work, solution), (whole, _) = run [], run [ "time.multirate=false" ]
              Expect.isLessThan (work / whole) 0.4 "the share of the right-hand sides"

              // The exact state between Sod's contact and shock, from Toro's table 4.3.
              let primitives = PointFunction.ToPrimitive euler
              let cell = solution.Values |> Array.chunkBySize 3 |> Array.map (fun u -> primitives.At u)

              let plateau =
                  cell |> Array.filter (fun p -> abs (p[0] / 0.26557 - 1.0) + abs (p[2] / 0.30313 - 1.0) < 0.01)

              // It spans 0.165 of the tube, which is 33 cells, and 14 more for the small ones. Its ends are smeared.
              Expect.isGreaterThan plateau.Length (3 * 40) "the nodes on the plateau"
              Expect.isLessThan plateau.Length (3 * 48) "the nodes on the plateau"
          }

          test "threads and a checkpoint change no bit, while the limiter acts" {
              use scratch = new Files.Scratch()
              let blast = load [ "initial={ rho = 1, u = 0, p = 'if(x < 0.67, 1000, 0.01)' }" ]
              use whole = blast.Start 1
              steps 60 whole
              use first = blast.Start 3
              steps 30 first
              Checkpoint.Save(scratch.PathOf "saved", first)
              use second = blast.Resume(scratch.PathOf "saved", 2)
              steps 30 second
              Expect.isGreaterThan second.LimiterActions first.LimiterActions "the limiter's actions"
              Expect.equal (second.Time, second.Unknowns()) (whole.Time, whole.Unknowns()) "the time and the state"
          }

          test "it is left out where it would not pay, or where the steps are named" {
              let zones (mesh: Mesh) (stepping: TimeStepping) =
                  use simulation = new Simulation(Discretisation(euler, mesh, Scheme 2), wave, stepping, 1)
                  not (isNull (box simulation.Zones))

              Expect.isTrue (zones (line 200) (TimeStepping())) "a few small cells"
              Expect.isFalse (zones (periodic (unitBox Shape.Line 200)) multirate) "a uniform mesh"
              Expect.isFalse (zones (line 16) (TimeStepping())) "many small cells"
              Expect.isFalse (zones (line 200) (TimeStepping(FixedStep = 1e-4))) "a fixed step"
              Expect.isFalse (zones (line 200) (TimeStepping(RelativeTolerance = 1e-5))) "a tolerance"
          }

          test "another method is refused" {
              let stepping = TimeStepping(Multirate = true, Method = TimeMethod.Tsit5)

              expectRefusal "SSPRK43" (fun () ->
                  new Simulation(Discretisation(euler, line 16, Scheme 2), wave, stepping))

              expectRefusal "time.multirate: substeps need" (fun () ->
                  load [ "time.multirate=true"; "time.method=tsit5" ])

              expectRefusal "true or false" (fun () -> load [ "time.multirate=1" ])
          } ]
