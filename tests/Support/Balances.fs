/// Equations with sources, fields and products, and states for them.
module Ecav.Tests.Balances

open System
open Ecav
open Ecav.Properties

/// Only the four members that an equation needs, and what input and output use.
type FourMembers(whole: Equation) =
    inherit Equation("four members", whole.Dimension, whole.Variables)

    override _.Flux(u: Vec, n: Vec) = whole.Flux(u, n)
    override _.Entropy(u: Vec) = whole.Entropy u
    override _.EntropyFlux(u: Vec, n: Vec) = whole.EntropyFlux(u, n)
    override _.WaveSpeed(u: Vec, n: Vec) = whole.WaveSpeed(u, n)
    override _.Positive(u: Vec) = whole.Positive u
    override _.PrimitiveNames = whole.PrimitiveNames
    override _.ToPrimitive(u: Vec) = whole.ToPrimitive u
    override _.FromPrimitive(primitive: Vec) = whole.FromPrimitive primitive

/// Periodic in the unit box.
let bed (x: float[]) = 0.2 + 0.1 * (x |> Array.fold (fun product xi -> product * sin (2.0 * Math.PI * xi + 0.4)) 1.0)

let water (dimension: int) = ShallowWater(dimension, 9.81, bed)
let plasma (dimension: int) = Mhd(dimension, 5.0 / 3.0, 1.5)
let atmosphere (dimension: int) = Gravity(Euler dimension, Array.take dimension [| 0.5; -2.0; 1.0 |])

/// Wide ranges for any of those.
let states (equation: Equation) =
    States.ofPrimitive
        equation
        [ for name in equation.PrimitiveNames ->
              if List.contains name [ "rho"; "p"; "h" ] then States.positive 1e-2 1e2 else States.signed 1e-3 10.0 ]

/// Water that is pushed by a wind that changes in space and time.
type Windy(inner: Equation) =
    inherit Extension(inner)

    override _.Around(other: Equation) = Windy other
    override _.SteadyStates(_: Vec, _: Vec) = []
    override _.Source(u: Vec, x: Vec, t: Real) = Some(vec [ Real.Zero; yield! (t * u[0]) * x - u[1..] ])
