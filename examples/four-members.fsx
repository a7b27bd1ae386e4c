// The Euler equations from four members. Ecav derives the entropy variables, their inverse and the potential.
#load "../Ecav.fsx"

open Ecav
open Ecav.Properties

type Gas(gamma: float) =
    inherit Equation("gas", 2, [ "rho"; "rho_u"; "rho_v"; "E" ])

    let velocity (u: Vec) = u[1..2] / u[0]
    let pressure (u: Vec) = (gamma - 1.0) * (u[3] - 0.5 * dot u[1..2] (velocity u))

    override _.Flux(u: Vec, n: Vec) =
        let w = dot (velocity u) n
        vec [ dot u[1..2] n; yield! w * u[1..2] + pressure u * n; w * (u[3] + pressure u) ]

    override _.Entropy(u: Vec) = u[0] * (gamma * log u[0] - log (pressure u)) / (gamma - 1.0)
    override this.EntropyFlux(u: Vec, n: Vec) = this.Entropy u * dot (velocity u) n
    override _.WaveSpeed(u: Vec, n: Vec) = abs (dot (velocity u) n) + sqrt (gamma * pressure u / u[0])

let momentum = States.signed 1e-3 1.0

let states =
    States.ofPrimitive (Gas 1.4) [ States.positive 0.5 10.0; momentum; momentum; States.positive 2.5 1e3 ]

Laws.all (Gas 1.4) states |> Laws.check |> printfn "%A"
