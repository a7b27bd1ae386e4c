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

[<Tests>]
let tests =
    testList
        "laws"
        [ for d in 1..3 do
              let states = Balances.states (gas d)

              Settings.tests
                  $"Navier-Stokes in {d}D"
                  [ yield! Laws.ofEquation (gas d) states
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
