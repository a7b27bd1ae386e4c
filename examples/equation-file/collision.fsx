// The flow of collision.toml, from a script.
#load "../../Ecav.fsx"

open Ecav
open Ecav.IO

let gas = EquationFile.Load(__SOURCE_DIRECTORY__ + "/isothermal-gas.toml", struct ("c", 2.0))

let exact (x: float[]) (t: float) =
    if abs (x[0] - 0.5) < t then
        [| 4.0; 0.0; 0.0 |]
    else
        [| 1.0; 3.0 * float (sign (0.5 - x[0])); 0.0 |]

let strip = Mesh.Box(Shape.Quad, [| 0.0; 0.0 |], [| 1.0; 0.1 |], [| 40; 3 |]).WithPeriodicAxis 1
let solution = Simulation.Solve(Discretisation(gas, strip, Scheme 3, Boundary.Fixed exact), exact, 0.2)
printfn "relative error %.3f" (solution.L2Error exact).Relative
