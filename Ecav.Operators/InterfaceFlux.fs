namespace Ecav

open System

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

    /// The same flux of an equation with other values of its fields, if it knows how it was made.
    member val private Remake: (Equation -> InterfaceFlux) option = None with get, set

    member internal this.For(local: Equation) : InterfaceFlux =
        match this.Remake with
        | Some remake when not local.Fields.IsEmpty -> remake local
        | _ -> this

    member internal _.IsLaxFriedrichs: bool = name = "local Lax-Friedrichs"
    member private this.Text = this.ToString()
    override _.ToString() = name

    /// The HLLC approximate Riemann solver, which keeps contacts sharp.
    static member Hllc(euler: Euler) : InterfaceFlux =
        InterfaceFlux("HLLC", EntropyClaim.Stable, fun left right n -> euler.Hllc(left, right, n))

    /// The mean flux, with dissipation at the larger wave speed of the two states.
    static member LocalLaxFriedrichs(equation: Equation) : InterfaceFlux =
        let flux (left: Vec) (right: Vec) (n: Vec) =
            let speed = larger (equation.WaveSpeed(left, n)) (equation.WaveSpeed(right, n))
            0.5 * (equation.Flux(left, n) + equation.Flux(right, n) - speed * (right - left))

        InterfaceFlux("local Lax-Friedrichs", EntropyClaim.Stable, flux, Remake = Some InterfaceFlux.LocalLaxFriedrichs)

    /// The equation's ConservativeFlux: Tadmor's for Burgers and Ranocha's for Euler.
    static member EntropyConservative(equation: Equation) : InterfaceFlux =
        if not equation.HasConservativeFlux then
            invalidArg (nameof equation) ("No entropy-conservative flux is built in for " + equation.Name + ".")

        let flux left right n = equation.ConservativeFlux(left, right, n).Value

        InterfaceFlux(
            "entropy conservative",
            EntropyClaim.Conservative,
            flux,
            Remake = Some InterfaceFlux.EntropyConservative
        )

    static member internal RiemannSolvers(equation: Equation) : InterfaceFlux list =
        [ for i, (name, flux) in List.indexed equation.RiemannSolvers ->
              let remake (local: Equation) = InterfaceFlux.RiemannSolvers local |> List.item i
              InterfaceFlux(name, EntropyClaim.Stable, flux, Remake = Some remake) ]

    /// The equation's first Riemann solver, which for Euler is HLLC, or else local Lax-Friedrichs.
    static member Default(equation: Equation) : InterfaceFlux =
        match InterfaceFlux.RiemannSolvers equation with
        | first :: _ -> first
        | [] -> InterfaceFlux.LocalLaxFriedrichs equation
