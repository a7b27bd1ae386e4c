module Ecav.Tests.OdeTests

open System
open Ecav
open Ecav.Ode
open Ecav.Tests.Problems
open Expecto
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.OdeSolvers

/// It solves Burgers' equation and the elements hold it exactly, so all error is the time stepper's.
let private ramp = Func<float[], float, float[]>(fun x t -> [| (1.0 + x[0]) / (1.0 + t) |])

let private burgers =
    let scheme = Scheme(1, Flux = InterfaceFlux.EntropyConservative(Burgers 1))
    let sides = readOnlyDict [ "left", Boundary.Given ramp; "right", Boundary.Outflow ]
    lazy Discretisation(Burgers 1, unitBox Shape.Line 2, scheme, sides)

let private rateOf (rhs: RightHandSide) = RateFunction(fun t u du -> rhs.Evaluate(t, u, du))
let private scalar (f: float -> float -> float) = RateFunction(fun t u du -> du[0] <- f t u[0])

let private thrown<'Error when 'Error :> exn> (run: unit -> unit) =
    try
        run ()
        failtest $"no {typeof<'Error>.Name} was thrown"
    with :? 'Error as error ->
        error

/// The library of each major version: the system's, and the one that `.ci/run` installs.
let private versions =
    [ 6, "libsundials_arkode.so.5"; 7, Files.inCheckout "artifacts/sundials-7/lib/libsundials_arkode.so.6" ]

let private isInstalled (library: string) = fst (Runtime.InteropServices.NativeLibrary.TryLoad library)

let private tight order = ArkodeOptions(Order = order, AbsoluteTolerance = 1e-10, RelativeTolerance = 1e-10)

let private mathNet =
    [ test "RK4 has order 4 on the kernel, with a boundary state that changes in time" {
          use rhs = new RightHandSide(burgers.Value)
          let initial = Vector<float>.Build.Dense(burgers.Value.Project(ramp, 0.0))

          let error (steps: int) =
              let states = RungeKutta.FourthOrder(initial, 0.0, 1.0, steps + 1, MathNetOde.Adapt(rateOf rhs))
              largest (Array.map2 (-) (states[steps].ToArray()) (burgers.Value.Project(ramp, 1.0)))

          expectWithin 0.05 "the order" 4.0 (Math.Log2(error 100 / error 200))
      }

      test "a sparse state is read too" {
          let rate = MathNetOde.Adapt(scalar (+)).Invoke(2.0, Vector<float>.Build.SparseOfArray [| 3.0 |])
          Expect.equal (rate.ToArray()) [| 5.0 |] "t + u"
      }

      test "a rate that is not finite stops the solver" {
          let f = MathNetOde.Adapt(scalar (fun t _ -> sqrt (0.6 - t)))

          let failure =
              thrown<SimulationException>(fun () ->
                  RungeKutta.FourthOrder(Vector<float>.Build.Dense 1, 0.0, 1.0, 3, f) |> ignore)

          Expect.stringStarts failure.Message "at t = 0.75, the rate of unknown 0 is NaN" "the message"
      } ]

let private sundials (version: int, library: string) =
    let require () =
        if not (isInstalled library) then
            skiptest $"SUNDIALS {version} is not installed"

    let arkode (options: ArkodeOptions) (f: RateFunction) (initial: float[]) =
        require ()

        let chosen =
            ArkodeOptions(
                Order = options.Order,
                AbsoluteTolerance = options.AbsoluteTolerance,
                RelativeTolerance = options.RelativeTolerance,
                MaxSteps = options.MaxSteps,
                Library = library
            )

        new Arkode(f, 0.0, ReadOnlySpan initial, chosen)

    [ for order in [ 2; 3; 4; 5; 6; 8 ] do
          test $"order {order} follows an exact solution on the kernel" {
              use rhs = new RightHandSide(burgers.Value)
              use solver = arkode (tight order) (rateOf rhs) (burgers.Value.Project(ramp, 0.0))

              for time in [ 0.0; 0.3; 1.0 ] do
                  solver.AdvanceTo time
                  Expect.equal solver.Time time "the time"
                  expectClose 1e-8 "the state" (burgers.Value.Project(ramp, time)) (solver.State.ToArray())
          }

      test "a higher order needs fewer evaluations" {
          let cost order =
              use solver = arkode (tight order) (scalar (fun t u -> u * cos t)) [| 1.0 |]
              solver.AdvanceTo 3.0
              expectWithin 1e-7 "exp(sin t)" (exp (sin 3.0)) (solver.State.ToArray()[0])
              solver.RhsEvaluations

          Expect.isLessThan (10L * cost 5) (cost 2) "evaluations"
      }

      test "a step that leaves the physical states is tried again shorter" {
          // Once u is below the tolerance, the steps grow until a stage is negative.
          use solver = arkode (ArkodeOptions()) (scalar (fun _ u -> if u > 0.0 then -u else nan)) [| 1.0 |]
          solver.AdvanceTo 5.0
          expectWithin 1e-3 "exp(-t)" (exp -5.0) (solver.State.ToArray()[0])
          solver.AdvanceTo 100.0
          Expect.isGreaterThan solver.Retries 0L "retries"
          Expect.all (solver.State.ToArray()) (fun u -> u > 0.0 && u < 1e-6) "it decays and stays positive"
      }

      for edge in [ -1.0; 0.0; 0.5 ] do
          test $"rates that are NaN after t = {edge} stop the run there" {
              use solver = arkode (ArkodeOptions()) (scalar (fun t _ -> if t > edge then nan else 1.0)) [| 1.0 |]
              let failure = thrown<SimulationException>(fun () -> solver.AdvanceTo 1.0)
              Expect.equal failure.Kind FailureKind.Inadmissible failure.Message
              expectWithin 1e-9 "the last good state" (1.0 + max edge 0.0) (solver.State.ToArray()[0])
          }

      test "a solution that blows up stops the run" {
          use solver = arkode (tight 4) (scalar (fun _ u -> u * u)) [| 1.0 |]

          expectWithin
              1e-6
              "the pole of 1/(1 - t)"
              1.0
              (thrown<SimulationException>(fun () -> solver.AdvanceTo 2.0)).Time
      }

      test "an exception in the right-hand side reaches the caller, who can go on" {
          let fault, armed = TimeoutException "the host's own", ref true

          use solver =
              arkode (tight 4) (scalar (fun t u -> if armed.Value && t > 0.5 then raise fault else u)) [| 1.0 |]

          Expect.equal (thrown<TimeoutException>(fun () -> solver.AdvanceTo 1.0)) fault "the same exception"
          armed.Value <- false
          solver.AdvanceTo 1.0
          expectWithin 1e-8 "exp(t)" Math.E (solver.State.ToArray()[0])
      }

      test "the step budget ends a run" {
          use solver = arkode (ArkodeOptions(MaxSteps = 3L)) (scalar (fun t _ -> cos t)) [| 0.0 |]
          let failure = thrown<SimulationException>(fun () -> solver.AdvanceTo 100.0)
          Expect.equal (failure.Kind, solver.Steps) (FailureKind.StepBudget, 3L) failure.Message
      }

      test "a time in the past and a disposed solver are refused" {
          let solver = arkode (ArkodeOptions()) (scalar (+)) [| 0.0 |]

          for time in [ -1.0; nan; infinity ] do
              Expect.throwsT<ArgumentOutOfRangeException> (fun () -> solver.AdvanceTo time) $"t = {time}"

          solver.Dispose()
          Expect.throwsT<ObjectDisposedException> (fun () -> solver.AdvanceTo 1.0) "disposed"
      }

      test "bad options and states are refused" {
          require ()

          for options, state in
              [ ArkodeOptions(Order = 7), [| 1.0 |]
                ArkodeOptions(AbsoluteTolerance = 0.0), [| 1.0 |]
                ArkodeOptions(RelativeTolerance = nan), [| 1.0 |]
                ArkodeOptions(), [| nan |]
                ArkodeOptions(), [||] ] do
              Expect.throwsT<ArgumentException> (fun () -> (arkode options (scalar (+)) state).Dispose()) $"{options}"
      }

      test "what ARKODE complains of reaches the caller" {
          let options = ArkodeOptions(AbsoluteTolerance = 1e-30, RelativeTolerance = 1e-30)
          use solver = arkode options (scalar (+)) [| 1.0 |]
          let failure = thrown<SimulationException>(fun () -> solver.AdvanceTo 1.0)
          Expect.stringContains failure.Message "too much accuracy" "the message"
      } ]

let private finding =
    [ test "the system's library is found without its name" {
          if not (isInstalled "libsundials_arkode.so.5" || isInstalled "libsundials_arkode.so.6") then
              skiptest "the system has no SUNDIALS"

          use solver = new Arkode(scalar (fun _ u -> u), 0.0, ReadOnlySpan [| 1.0 |], tight 4)
          solver.AdvanceTo 1.0
          expectWithin 1e-8 "exp(t)" Math.E (solver.State.ToArray()[0])
      }

      test "a missing library is named, with what to install" {
          use folder = new Files.Scratch()
          let options = ArkodeOptions(Library = folder.PathOf "absent.so")

          let error =
              thrown<DllNotFoundException>(fun () ->
                  (new Arkode(scalar (+), 0.0, ReadOnlySpan [| 1.0 |], options)).Dispose())

          Expect.isMatch error.Message @"absent\.so could not be loaded.*libsundials-dev" "the message"
      } ]

[<Tests>]
let tests =
    testList
        "ODE adapters"
        [ testList "MathNet" mathNet
          testList "ARKODE" finding
          for version in versions do
              testList $"SUNDIALS {fst version}" (sundials version) ]
