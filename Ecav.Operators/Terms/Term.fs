namespace Ecav

/// When in a right-hand side a term runs, and over which places. All terms of a stage share one loop.
type internal Stage =
    /// At the volume points, from the state.
    | Entropy = 0
    /// At the face points, from v_h.
    | FaceStates = 1
    /// Once for each element, from the ranges.
    | Bounds = 2
    /// At the face points, once the state is limited.
    | Diagnostics = 3
    /// At the points of boundary faces. It gives the boundary state.
    | Boundary = 4
    /// At the face points of elements on the boundary, with ũ on both sides.
    | BoundaryFaces = 5
    /// At the face points, with ũ on both sides.
    | Faces = 6
    /// At the volume points, with the slopes.
    | Volume = 7
    /// At the volume points, with the gradient.
    | Diffusion = 8
    /// At the nodes.
    | Indicator = 9
    /// Once for each element, with the integrals of all earlier stages.
    | Coefficient = 10
    /// At the volume points, with the coefficient.
    | ViscousFlux = 11
    /// At the points of a host's flux rule, with the slopes there.
    | FluxRule = 12
    /// At the nodes, with a host's volume moments.
    | VolumeMoments = 13
    /// At the face points, before FaceStates, which may be repeated.
    | Guess = 14
    /// At the points of boundary faces, with the viscous outflow.
    | BoundaryFlux = 15

/// The fields at one place, as a term sees them.
[<AbstractClass>]
type internal Point(sizes: Sizes) =
    member _.Sizes = sizes

    abstract Item: Field -> Vec with get

    /// Defines a field here.
    abstract Set: Field * seq<Real> -> unit

    /// Contributes to a sum or to a least value. A field of the element gathers from all points.
    abstract Add: Field * seq<Real> -> unit

    member this.Scalar(field: Field) : Real = this[field].[0]

    /// A flux or a gradient, as one vector for each reference axis.
    member this.ByAxis(field: Field) : Vec[] = this[field].Items |> Array.chunkBySize sizes.Variables |> Array.map Vec

    /// Gₘ = J ∇rₘ for each reference axis.
    member this.Axes: Vec[] = this.AxesOf Fields.metric

    member this.AxesOf(metric: Field) : Vec[] =
        Array.init sizes.Dimension (fun m -> this[metric].[m * sizes.Dimension .. (m + 1) * sizes.Dimension - 1])

    member this.Jacobian: Real = this[Fields.metric].[sizes.Dimension * sizes.Dimension]

    /// The point's weight in an integral over the element.
    member this.VolumeWeight: Real = this.Scalar Fields.weight * this.Jacobian

    member this.Normal: Vec = this[Fields.surface].[.. sizes.Dimension - 1]

    /// The point's weight in a surface integral.
    member this.SurfaceWeight: Real = this[Fields.surface].[sizes.Dimension] * this.Scalar Fields.faceWeight

/// One pointwise piece of the scheme: a pure function from the fields that it reads to those that it writes.
[<Sealed; AllowNullLiteral>]
type internal Term(name: string, stage: Stage, define: Point -> unit) =
    member _.Name = name
    member _.Stage = stage
    member _.Define(at: Point) = define at
    override _.ToString() = name

    /// A term of the equation as it is at each point, with its fields there.
    static member Of(equation: Equation, name: string, stage: Stage, define: Equation -> Point -> unit) : Term =
        let local (at: Point) =
            match Term.Location stage with
            | _ when at.Sizes.Fixed = 0 -> equation
            | Location.Points -> equation.WithFields at[Fields.fixedFields]
            | Location.FacePoints -> equation.WithFields at[Fields.faceFields]
            | _ -> equation

        Term(name, stage, (fun at -> define (local at) at))

    /// The places that a stage runs over.
    static member Location(stage: Stage) : Location =
        match stage with
        | Stage.Entropy
        | Stage.Volume
        | Stage.Diffusion
        | Stage.ViscousFlux -> Location.Points
        | Stage.Guess
        | Stage.BoundaryFlux
        | Stage.FaceStates
        | Stage.Diagnostics
        | Stage.Boundary
        | Stage.BoundaryFaces
        | Stage.Faces -> Location.FacePoints
        | Stage.FluxRule -> Location.FluxPoints
        | Stage.VolumeMoments
        | Stage.Indicator -> Location.Nodes
        | Stage.Bounds
        | Stage.Coefficient -> Location.Element
        | _ -> invalidArg (nameof stage) $"{stage} is not a stage."

/// A point whose fields are plain numbers. It keeps what terms write, for the reference scheme.
[<Sealed>]
type internal KnownPoint(sizes: Sizes, read: Field -> float[]) =
    inherit Point(sizes)

    let written = System.Collections.Generic.Dictionary<Field, Vec>()

    override _.Item
        with get field = if written.ContainsKey field then written[field] else Vec.Of(read field)

    override _.Set(field, values) = written[field] <- vec values

    override _.Add(field, values) =
        written[field] <- if written.ContainsKey field then written[field] + vec values else vec values

    /// What the terms give a sum here, or what they define a field to be.
    member this.Evaluate(terms: seq<Term>, field: Field) : float[] =
        written.Clear()
        terms |> Seq.iter (fun term -> term.Define this)
        if written.ContainsKey field then written[field].ToArray() else Array.zeroCreate (field.Width sizes)
