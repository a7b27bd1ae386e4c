namespace Ecav

open System

module private OuterStates =
    let behindWall (equation: Equation) (at: Point) =
        match equation.Reflect(at[Fields.faceState], at.Normal) with
        | Some image -> image
        | None -> raise (ArgumentException $"{equation.Name} has no walls. Use an outflow or a given state.")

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

    /// The outer state as a term, or null.
    member internal this.Term(equation: Equation) : Term =
        match this.Outer with
        | Some outer ->
            Term.Of(equation, name, Stage.Boundary, (fun local at -> at.Set(Fields.boundaryState, outer local at)))
        | None -> null

    override _.ToString() = name

    /// A slip wall: the mirror image of the state inside.
    static member val Wall: Boundary = Boundary("Wall", Outer = Some OuterStates.behindWall, IsClosed = true)

    /// The state inside, which is exact where the flow leaves faster than any wave. Waves that enter bring the
    /// element's mean state.
    static member val Outflow: Boundary = Boundary("Outflow", Outer = Some OuterStates.beyondOutflow)

    /// A host's, which shows no jump.
    static member val internal Unknown = Boundary("Unknown", Outer = Some(fun _ at -> at[Fields.faceState]))

    /// The conserved variables as a function of position and time. It is called from one thread at a time, and may
    /// return the same array each time.
    static member Given(state: Func<float[], float, float[]>) : Boundary =
        ArgumentNullException.ThrowIfNull state
        Boundary("Given", State = state, IsUnsteady = true)

    /// As Given, but evaluated once, at time 0.
    static member Fixed(state: Func<float[], float, float[]>) : Boundary =
        ArgumentNullException.ThrowIfNull state
        Boundary("Fixed", State = state)
