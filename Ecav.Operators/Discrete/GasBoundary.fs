namespace Ecav

open System
open Ecav.Fields

/// Boundaries for the Euler and Navier-Stokes equations. A temperature is given as RT, which is p/ρ.
[<AbstractClass; Sealed>]
type GasBoundary =
    // Each passes its values to the kernel as a prescribed state, which has room for a number, a vector and a number.

    static member private Prescribing(values: float[]) = Func<float[], float, float[]>(fun _ _ -> values)

    static member private Positive(value: float, name: string) =
        if value > 0.0 && Double.IsFinite value then value else invalidArg name "It must be positive."

    static member private Checked(gas: Euler, vector: float[], name: string) =
        if vector.Length = gas.Dimension && Array.forall Double.IsFinite vector then
            vector
        else
            invalidArg name $"It needs {gas.Dimension} finite components."

    /// After Chan, Lin and Warburton (2022). The entropy that enters is the heat over the wall's temperature.
    static member internal NoSlip(gas: Euler, values: Func<float[], float, float[]>, isothermal: bool) : Boundary =
        let d, last = gas.Dimension, gas.Dimension + 1

        // The wall stays where it is, so only its velocity along itself counts.
        let trace (equation: Equation) (at: Point) =
            let v, given = equation.EntropyVariables at[faceState], at[outerState].[1..d]
            let coldness = if isothermal then 1.0 / at[outerState].[last] else -v[last]
            vec [ v[0]; yield! coldness * (given - dot given at.Normal * at.Normal); -coldness ]

        let passing (_: Equation) (at: Point) (sigma: Vec) =
            let v = at[boundaryEntropy]

            vec
                [ Real.Zero
                  yield! sigma[1..d]
                  (if isothermal then sigma[last] else -(dot v[1..d] sigma[1..d]) / v[last]) ]

        Boundary(
            (if isothermal then "Isothermal" else "Adiabatic"),
            State = values,
            Outer = Boundary.Wall.Outer,
            Trace = trace,
            Passing = passing,
            IsClosed = not isothermal
        )

    /// An adiabatic wall at rest, to which the gas sticks.
    static member NoSlip(gas: Euler) : Boundary = GasBoundary.NoSlip(gas, Array.zeroCreate gas.Dimension)

    /// An adiabatic wall that slides along itself.
    static member NoSlip(gas: Euler, velocity: float[]) : Boundary =
        let values = [| 1.0; yield! GasBoundary.Checked(gas, velocity, nameof velocity); 1.0 |]
        GasBoundary.NoSlip(gas, GasBoundary.Prescribing values, false)

    /// An isothermal wall.
    static member NoSlip(gas: Euler, velocity: float[], temperature: float) : Boundary =
        let given = GasBoundary.Checked(gas, velocity, nameof velocity)
        let values = [| 1.0; yield! given; GasBoundary.Positive(temperature, nameof temperature) |]
        GasBoundary.NoSlip(gas, GasBoundary.Prescribing values, true)

    /// A subsonic inlet from a reservoir, along the normal.
    static member Total(gas: Euler, pressure: float, temperature: float) : Boundary =
        GasBoundary.Total(gas, pressure, temperature, Array.zeroCreate gas.Dimension)

    /// The same along a direction. The wave that leaves keeps its Riemann invariant.
    static member Total(gas: Euler, pressure: float, temperature: float, direction: float[]) : Boundary =
        let d, k = gas.Dimension, (gas.Gamma - 1.0) / 2.0

        let outer (_: Equation) (at: Point) =
            let inside, n, given = gas.Gas at[faceState], at.Normal, at[outerState]
            let along = select (dot given[1..d] given[1..d] .> 0.0) given[1..d] -n
            let unit = along / sqrt (dot along along)

            // c² + k V² = c₀², where c = k (q·n + c/k inside + V cos α).
            let c, cosine = inside.SoundSpeed + k * dot inside.Velocity n, -(dot unit n)
            let a, b, gap = k * (k * cosine * cosine + 1.0), k * c * cosine, gas.Gamma * given[d + 1] - c * c
            let sonic = sqrt (gas.Gamma * given[d + 1] / (1.0 + k))
            let speed = smaller sonic (larger Real.Zero ((sqrt (larger Real.Zero (b * b + a * gap)) - b) / a))
            let theta = given[d + 1] - k / gas.Gamma * speed * speed
            let p = given[0] * (theta / given[d + 1]) ** (gas.Gamma / (gas.Gamma - 1.0))
            gas.FromPrimitive(vec [ p / theta; yield! speed * unit; p ])

        let values =
            [| GasBoundary.Positive(pressure, nameof pressure)
               yield! GasBoundary.Checked(gas, direction, nameof direction)
               GasBoundary.Positive(temperature, nameof temperature) |]

        Boundary("Total", State = GasBoundary.Prescribing values, Outer = Some outer)

    /// An outlet into a given pressure. Supersonic flow ignores it, unless it is high enough to push a shock in.
    static member Pressure(gas: Euler, pressure: float) : Boundary =
        let outer (_: Equation) (at: Point) =
            let n, p, own = at.Normal, at[outerState].[0], gas.Gas at[faceState]

            // Gas that flows back must not take its state from the trace, as at an outflow.
            let entering = larger Real.Zero (smaller Real.One (-20.0 * dot own.Velocity n / own.SoundSpeed))
            let inside = gas.Gas(at[faceState] + entering * (at[mean] - at[faceState]))
            let rho = inside.Density * (p / inside.Pressure) ** (1.0 / gas.Gamma)
            let gain = 2.0 / (gas.Gamma - 1.0) * (inside.SoundSpeed - sqrt (gas.Gamma * p / rho))
            let expanded = gas.FromPrimitive(vec [ rho; yield! inside.Velocity + gain * n; p ])

            // A pressure above that behind a standing shock pushes into supersonic flow too.
            let mach = dot own.Velocity n / own.SoundSpeed
            let behindShock = own.Pressure * (1.0 + 2.0 * gas.Gamma / (gas.Gamma + 1.0) * (mach * mach - 1.0))
            select ((mach .< 1.0) .|| (p .> behindShock)) expanded at[faceState]

        let values = Array.create (gas.Dimension + 2) (GasBoundary.Positive(pressure, nameof pressure))
        Boundary("Pressure", State = GasBoundary.Prescribing values, Outer = Some outer)
