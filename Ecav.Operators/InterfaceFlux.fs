namespace Ecav

open System

module internal Fluxes =
    let private selectVec (condition: Condition) (a: Vec) (b: Vec) = vec (Seq.map2 (select condition) a b)

    let localLaxFriedrichs (equation: Equation) (left: Vec) (right: Vec) (n: Vec) =
        let speed = larger (equation.WaveSpeed(left, n)) (equation.WaveSpeed(right, n))
        0.5 * (equation.Flux(left, n) + equation.Flux(right, n) - speed * (right - left))

    /// Toro, Spruce and Speares (1994), with Einfeldt's wave speeds from Roe averages.
    let hllc (euler: Euler) (left: Vec) (right: Vec) (n: Vec) =
        let l, r = euler.Gas left, euler.Gas right
        let wl, wr = dot l.Velocity n, dot r.Velocity n

        let share = 1.0 / (1.0 + sqrt (r.Density / l.Density))
        let q = r.Velocity + share * (l.Velocity - r.Velocity)
        let enthalpy = r.Enthalpy + share * (l.Enthalpy - r.Enthalpy)
        let c = sqrt ((euler.HeatRatio - 1.0) * (enthalpy - 0.5 * dot q q))
        let sl = smaller (wl - l.SoundSpeed) (dot q n - c)
        let sr = larger (wr + r.SoundSpeed) (dot q n + c)
        let ml, mr = l.Density * (sl - wl), r.Density * (sr - wr)
        let contact = (r.Pressure - l.Pressure + ml * wl - mr * wr) / (ml - mr)

        // Only the side of the contact that covers the face matters, so pick it before working out its star state.
        let onRight = contact .< 0.0
        let pick = select onRight
        let u, s, m = selectVec onRight right left, pick sr sl, pick mr ml
        let g = euler.Gas u
        let slip = contact - pick wr wl
        let density = m / (s - contact)

        let star =
            vec
                [ density
                  yield! density * (g.Velocity + slip * n)
                  density * (g.Energy / g.Density + slip * contact) + slip * g.Pressure / (s - contact) ]

        let subsonicSpeed = pick (larger s Real.Zero) (smaller s Real.Zero)
        euler.Flux(u, n) + subsonicSpeed * (star - u)

    /// Tadmor (1987).
    let conservativeBurgers (left: Vec) (right: Vec) (n: Vec) =
        let a, b = left[0], right[0]
        vec [ (a * a + a * b + b * b) / 6.0 * Seq.sum n ]

    /// (b - a)/ln(b/a), by its series where that would cancel (Ismail and Roe 2009).
    let private logarithmicMean (a: Real) (b: Real) =
        let z = ((b - a) / (b + a)) ** 2.0
        let series = List.foldBack (fun k sum -> 2.0 / float k + z * sum) [ 1..2..15 ] Real.Zero
        select (z .< 0.01) ((a + b) / series) ((b - a) / log (b / a))

    /// Ranocha (2018). It also preserves kinetic energy and pressure equilibria.
    let conservativeEuler (euler: Euler) (left: Vec) (right: Vec) (n: Vec) =
        let l, r = euler.Gas left, euler.Gas right
        let wl, wr = dot l.Velocity n, dot r.Velocity n
        let mass = logarithmicMean l.Density r.Density * 0.5 * (wl + wr)
        let beta = logarithmicMean (l.Density / l.Pressure) (r.Density / r.Pressure)
        let specificEnergy = 0.5 * dot l.Velocity r.Velocity + 1.0 / ((euler.HeatRatio - 1.0) * beta)

        vec
            [ mass
              yield! 0.5 * (mass * (l.Velocity + r.Velocity) + (l.Pressure + r.Pressure) * n)
              mass * specificEnergy + 0.5 * (l.Pressure * wr + r.Pressure * wl) ]

/// What an interface flux promises about the entropy that it produces.
type EntropyClaim =
    /// It produces none and removes none.
    | Conservative = 0
    /// It never produces any.
    | Stable = 1

/// A numerical flux f*(left, right, n), where the unit vector n points from left to right.
[<Sealed; AllowNullLiteral; StructuredFormatDisplay("{Text}")>]
type InterfaceFlux(name: string, claim: EntropyClaim, flux: Func<Vec, Vec, Vec, Vec>) =
    member _.Name: string = name
    member _.Claim: EntropyClaim = claim
    member _.Evaluate(left: Vec, right: Vec, n: Vec) : Vec = flux.Invoke(left, right, n)

    member this.Evaluate(left: float[], right: float[], n: float[]) : float[] =
        if left.Length <> right.Length then
            raise (ArgumentException $"The two states have the lengths {left.Length} and {right.Length}.")

        match this.Evaluate(Vec.Of left, Vec.Of right, Vec.Of n).ToArray() with
        | result when result.Length = left.Length -> result
        | result -> raise (ArgumentException $"A state of this flux has length {result.Length}, not {left.Length}.")

    member private this.Text = this.ToString()
    override _.ToString() = name

    /// The HLLC approximate Riemann solver, which keeps contacts sharp.
    static member Hllc(euler: Euler) : InterfaceFlux = InterfaceFlux("HLLC", EntropyClaim.Stable, Fluxes.hllc euler)

    /// The mean flux, with dissipation at the larger wave speed of the two states.
    static member LocalLaxFriedrichs(equation: Equation) : InterfaceFlux =
        InterfaceFlux("local Lax-Friedrichs", EntropyClaim.Stable, Fluxes.localLaxFriedrichs equation)

    /// Tadmor's flux for Burgers and Ranocha's for Euler.
    static member EntropyConservative(equation: Equation) : InterfaceFlux =
        let flux =
            match equation with
            | :? Euler as euler -> Fluxes.conservativeEuler euler
            | :? Burgers -> Fluxes.conservativeBurgers
            | _ -> invalidArg (nameof equation) ("No entropy-conservative flux is built in for " + equation.Name + ".")

        InterfaceFlux("entropy conservative", EntropyClaim.Conservative, flux)

    /// HLLC for Euler, local Lax-Friedrichs for any other equation.
    static member Default(equation: Equation) : InterfaceFlux =
        match equation with
        | :? Euler as euler -> InterfaceFlux.Hllc euler
        | _ -> InterfaceFlux.LocalLaxFriedrichs equation
