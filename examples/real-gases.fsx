// Two gases that are not ideal. Neither has a formula for u(v), so Ecav finds it by Newton's method.
#load "../Ecav.fsx"

open Ecav
open Ecav.Properties

/// A gas in 1D, from its specific entropy s as a function of the density and the internal energy. All else follows.
type RealGas(name: string, s: Real -> Real -> Real, limits: Real -> Real -> (string * Real) list) =
    inherit Equation(name, 1, [ "rho"; "rho_u"; "E" ])

    let thermal (u: Vec) = vec [ u[0]; u[2] / u[0] - 0.5 * (u[1] / u[0]) ** 2 ]
    let slope (f: Vec -> Real) (w: Vec) (along: Real list) = (derivative (fun x -> vec [ f x ]) w (vec along)).[0]
    let entropy (w: Vec) = s w[0] w[1]

    /// From T ds = de - p/ρ² dρ.
    let pressure (w: Vec) =
        -(w[0] ** 2) * slope entropy w [ Real.One; Real.Zero ] / slope entropy w [ Real.Zero; Real.One ]

    let soundSpeed (w: Vec) = sqrt (slope pressure w [ Real.One; pressure w / w[0] ** 2 ])

    override _.Flux(u: Vec, n: Vec) =
        let q, p = u[1] / u[0], pressure (thermal u)
        n[0] * vec [ u[1]; q * u[1] + p; q * (u[2] + p) ]

    override _.Entropy(u: Vec) = -u[0] * entropy (thermal u)
    override _.EntropyFlux(u: Vec, n: Vec) = -u[1] * n[0] * entropy (thermal u)
    override _.WaveSpeed(u: Vec, _: Vec) = abs (u[1] / u[0]) + soundSpeed (thermal u)
    override _.Positive(u: Vec) = limits u[0] (thermal u).[1]
    override _.PrimitiveNames = [| "rho"; "u"; "e" |]
    override _.ToPrimitive(u: Vec) = vec [ u[0]; u[1] / u[0]; (thermal u).[1] ]
    override _.FromPrimitive(w: Vec) = w[0] * vec [ Real.One; w[1]; w[2] + 0.5 * w[1] ** 2 ]

/// p = ρT/(1 - bρ) - aρ² and e = 2.5 T - aρ, with a = 1 and b = 0.2. Its critical temperature is 1.48.
let vanDerWaals =
    RealGas(
        "van der Waals gas",
        (fun rho e -> 2.5 * log (e + rho) + log (1.0 / rho - 0.2)),
        fun rho e -> [ "density", rho; "free volume", 1.0 - 0.2 * rho; "temperature", e + rho ]
    )

/// p = ρT, with a heat capacity 2.5 + 0.2 T that grows with the temperature.
let thermallyPerfect =
    let temperature (e: Real) = 2.0 * e / (2.5 + sqrt (6.25 + 0.4 * e))

    RealGas(
        "thermally perfect gas",
        (fun rho e -> 2.5 * log (temperature e) + 0.2 * temperature e - log rho),
        fun rho e -> [ "density", rho; "energy", e ]
    )

// At ρ = 1 and T = 3, with the speeds of sound from the textbook formulas.
for gas, e, c in [ vanDerWaals, 6.5, sqrt (1.4 * 3.0 / 0.64 - 2.0); thermallyPerfect, 8.4, sqrt (4.1 / 3.1 * 3.0) ] do
    let states =
        States.ofPrimitive gas [ States.positive 1e-2 3.0; States.signed 1e-3 3.0; States.positive 6.0 100.0 ]

    Laws.all gas states |> Laws.check |> printfn "%A"

    let rest = gas.FromPrimitive [| 1.0; 0.0; e |]
    let work = gas.Flux(rest, [| 1.0 |]).[1]

    let sound (x: float[]) (t: float) =
        let wave = 1e-5 * sin (2.0 * System.Math.PI * (x[0] - c * t))
        gas.FromPrimitive [| 1.0 + wave; c * wave; e + work * wave |]

    let tube = Mesh.Box(Shape.Line, [| 0.0 |], [| 1.0 |], [| 16 |]).WithPeriodicAxis 0
    let solution = Simulation.Solve(Discretisation(gas, tube, Scheme 3), sound, 1.0)
    printfn "%s: a sound wave errs by %.1e of its amplitude" gas.Name ((solution.L2Error sound).Relative / 1e-5)
