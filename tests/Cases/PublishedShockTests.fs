/// The classical shock problems in cases/, against published positions and values.
module Ecav.Tests.PublishedShockTests

open System
open Ecav
open Ecav.IO
open Expecto

/// The end of a run, as the primitive variables at a position.
type private Flow(name: string, settings: string list) =
    let problem = Case.Load(Files.inCheckout $"cases/{name}.toml", Array.ofList settings)
    let simulation = problem.Start()
    do simulation.AdvanceTo problem.EndTime
    let solution, equation = simulation.Snapshot(), problem.Discretisation.Equation
    do (simulation :> IDisposable).Dispose()

    let points =
        [| for block in problem.Discretisation.Blocks do
               let samples = solution.Sample(block, block.Element.VolumePoints, false)
               let states = Array.chunkBySize equation.Variables.Count samples.States
               yield! Array.zip (Array.chunkBySize equation.Dimension samples.Positions) states |]

    member _.Simulation = simulation
    member _.Densest = points |> Array.maxBy (fun (_, u) -> u[0])

    /// At the nearest volume point.
    member _.At([<ParamArray>] x: float[]) =
        let distance (y: float[], _) = Array.fold2 (fun sum a b -> sum + (a - b) * (a - b)) 0.0 x y
        equation.ToPrimitive(snd (Array.minBy distance points))

    /// The first value of s on the way from one to another at which the density at `path s` exceeds a level.
    member this.Front(path: float -> float[], from: float, towards: float, level: float) =
        Seq.init 400 (fun k -> from + (towards - from) * float k / 400.0)
        |> Seq.find (fun s -> this.At(path s).[0] > level)

let private expectNear (what: string) (expected: float) (tolerance: float) (actual: float) =
    Expect.isLessThan (abs (actual - expected)) tolerance $"{what} is {actual}, against {expected}"

[<Tests>]
let tests =
    testList
        "published shocks"
        [ test "the two blasts end as Woodward and Colella's (1984) figure 2 shows" {
              let flow = Flow("woodward-colella", [ "mesh.cells=[400]" ])
              let x, u = flow.Densest
              expectNear "the peak's place" 0.78 0.01 x[0]
              expectNear "its density" 6.45 0.4 u[0]
              expectNear "the left shock" 0.647 0.005 (flow.Front(Array.singleton, 0.5, 1.0, 3.5))
              expectNear "the right shock" 0.866 0.005 (flow.Front(Array.singleton, 1.0, 0.5, 0.55))
          }

          test "the double Mach reflection has Woodward and Colella's shocks, and rejects few steps" {
              // Their wedge starts at x = 1/6.
              let flow = Flow("double-mach", [ "mesh.cells=[48, 15]" ])

              expectNear
                  "the Mach stem's foot"
                  (2.78 - 1.0 / 6.0)
                  0.04
                  (flow.Front((fun x -> [| x; 0.0 |]), 3.2, 2.0, 4.7))

              expectNear "the incident shock" (4.8 / sqrt 3.0) 0.04 (flow.Front((fun x -> [| x; 0.8 |]), 3.2, 2.0, 4.7))
              expectNear "the reflected shock's top" 0.52 0.04 (flow.Front((fun y -> [| 1.3; y |]), 1.0, 0.0, 10.5))
              Expect.isLessThan (20L * flow.Simulation.StepsRejected) flow.Simulation.StepsAccepted "rejected steps"
          }

          test "the four shocks of Lax and Liu's (1998) configuration 3 are in their places" {
              let flow = Flow("riemann-2d", [ "mesh.cells=[30, 30]" ])

              // The plane shocks move at their Rankine-Hugoniot speeds.
              let place (ahead: float) (behind: float) = 0.8 - 0.8 * ahead * 1.206 / (behind - ahead)

              for path in [ (fun a b -> [| a; b |]); (fun a b -> [| b; a |]) ] do
                  expectNear
                      "the strong shock"
                      (place 0.5323 1.5)
                      0.02
                      (flow.Front((fun s -> path s 0.98), 0.0, 1.0, 1.0))

                  expectNear
                      "the weak shock"
                      (place 0.138 0.5323)
                      0.02
                      (flow.Front((fun s -> path s 0.02), 0.0, 1.0, 0.33))

              expectNear "the largest density" 1.75 0.1 (snd flow.Densest).[0]
          }

          test "the forward step has Woodward and Colella's shocks and Rayleigh's pitot pressure" {
              let flow = Flow("forward-step", [ "scheme.degree=2" ])
              expectNear "the bow shock" 0.3 0.03 (flow.Front((fun x -> [| x; 0.0 |]), 0.0, 0.6, 3.4))
              expectNear "the Mach stem" 0.6 0.05 (flow.Front((fun x -> [| x; 1.0 |]), 0.0, 1.0, 3.4))
              expectNear "the pressure in the corner" 12.06 0.25 (Array.last (flow.At(0.6, 0.0)))
          }
          |> Settings.ifAll ]
