/// Navier-Stokes and the boundaries of a gas, against exact solutions.
module Ecav.Tests.ViscousTests

open System
open Ecav
open Ecav.IO
open Ecav.Properties
open Ecav.Tests.Problems
open Expecto

/// A gas whose source keeps a given state steady.
type private Manufactured(gas: Equation, state: Vec -> Vec) =
    inherit Extension(gas)

    override _.Around(other: Equation) = Manufactured(other, state)

    override _.Source(_: Vec, x: Vec, _: Real) =
        let axes = Axes.all x.Length

        let flux (i: int) (y: Vec) =
            let gradient = axes |> Array.map (derivative (fun z -> gas.EntropyVariables(state z)) y)
            gas.Flux(state y, axes[i]) - gas.Diffusion(state y, gradient).Value[i]

        axes |> Array.mapi (fun i axis -> derivative (flux i) x axis) |> Array.reduce (+) |> Some

/// Between isothermal walls across the last axis, which are wavy if `bend` is not 0.
let private converges (shape: Shape) (formulation: Formulation) (bend: float) =
    // Curved tets fall short of N + ½ on meshes this coarse: they reach 3.3.
    let order = if shape = Shape.Tet && bend > 0.0 then 3.0 else 3.5

    test $"a manufactured solution on {formulation} {shape}, bent by {bend}, converges at order {order}" {
        let d = dimensionOf shape
        let gas = NavierStokes(d, 1.4, 0.72, 1.0, (fun t -> 0.02 * sqrt t))
        let lift (x: Vec) = bend * sin (2.0 * Math.PI * x[0])

        let state (x: Vec) =
            let across = sin (Math.PI * (x[d - 1] - lift x))
            let wave (phase: float) = if d = 1 then real (cos phase) else cos (2.0 * Math.PI * x[0] + phase)
            let rho = 1.0 + 0.1 * wave 0.0 * x[d - 1]
            let velocity = [ for i in 1..d -> 0.2 * across * wave (float i) ]
            gas.FromPrimitive(vec [ rho; yield! velocity; rho * (1.0 + 0.1 * across * wave 5.0) ])

        let formula = PointFunction(d, state)
        let exact = Func<float[], float, float[]>(fun x _ -> formula.At x)

        let error (cells: int) =
            let counts = Array.init d (fun axis -> if d = 3 && axis = 1 then 1 else cells)
            let box = Mesh.Box(shape, Array.zeroCreate d, Array.map (fun n -> float n / float cells) counts, counts)
            let joined = List.fold (fun (mesh: Mesh) axis -> mesh.WithPeriodicAxis axis) box [ 0 .. d - 2 ]

            let mesh =
                (joined.WithOrder(min d 2))
                    .Moved(fun x -> Array.updateAt (d - 1) (x[d - 1] + (lift (Vec.Of x)).Value) x)

            let wall = GasBoundary.NoSlip(gas, Array.zeroCreate d, 1.0)
            let flow = Discretisation(Manufactured(gas, state), mesh, Scheme(3, Formulation = formulation), wall)
            (Simulation.Solve(flow, exact, 0.3).L2Error exact).Relative

        let coarse, fine = error 5, error 10
        Expect.isGreaterThan (Math.Log2(coarse / fine)) order $"the order, from {coarse} to {fine}"
    }

[<Tests>]
let tests =
    testList
        "viscous flow"
        // Pyramids would take minutes.
        [ for shape in Enum.GetValues<Shape>() |> Array.except [ Shape.Pyramid ] do
              for formulation in formulationsOf shape do
                  for bend in (if shape = Shape.Line || shape = Shape.Prism then [ 0.0 ] else [ 0.0; 0.05 ]) do
                      converges shape formulation bend |> if dimensionOf shape = 3 then Settings.ifAll else id

          test "Couette flow has its exact profile" {
              let problem = Case.Load(Files.inCheckout "cases/couette.toml")
              Expect.isLessThan (problem.Solve().L2Error problem.Exact).Relative 1e-4 "the error"
          }

          test "a viscous shock keeps Becker's exact profile, in steps of five stages" {
              // At Mach 2 and Pr = 3/4 the total enthalpy is constant, and x is a known function of the velocity.
              let mu, behind = 0.02, 0.375
              let gas, enthalpy = NavierStokes(1, 1.4, 0.75, 1.0, (fun _ -> real mu)), 0.625 + 0.5
              let place q = 8.0 * 1.4 * mu / (3.0 * 2.4) / (1.0 - behind) * (log (1.0 - q) - behind * log (q - behind))

              let exact (x: float[]) (_: float) =
                  let q =
                      List.fold
                          (fun (q, step) _ -> (if place q > x[0] then q + step else q - step), step / 2.0)
                          ((1.0 + behind) / 2.0, (1.0 - behind) / 4.0)
                          [ 1..50 ]
                      |> fst

                  gas.FromPrimitive [| 1.0 / q; q; (enthalpy - 0.5 * q * q) / (3.5 * q) |]

              let error (cells: int) =
                  let line = Mesh.Box(Shape.Line, [| -1.0 |], [| 0.5 |], [| cells |])
                  use run = new Simulation(Discretisation(gas, line, Scheme 3, Boundary.Fixed exact), exact)
                  run.AdvanceTo 0.5
                  Expect.isGreaterThan (float run.RhsEvaluations) (4.5 * float run.StepsAccepted) "the stages"
                  (run.Snapshot().L2Error exact).Relative

              let coarse, fine = error 40, error 80
              Expect.isLessThan fine (min 1e-5 (coarse / 2.0 ** 3.5)) "the error"
          }

          test "a nozzle between a reservoir and a back pressure has the isentropic mass flow" {
              let air = Euler 2
              let box = Mesh.Box(Shape.Quad, [| 0.0; 0.0 |], [| 6.0; 1.0 |], [| 12; 2 |]).WithOrder 3
              let nozzle = box.Moved(fun x -> [| x[0]; x[1] * (0.8 - 0.2 * tanh (1.5 * (x[0] - 3.0))) |])

              let sides =
                  readOnlyDict
                      [ "left", GasBoundary.Total(air, 1.0, 1.0)
                        "right", GasBoundary.Pressure(air, 0.8)
                        "default", Boundary.Wall ]

              let flow = Discretisation(air, nozzle, Scheme 3, sides)
              use run = new Simulation(flow, (fun _ _ -> air.FromPrimitive [| 0.9; 0.2; 0.0; 0.85 |]))
              run.AdvanceTo 120.0
              let exact = 0.6 * 0.8 ** (1.0 / 1.4) * sqrt (7.0 * (1.0 - 0.8 ** (0.4 / 1.4)))
              expectWithin 0.005 "the mass flow, as a mean along the duct" exact (run.Diagnostics.Totals[1] / 6.0)
          }

          test "a sound pulse leaves through the far field" {
              let air, height = Euler 1, 1e-3
              let still = Func<float[], float, float[]>(fun _ _ -> air.FromPrimitive [| 1.4; 0.0; 1.0 |])

              let pulse (x: float[]) (_: float) =
                  let s = height * exp (-200.0 * (x[0] - 0.5) ** 2.0)
                  air.FromPrimitive [| 1.4 * (1.0 + s); s; 1.0 + 1.4 * s |]

              let after =
                  Simulation.Solve(
                      Discretisation(air, unitBox Shape.Line 20, Scheme 3, Boundary.FarField still),
                      pulse,
                      0.9
                  )

              let left = after.Values |> Array.chunkBySize 3 |> Array.map (fun u -> u[1] / u[0])
              Expect.isLessThan (largest left) (0.01 * height) "the velocity that stays behind"
          }

          test "the kernel agrees with the reference on every kind of side, also once the equation is saved" {
              use scratch = new Files.Scratch()
              let gas = NavierStokes(2, 1.4, 0.72, 1.0, (fun t -> 0.02 * sqrt t))
              EquationFile.Save(gas, scratch.PathOf "gas.toml")
              let given = Func<float[], float, float[]>(fun _ _ -> gas.FromPrimitive [| 1.0; 0.1; 0.2; 1.1 |])

              for sides in
                  [ [ GasBoundary.Total(gas, 1.2, 1.1, [| 1.0; 0.2 |])
                      GasBoundary.Pressure(gas, 0.9)
                      GasBoundary.NoSlip(gas, [| 0.3; 0.0 |], 1.2)
                      Boundary.FarField given ]
                    [ Boundary.Fixed given; Boundary.Outflow; GasBoundary.NoSlip gas; Boundary.Wall ] ] do
                  let on (equation: Equation) =
                      let named = readOnlyDict (List.zip [ "left"; "right"; "bottom"; "top" ] sides)
                      Discretisation(equation, distorted (unitBox Shape.Triangle 3), Scheme 2, named)

                  let u = (on gas).Project(rough gas 1, 0.0)

                  for equation in [ gas :> Equation; EquationFile.Load(scratch.PathOf "gas.toml") ] do
                      expectClose
                          1e-10
                          "du/dt"
                          (Reference.evaluate (on gas) 0.0 u).Rate
                          (Solvers.kernel.Evaluate (on equation) u).Rate
          }

          for setting, words in
              [ "equation.mu=-1", "not negative"
                "equation.mu=T - 5", "the viscosity is negative"
                "equation={ name = \"euler\" }", "unknown name 'prandtl'"
                "boundary.top=total", "needs its values"
                "boundary.top={ type = \"no-slip\", temperature = -1 }", "the temperature positive"
                "output.integrals.a=dudz", "unknown name 'dudz'" ] do
              test $"{setting} is refused" {
                  expectRefusal words (fun () -> Case.Load(Files.inCheckout "cases/couette.toml", setting).Start())
              } ]
