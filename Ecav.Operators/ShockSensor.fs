namespace Ecav

/// What the shock sensor knows of one element.
[<NoEquality; NoComparison>]
type internal Sensed =
    {
        /// The surface integrals of what `ShockSensor.atFace` gives.
        Faces: Vec
        /// b = (KΘ, Θ).
        Dissipation: Real
        Residual: Real
        Volume: Real
        Size: Real
        /// The constant of the element's trace inequality.
        Stiffness: Real
        /// The equation's own, at its largest.
        Diffusivity: Real
    }

    member this.JumpDissipation = this.Faces[0]
    member this.Area = this.Faces[3]
    member this.Speed = larger (this.Faces[1] / this.Area) (real 1e-300)

    /// The mean of div q.
    member this.Expansion = this.Faces[2] / this.Volume

    /// The squared mean of curl q.
    member this.Enstrophy =
        if this.Faces.Length > 4 then
            dot this.Faces[4..] this.Faces[4..] / (this.Volume * this.Volume)
        else
            Real.Zero

    /// It is 1 on a modal cubic line, where the constants were chosen.
    member this.RelativeStiffness = this.Stiffness / 10.0

/// The viscosity that `Limiter.Shocks` asks for, as a share of a cap. docs/shocks.md explains the formulas.
module internal ShockSensor =
    /// Above this share, an element holds a shock.
    [<Literal>]
    let ShareOfAShock = 0.1

    /// The primitive variables that are the velocity q along the axes, if the equation names one.
    let velocity (equation: Equation) =
        let fits (name: string, components: int list) =
            name = "velocity"
            && components.Length >= equation.Dimension
            && List.forall (fun k -> k >= 0 && k < equation.PrimitiveNames.Count) components

        equation.PrimitiveVectors |> List.tryFind fits |> Option.map (snd >> List.take equation.Dimension)

    /// [[v]], linearised about the mean state. That needs no logarithm, and stays bounded at strong shocks.
    let private entropyJump (equation: Equation) (inner: Vec) (outer: Vec) =
        derivative (fun u -> equation.EntropyVariables u) (0.5 * (inner + outer)) (outer - inner)

    /// At a face point: the entropy that the flux dissipates beyond a floor, the wave speed, q·n, 1 and n × q.
    let atFace (equation: Equation) (flux: InterfaceFlux) (inner: Vec) (outer: Vec) (n: Vec) : Vec =
        let mean, speed = 0.5 * (inner + outer), larger (equation.WaveSpeed(inner, n)) (equation.WaveSpeed(outer, n))
        let damping = 0.5 * (equation.Flux(inner, n) + equation.Flux(outer, n)) - flux.Evaluate(inner, outer, n)
        let dissipation = abs (dot (entropyJump equation inner outer) damping)
        let excess = dissipation - 1e-12 * speed * equation.EntropyScale mean

        let q =
            match velocity equation with
            | Some components -> vec [ for k in components -> (equation.ToPrimitive mean)[k] ]
            | None -> vec (List.replicate n.Length Real.Zero)

        let circulation =
            [ for i in 0 .. n.Length - 1 do
                  for j in 0 .. i - 1 -> n[j] * q[i] - n[i] * q[j] ]

        vec ([ excess; speed; dot q n; Real.One ] @ circulation)

    /// The squared jump in the entropy's norm, and the squared state. Their ratio estimates the error in space.
    let jumpSizes (equation: Equation) (inner: Vec) (outer: Vec) : Vec =
        vec [ dot (entropyJump equation inner outer) (outer - inner); equation.EntropyScale(0.5 * (inner + outer)) ]

    /// The length over which the element's sharpest mode changes.
    let private resolution (equation: Equation) (element: Sensed) =
        float equation.Dimension * element.Volume / (element.Stiffness * element.Area)

    /// The most that the element gets. Its viscous eigenvalues are then about as large as its inviscid ones.
    let cap (equation: Equation) (element: Sensed) : Real =
        let widening = sqrt (sqrt (larger Real.One element.RelativeStiffness)) ** 3.0
        1.3 * widening * element.Speed * resolution equation element

    /// The share of that which it needs.
    let share (equation: Equation) (element: Sensed) : Real =
        let scale = larger (20.0 * element.Speed * resolution equation element * element.Dissipation) (real 1e-300)
        let relative (rate: Real) = smaller (real 1e6) (rate / scale)
        let jumps, residual = relative (0.5 * larger element.JumpDissipation Real.Zero), relative (abs element.Residual)

        let wanted =
            if (velocity equation).IsNone then
                // Without a velocity, any wave may be a shock, or the wrong one of a flux that is not convex.
                300.0 * (jumps + residual)
            else
                // Ducros's ratio tells a shock from a vortex.
                let squared = element.Expansion * element.Expansion
                let purity = squared / larger (squared + element.Enstrophy) (real 1e-300)
                let compression = purity * larger Real.Zero -element.Expansion * element.Size / element.Speed
                let roughness = element.RelativeStiffness * (300.0 * jumps + 3000.0 * residual)

                smaller Real.One (roughness * (1.0 + 100.0 * compression)) * smaller Real.One (10.0 * compression)
                + 5.0 * smaller Real.One element.RelativeStiffness * jumps

        // What the equation diffuses itself counts. Its slowest mode does so about half as fast as its fastest.
        let beyond (share: Real) =
            if element.Diffusivity.Is 0.0 then
                share
            else
                larger Real.Zero (share - 0.5 * element.Diffusivity / cap equation element)

        select (element.JumpDissipation .> 0.0) (beyond (smaller Real.One wanted)) Real.Zero

    /// How far the eigenvalues reach along the negative axis, over the stiffness, and in the measure of the waves'
    /// crossings. The factors were measured at shocks.
    let crossings
        (equation: Equation)
        (flux: InterfaceFlux)
        (element: Sensed)
        (ofWaves: Real)
        (viscosity: Real)
        : Real =
        let ofViscosity = viscosity * element.Area / (element.Volume * resolution equation element)

        // Lax-Friedrichs damps every wave at full speed. With longer steps its shocks tip over into a checkerboard.
        if flux.IsLaxFriedrichs then
            0.8 * ofWaves + 0.9 * ofViscosity
        else
            0.69 * ofWaves + 0.4 * ofViscosity
