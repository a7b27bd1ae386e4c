/// Shock tubes with default settings, judged as docs/shocks.md says.
module Ecav.Tests.Tubes

open System
open Ecav

type Tube =
    { Left: float[]
      Right: float[]
      End: float }

let private tube left right time =
    { Left = Array.ofList left
      Right = Array.ofList right
      End = time }

let sod = tube [ 1.0; 0.0; 1.0 ] [ 0.125; 0.0; 0.1 ] 0.2
let lax = tube [ 0.445; 0.698; 3.528 ] [ 0.5; 0.0; 0.571 ] 0.14
let blast = tube [ 1.0; 0.0; 1000.0 ] [ 1.0; 0.0; 0.01 ] 0.012
let weak = tube [ 1.0; 0.0; 1.0 ] [ 0.8; 0.0; 0.7 ] 0.25

/// Quirk's shock, which takes fifty steps to cross a cell.
let slow = tube [ 3.86; -0.81; 10.33 ] [ 1.0; -3.44; 1.0 ] 0.5

/// Toro's two shocks that collide. One of them is slow too.
let colliding = tube [ 5.99924; 19.5975; 460.894 ] [ 5.99242; -6.19633; 46.095 ] 0.03

type Outcome =
    { Error: float
      Variation: float
      Evaluations: int64 }

/// Positions and first variables at 20 points in each cell of a line.
let profile (solution: Solution) =
    let points = Array.init 20 (fun k -> [| (float k + 0.5) / 10.0 - 1.0 |])
    let samples = solution.Sample(solution.Discretisation.Blocks[0], points, false)

    samples.Positions,
    samples.States |> Array.chunkBySize solution.Discretisation.Equation.Variables.Count |> Array.map Array.head

let judge (exact: float -> float) (simulation: Simulation) =
    let x, values = profile (simulation.Snapshot())
    let expected, variation = Array.map exact x, Array.pairwise >> Array.sumBy (fun (a, b) -> abs (b - a: float))

    { Error = (x[1] - x[0]) * Array.sum (Array.map2 (fun a b -> abs (a - b)) values expected)
      Variation = variation values / variation expected
      Evaluations = simulation.RhsEvaluations }

let run (scheme: Scheme) (cells: int) (jump: float) (tube: Tube) =
    let euler, exact = Euler 1, ExactShocks.riemann 1.4 tube.Left tube.Right

    let initial =
        Func<float[], float, float[]>(fun x _ -> euler.FromPrimitive(if x[0] < jump then tube.Left else tube.Right))

    let line = Discretisation(euler, Problems.unitBox Shape.Line cells, scheme, Boundary.Fixed initial)
    use simulation = new Simulation(line, initial, null, 1)
    simulation.AdvanceTo tube.End
    judge (fun x -> exact ((x - jump) / tube.End)) simulation
