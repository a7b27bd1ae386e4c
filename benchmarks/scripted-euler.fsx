// Times Euler as a user would write it in a script against the built-in one: dotnet fsi benchmarks/scripted-euler.fsx
#load "../Ecav.fsx"

open Ecav

type Scripted(gamma: float) =
    inherit Equation("scripted Euler", 2, [ "rho"; "rho_u"; "rho_v"; "E" ])

    let primitive (u: Vec) =
        let q = u[1..2] / u[0]
        u[0], q, (gamma - 1.0) * (u[3] - 0.5 * u[0] * dot q q)

    override _.Flux(u: Vec, n: Vec) =
        let _, q, p = primitive u
        dot q n * u + p * vec [ real 0.0; yield! n; dot q n ]

    override _.Entropy(u: Vec) =
        let rho, _, p = primitive u
        -rho * (log p - gamma * log rho) / (gamma - 1.0)

    override this.EntropyFlux(u: Vec, n: Vec) = this.Entropy u * dot u[1..2] n / u[0]

    override _.EntropyVariables(u: Vec) =
        let rho, q, p = primitive u

        vec
            [ (gamma - log p + gamma * log rho) / (gamma - 1.0) - 0.5 * rho * dot q q / p
              yield! rho / p * q
              -rho / p ]

    override _.ConservedVariables(v: Vec) =
        let q = v[1..2] / -v[3]
        let s = gamma - (gamma - 1.0) * (v[0] - 0.5 * v[3] * dot q q)
        let rho = exp (-(s + log -v[3]) / (gamma - 1.0))
        rho * vec [ real 1.0; yield! q; 0.5 * dot q q - 1.0 / (gamma - 1.0) / v[3] ]

    override _.Potential(u: Vec, n: Vec) = dot u[1..2] n

    override _.WaveSpeed(u: Vec, n: Vec) =
        let rho, q, p = primitive u
        abs (dot q n) + sqrt (gamma * p / rho)

    override _.DuDv(u: Vec, w: Vec) =
        let rho, q, p = primitive u
        let h = (u[3] + p) / rho
        let energy = u[3] * w[0] + rho * h * (dot q w[1..2] + h * w[3]) - gamma / (gamma - 1.0) * p * p / rho * w[3]
        vec [ dot u w; yield! dot u w * q + p * (w[1..2] + w[3] * q); energy ]

    override _.EntropyScale(u: Vec) = u[0]

let mesh =
    Mesh.Box(Shape.Triangle, [| -1.0; -1.0 |], [| 1.0; 1.0 |], [| 64; 64 |]).WithPeriodicAxis(0).WithPeriodicAxis(1)

let wave (x: float[]) _ =
    [| 1.0 + 0.5 * sin (9.0 * System.Math.PI * x[0]); 0.3 * cos (5.0 * System.Math.PI * x[1]); 0.2; 3.0 |]

let start (equation: Equation) =
    let scheme = Scheme(3, Flux = InterfaceFlux.LocalLaxFriedrichs equation, Limiter = Limiter.Positivity)
    new Simulation(Discretisation(equation, mesh, scheme), wave, TimeStepping(FixedStep = 1e-5), 1)

let builtIn, scripted = start (Euler 2), start (Scripted 1.4)

let secondsOfAStep (simulation: Simulation) =
    let before = simulation.RhsSeconds
    simulation.Step 1.0
    simulation.RhsSeconds - before

let ratios = Array.init 101 (fun _ -> secondsOfAStep scripted / secondsOfAStep builtIn) |> Array.sort
printfn "scripted over built-in: %.2f (quartiles %.2f and %.2f)" ratios[50] ratios[25] ratios[75]
printfn "the entropies differ by %.1e" (abs (scripted.Diagnostics.Entropy - builtIn.Diagnostics.Entropy))
