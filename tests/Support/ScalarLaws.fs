/// Scalar laws whose fluxes are not convex, and their entropy solutions by other means.
module Ecav.Tests.ScalarLaws

open System
open Ecav

/// With the entropy u²/2. `flux` and `potential` go by axis, and the second is an integral of the first.
let scalarLaw (dimension: int) (flux: Real -> Vec) (potential: Real -> Vec) (speed: Real -> Real) =
    { new Equation("scalar", dimension, [ "u" ]) with
        member _.Flux(u: Vec, n: Vec) = vec [ dot (flux u[0]) n ]
        member _.Entropy(u: Vec) = u[0] * u[0] / 2.0
        member _.EntropyFlux(u: Vec, n: Vec) = dot (u[0] * flux u[0] - potential u[0]) n
        member _.EntropyVariables(u: Vec) = u
        member _.ConservedVariables(v: Vec) = v
        member _.Potential(u: Vec, n: Vec) = dot (potential u[0]) n
        member _.WaveSpeed(u: Vec, _: Vec) = speed u[0] }

let cubic = scalarLaw 1 (fun u -> vec [ u ** 3.0 ]) (fun u -> vec [ u ** 4.0 / 4.0 ]) (fun u -> 3.0 * u * u)

/// With equal viscosities. Its speed is the largest between 0 and 1, as Lax and Friedrichs's flux needs.
let buckleyLeverett =
    let total (u: Real) = u * u + (1.0 - u) * (1.0 - u)
    scalarLaw 1 (fun u -> vec [ u * u / total u ]) (fun u -> vec [ u / 2.0 + log (total u) / 4.0 ]) (fun _ -> real 2.0)

/// Kurganov, Petrova and Popov (2007).
let rotating = scalarLaw 2 (fun u -> vec [ sin u; cos u ]) (fun u -> vec [ -cos u; sin u ]) (fun _ -> Real.One)

let rotatingStart (x: float[]) = if x[0] * x[0] + x[1] * x[1] < 1.0 then 3.5 * Math.PI else Math.PI / 4.0

/// Osher's (1984) formula for a Riemann problem in 1D, at x/t.
let osher (equation: Equation) (left: float) (right: float) : float -> float =
    let states = Array.init 4001 (fun k -> left + (right - left) * float k / 4000.0)
    let graph = states |> Array.map (fun u -> u, equation.Flux([| u |], [| 1.0 |]).[0])
    fun speed -> graph |> Array.minBy (fun (u, f) -> (f - speed * u) * (right - left)) |> fst

/// Godunov's flux for sin(u + phase), whose values `f` are known: its extremum between the two states.
let private godunov (phase: float) (u: float[]) (f: float[]) (left: int) (right: int) =
    let sign = if u[left] < u[right] then -1.0 else 1.0
    let turns (k: int) = floor ((u[k] + phase - sign * Math.PI / 2.0) / Math.Tau)
    if turns left <> turns right then sign else sign * max (sign * f[left]) (sign * f[right])

/// The rotating wave on [-2.5, 2.5]² at t = 1, by a monotone scheme, which converges to the entropy solution.
let rotatingByVolumes (cells: int) : float[] -> float =
    let h, steps = 5.0 / float cells, 3 * cells / 10
    let start k = rotatingStart [| (float (k % cells) + 0.5) * h - 2.5; (float (k / cells) + 0.5) * h - 2.5 |]
    let u = Array.init (cells * cells) start

    for _ in 1..steps do
        let old, f, g = Array.copy u, Array.map sin u, Array.map cos u

        for k in cells .. u.Length - cells - 1 do
            let alongX = godunov 0.0 old f k (k + 1) - godunov 0.0 old f (k - 1) k
            let alongY = godunov (Math.PI / 2.0) old g k (k + cells) - godunov (Math.PI / 2.0) old g (k - cells) k
            u[k] <- old[k] - (alongX + alongY) / (h * float steps)

    fun x -> u[int ((x[0] + 2.5) / h) + cells * int ((x[1] + 2.5) / h)]
