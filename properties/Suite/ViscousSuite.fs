/// The laws on Navier-Stokes, with each kind of wall.
module Ecav.Tests.ViscousSuite

open Ecav
open Ecav.Properties
open Expecto

let private gas (dimension: int) = NavierStokes(dimension, 1.4, 0.72, 1.0, (fun t -> 0.05 * sqrt t))

type private Reversed(inner: Equation) =
    inherit Extension(inner)

    override _.Around(other: Equation) = Reversed other

    override _.Diffusion(u: Vec, gradient: Vec[]) =
        inner.Diffusion(u, gradient) |> Option.map (Array.map (fun flux -> vec [ yield! flux[..1]; -flux[2] ]))

/// Behind walls at rest, all energy that enters is heat. It brings the entropy of the walls' temperature, and no more.
let private isothermal (d: int) (solver: Solver) =
    let air = gas d
    let frozen = Sampled.Frozen air
    let problems = RandomProblems.generate frozen (Balances.states air)

    RandomProblems.law
        $"the entropy balance inside isothermal walls ({solver.Name})"
        Discrete.cases
        frozen
        problems
        (fun problem ->
            let temperature = 1.1 * Array.last (air.ToPrimitive problem.Mean) / problem.Mean[0]
            let wall = GasBoundary.NoSlip(air, Array.zeroCreate d, temperature)
            let setup = Setup(frozen, InterfaceFlux.Default air, problem, Some wall, 1.0, air)
            let result, whole = solver.Evaluate setup.Discretisation setup.State, setup.Discretisation
            let heat = Array.last (setup.Means result.Rate) * whole.Mesh.Volume
            let b = (Reference.evaluate whole 0.0 setup.State).Dissipation
            let inside = Array.sum result.Residual + Array.sum (Array.map2 (*) result.Viscosity b)
            let expected = -heat / temperature - setup.FaceDissipation - setup.PhysicalDissipation - inside
            let gap = setup.EntropyRate result.Rate - expected
            Check.that (abs gap <= setup.EntropyTolerance) (lazy $"the entropy rate is {gap} off {expected}"))

[<Tests>]
let tests =
    testList
        "laws"
        [ for d in 1..3 do
              let states = Balances.states (gas d)

              Settings.tests
                  $"Navier-Stokes in {d}D"
                  [ yield! Laws.ofEquation (gas d) states
                    yield! List.map (isothermal d) [ Solvers.reference; Solvers.kernel ]
                    yield! DiscreteBalance.laws (InterfaceFlux.Default(gas d)) (gas d) states
                    yield! Laws.ofBoundary (GasBoundary.NoSlip(gas d, Array.create d 0.3)) (gas d) states ]
              |> if d = 3 then Settings.ifAll else id

          test "heat that flows uphill breaks the law of the diffusion" {
              let report = Settings.check (Laws.ofEquation (Reversed(gas 1)) (Balances.states (gas 1)))

              Expect.equal
                  (report.Failures |> List.map _.Law)
                  [ "the diffusion is linear, and dissipates entropy" ]
                  $"{report}"
          }

          test "a wall of your own holds, unless it lets the element's whole flux through" {
              let air = gas 1
              let mirror (u: Vec) (n: Vec) = air.Reflect(u, n).Value
              let atRest (v: Vec) (_: Vec) = vec [ v[0]; Real.Zero; v[2] ]

              let passes (flux: Vec -> Vec) =
                  let wall = Boundary.Of("mine", mirror, atRest, (fun sigma _ -> flux sigma))
                  (Settings.check (Laws.ofBoundary wall air (Balances.states air))).Passed

              Expect.isTrue (passes (fun sigma -> vec [ Real.Zero; sigma[1]; Real.Zero ])) "the adiabatic wall"
              Expect.isFalse (passes id) "the leaking one"
          } ]
