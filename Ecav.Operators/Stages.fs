namespace Ecav

open System.Collections.Generic

/// How a loop over points uses one of its arrays.
type internal PortKind =
    /// Read, with new values at each point.
    | PerPoint = 0
    /// Read, with the same values for all points of a group.
    | Shared = 1
    /// Written at each point.
    | Store = 2
    /// Added to, at each point.
    | Sum = 3
    /// Lowered to the least value of all points.
    | Least = 4

/// The arrays of a loop over points. They become the compiled loop's arguments, in the order they are named here.
[<Sealed>]
type internal Ports() =
    let ports, inputs, outputs = List<struct (PortKind * int)>(), List<Real>(), List<Real>()

    let read kind width =
        let values = Array.init width (fun _ -> Real.Unknown())
        ports.Add(struct (kind, width))
        inputs.AddRange values
        Vec values

    let write kind (values: seq<Real>) =
        let before = outputs.Count
        outputs.AddRange values
        ports.Add(struct (kind, outputs.Count - before))

    member _.PerPoint(width: int) : Vec = read PortKind.PerPoint width
    member _.Shared(width: int) : Vec = read PortKind.Shared width
    member _.Store(values: seq<Real>) : unit = write PortKind.Store values
    member _.Sum(values: seq<Real>) : unit = write PortKind.Sum values
    member _.Least(values: seq<Real>) : unit = write PortKind.Least values
    member _.All = ports.ToArray()
    member _.Record(parameters: Real[]) = Tape.Record(Array.append (inputs.ToArray()) parameters, outputs.ToArray())

/// A loop over points, as a pure function from its input arrays to its output arrays.
[<Sealed>]
type internal Stage(name: string, define: Ports -> unit) =
    member _.Name = name

    /// The ports, and a tape whose inputs are those of the ports and then any unknown parameters of the equation.
    member _.Record(parameters: Real[]) =
        let ports = Ports()
        define ports
        struct (ports.All, ports.Record parameters)

/// The pointwise steps of the kernel. It works along the reference axes m, with the metric Gₘ = J ∇rₘ, so that one
/// set of matrices serves all elements. On curved elements the metric and the normals change from point to point.
[<Sealed>]
type internal Stages(equation: Equation, scheme: Scheme, curved: bool) =
    let n, d = equation.Variables.Count, equation.Dimension
    let split (width: int) (values: Vec) = values.Items |> Array.chunkBySize width |> Array.map Vec

    let combine (factors: seq<Real>) (vectors: Vec[]) =
        Seq.map2 (fun (a: Real) (x: Vec) -> a * x) factors vectors |> Seq.reduce (+)

    let geometry (io: Ports) (width: int) = if curved then io.PerPoint width else io.Shared width
    let geometric (name: string) (define: Ports -> unit) = Stage((if curved then name + "Curved" else name), define)

    let metric (io: Ports) =
        let values = geometry io (d * d + 1)
        split d values[.. d * d - 1], values[d * d]

    /// The unit normal, and each point's weight in a surface integral.
    let surface (io: Ports) =
        let face, weight = geometry io (d + 1), io.PerPoint 1
        face[.. d - 1], face[d] * weight[0]

    /// Writes nothing unless wanted, so that the variants of a stage take the same arguments.
    let only (wanted: bool) (values: unit -> seq<Real>) = if wanted then values () else Seq.empty

    let ranges (wanted: bool) (u: Vec) = only wanted (fun () -> Positivity.extremes equation u)

    /// (u, metric, weights) to (v, the integrals of S and u, the range of each positive quantity).
    member _.Entropy(variables: bool, integrals: bool, extremes: bool) =
        geometric "Entropy" (fun io ->
            let u = io.PerPoint n
            let _, jacobian = metric io
            let weight = io.PerPoint(1).[0] * jacobian
            io.Store(only variables (fun () -> equation.EntropyVariables u))
            io.Sum(only integrals (fun () -> [ for x in [ equation.Entropy u; yield! u ] -> weight * x ]))
            io.Least(ranges extremes u))

    /// (v) to (ũ, the range of each positive quantity).
    member _.FaceStates(extremes: bool) =
        Stage(
            "FaceStates",
            fun io ->
                let u = equation.ConservedVariables(io.PerPoint n)
                io.Store u
                io.Least(ranges extremes u)
        )

    /// (u, the reference derivatives of v_h, metric, weights) to (Gₘ·f, the integral of -f·∇v_h).
    member _.Volume(flux: bool, residual: bool) =
        geometric "Volume" (fun io ->
            let u, slopes = io.PerPoint n, split n (io.PerPoint(d * n))
            let axes, _ = metric io
            let weight = io.PerPoint(1).[0]
            let fluxes = axes |> Array.map (fun axis -> equation.Flux(u, axis))
            io.Store(only flux (fun () -> Seq.concat fluxes))
            io.Sum(only residual (fun () -> [ -weight * Array.sum (Array.map2 dot fluxes slopes) ])))

    /// (ũ, normal, weights) to (the surface integrals of ψ·n and of its round-off).
    member _.PotentialFlow =
        geometric "PotentialFlow" (fun io ->
            let u = io.PerPoint n
            let normal, weight = surface io

            io.Sum(
                weight * vec [ equation.Potential(u, normal); Coefficient.noise equation scheme.Regulariser u normal ]
            ))

    /// (the integrals of 1 and u, normal, weights) to (the surface integral of the mean's wave speed, over the volume).
    member _.Crossings =
        geometric "Crossings" (fun io ->
            let volume, totals = io.Shared 1, io.Shared n
            let normal, weight = surface io
            io.Sum [ weight * (equation.WaveSpeed(totals / volume[0], normal) / volume[0]) ])

    /// (u, reference gradient θ, metric, weights) to (Gₘ·KΘ, the integrals of KΘ·Θ and of the entropy scale).
    member _.Diffusion =
        geometric "Diffusion" (fun io ->
            let u, theta = io.PerPoint n, split n (io.PerPoint(d * n))
            let axes, jacobian = metric io
            let weight = io.PerPoint(1).[0]

            let fluxes =
                if scheme.IsIsotropic then
                    // The same K along every axis commutes with the metric, which then acts once and not twice.
                    axes
                    |> Array.map (fun axis ->
                        combine (axes |> Array.map (fun other -> dot axis other / jacobian)) theta)
                    |> fun mixed -> scheme.ViscosityMatrix.Invoke(u, mixed)
                else
                    let gradient = Array.init d (fun i -> combine (axes |> Array.map (fun g -> g[i] / jacobian)) theta)
                    let product = scheme.ViscosityMatrix.Invoke(u, gradient)
                    axes |> Array.map (fun axis -> combine axis product)

            io.Store(Seq.concat fluxes)
            io.Sum [ weight * Array.sum (Array.map2 dot theta fluxes); weight * jacobian * equation.EntropyScale u ])

    /// (δ and its round-off, the two integrals of Diffusion, size) to (ε).
    member _.EntropyCorrection =
        Stage(
            "EntropyCorrection",
            fun io ->
                let residual, integrals, size = Seq.sum (io.PerPoint 2), io.PerPoint 2, io.PerPoint 1

                io.Store [ Coefficient.entropyCorrection scheme.Regulariser residual integrals[0] integrals[1] size[0] ]
        )

    /// (u) to (the shock indicator).
    member _.ShockIndicator = Stage("ShockIndicator", fun io -> io.Store [ equation.ShockIndicator(io.PerPoint n) ])

    /// (the indicator's modes, size) to (ε).
    member _.ShockCapturing(degrees: int[]) =
        Stage(
            "ShockCapturing",
            fun io ->
                let modes, size = io.PerPoint degrees.Length, io.PerPoint 1
                io.Store [ Coefficient.shockCapturing degrees modes size[0] ]
        )

    /// (ũ⁻, ũ⁺, normal, weights) to (-f*, weighted).
    member _.InterfaceFlux =
        geometric "InterfaceFlux" (fun io ->
            let inner, outer = io.PerPoint n, io.PerPoint n
            let normal, weight = surface io
            io.Store(-weight * scheme.Flux.Evaluate(inner, outer, normal)))

    /// (ũ, normal) to (its mirror image).
    member _.Reflect =
        geometric "Reflect" (fun io ->
            let u, normal = io.PerPoint n, (geometry io (d + 1)).[.. d - 1]
            io.Store(equation.Reflect(u, normal).Value))

    /// (ũ, normal, the element's mean state) to (the state beyond an outflow).
    member _.Outflow =
        geometric "Outflow" (fun io ->
            let u, normal = io.PerPoint n, (geometry io (d + 1)).[.. d - 1]
            io.Store(Boundaries.beyondOutflow equation u (io.Shared n) normal))

    /// (u) to (v).
    member _.EntropyVariables = Stage("EntropyVariables", fun io -> io.Store(equation.EntropyVariables(io.PerPoint n)))

    /// (the ranges at the volume points, those on the faces) to (a number that is negative if they need limiting).
    member _.Verdict =
        Stage(
            "Verdict",
            fun io ->
                let width = 2 * equation.PositiveNames.Count
                let volume, faces = io.PerPoint width, io.PerPoint width
                io.Store [ Positivity.verdict volume faces ]
        )
