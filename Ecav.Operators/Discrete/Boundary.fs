namespace Ecav

open System

module private OuterStates =
    let behindWall (equation: Equation) (at: Point) =
        match equation.Reflect(at[Fields.faceState], at.Normal) with
        | Some image -> image
        | None -> raise (ArgumentException $"{equation.Name} has no walls. Use an outflow or a given state.")

    /// The part of v that the mirror keeps, and the part of σ·n that it reverses. Reflect is linear.
    let traceOnWall (equation: Equation) (at: Point) =
        0.5 * (equation.EntropyVariables at[Fields.faceState] + equation.EntropyVariables(behindWall equation at))

    let throughWall (equation: Equation) (at: Point) (sigma: Vec) =
        0.5 * (sigma - derivative (fun u -> equation.Reflect(u, at.Normal).Value) at[Fields.faceState] sigma)

    let traceOfGiven (equation: Equation) (at: Point) = equation.EntropyVariables at[Fields.outerState]

    /// A wave that enters must not take its value from the trace: the polynomial would extrapolate itself and grow
    /// without bound. So would the mean of the face states, if more slowly. It takes the mean over the volume.
    let beyondOutflow (equation: Equation) (at: Point) =
        let inside, n = at[Fields.faceState], at.Normal

        // The flux Jacobian's Rayleigh quotient at u: q·n for a gas, and f'(u) for a scalar.
        let dual = derivative (fun u -> equation.EntropyVariables u) inside inside
        let carried = dot dual (derivative (fun u -> equation.Flux(u, n)) inside inside)
        let fastest = dot dual inside * equation.WaveSpeed(inside, n)

        // The slowest wave lies as far below that speed as the fastest lies above it. The ramp keeps this continuous.
        let entering = 10.0 * (fastest - 2.0 * carried) / larger fastest (real 1e-300)
        inside + larger Real.Zero (smaller entering Real.One) * (at[Fields.mean] - inside)

/// The state outside a boundary face. The interface flux imposes it.
[<Sealed>]
type Boundary internal (name: string) =
    /// A state that is a function of position and time, or null.
    member val internal State: Func<float[], float, float[]> = null with get, set

    /// Whether that function changes in time.
    member val internal IsUnsteady = false with get, set

    /// The outer state from the fields at a face point, among them any prescribed state. None leaves that as it is.
    member val internal Outer: (Equation -> Point -> Vec) option = None with get, set

    /// Whether it lets no entropy in.
    member val internal IsClosed = false with get, set

    /// With diffusion: v̂, from the fields that Outer has. The default is v(ũ), so that the gradient sees no jump.
    member val internal Trace: Equation -> Point -> Vec =
        (fun equation at -> equation.EntropyVariables at[Fields.faceState]) with get, set

    /// With diffusion: σ̂·n, from the element's own σ·n. It is linear in that. The default is that nothing passes.
    member val internal Passing: Equation -> Point -> Vec -> Vec = (fun _ _ sigma -> 0.0 * sigma) with get, set

    /// The outer state as a term, and v̂ with it if the equation diffuses. Null if there is nothing to do.
    member internal this.Term(equation: Equation) : Term =
        let define (local: Equation) (at: Point) =
            at.Set(
                Fields.boundaryState,
                this.Outer |> Option.fold (fun _ outer -> outer local at) at[Fields.outerState]
            )

            if equation.Diffuses then
                at.Set(Fields.imposedEntropy, this.Trace local at)

        if this.Outer.IsSome || equation.Diffuses then
            Term.Of(equation, name, Stage.Boundary, define)
        else
            null

    member internal this.FluxTerm(equation: Equation) : Term =
        Term.Of(
            equation,
            name,
            Stage.BoundaryFlux,
            fun local at ->
                let own = at[Fields.viscousOutflow] + at.SurfaceWeight * Diffusion.penalty local at
                at.Set(Fields.imposedOutflow, this.Passing local at own)
        )

    override _.ToString() = name

    /// A slip wall or a plane of symmetry: the mirror image of the state inside.
    static member val Wall: Boundary =
        Boundary(
            "Wall",
            Outer = Some OuterStates.behindWall,
            Trace = OuterStates.traceOnWall,
            Passing = OuterStates.throughWall,
            IsClosed = true
        )

    /// The state inside, which is exact where the flow leaves faster than any wave. Waves that enter bring the
    /// element's mean state.
    static member val Outflow: Boundary = Boundary("Outflow", Outer = Some OuterStates.beyondOutflow)

    /// A host's, which shows no jump.
    static member val internal Unknown = Boundary("Unknown", Outer = Some(fun _ at -> at[Fields.faceState]))

    /// The conserved variables as a function of position and time. It is called from one thread at a time, and may
    /// return the same array each time.
    static member Given(state: Func<float[], float, float[]>) : Boundary =
        ArgumentNullException.ThrowIfNull state
        Boundary("Given", State = state, IsUnsteady = true, Trace = OuterStates.traceOfGiven, Passing = (fun _ _ -> id))

    /// As Given, but evaluated once, at time 0.
    static member Fixed(state: Func<float[], float, float[]>) : Boundary =
        ArgumentNullException.ThrowIfNull state
        Boundary("Fixed", State = state, Trace = OuterStates.traceOfGiven, Passing = (fun _ _ -> id))

    /// A free stream far from a body. The interface flux lets waves out, and no diffusive flux passes.
    static member FarField(state: Func<float[], float, float[]>) : Boundary =
        ArgumentNullException.ThrowIfNull state
        Boundary("FarField", State = state, IsUnsteady = true)

    /// A boundary of your own, from the outer state as a function of the inner one and the outward unit normal. No
    /// diffusive flux passes it.
    static member Of(name: string, outer: Func<Vec, Vec, Vec>) : Boundary =
        ArgumentNullException.ThrowIfNull outer
        Boundary(name, Outer = Some(fun _ at -> outer.Invoke(at[Fields.faceState], at.Normal)))

    /// The same for an equation that diffuses. `trace` gives the entropy variables on the boundary, from those inside
    /// and the normal. `flux` gives the diffusive flux along the normal, from the element's own and the normal.
    static member Of
        (name: string, outer: Func<Vec, Vec, Vec>, trace: Func<Vec, Vec, Vec>, flux: Func<Vec, Vec, Vec>)
        : Boundary =
        let boundary = Boundary.Of(name, outer)
        boundary.Trace <- fun equation at -> trace.Invoke(equation.EntropyVariables at[Fields.faceState], at.Normal)
        boundary.Passing <- fun _ at sigma -> flux.Invoke(sigma, at.Normal)
        boundary
