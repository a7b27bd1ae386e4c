namespace Ecav.Properties

open System
open Ecav
open MathNet.Numerics.LinearAlgebra

/// A problem set up on a mesh, with the integrals that the laws are written in. `forced` is the equation with
/// its source and its fields, where the first has neither.
[<Sealed>]
type internal Setup
    (
        equation: Equation,
        flux: InterfaceFlux,
        problem: RandomProblem,
        boundary: Boundary option,
        side: float,
        ?forced: Equation
    ) =
    let mesh = RandomProblems.mesh boundary.IsNone side problem

    let discretise (equation: Equation) (viscosity: Viscosity) =
        let scheme = RandomProblems.scheme equation flux problem
        scheme.Viscosity <- viscosity
        Discretisation(equation, mesh, scheme, defaultArg boundary Boundary.Outflow)

    let unforced = discretise equation Viscosity.Ecav
    let data = RoughData(unforced, problem)

    let discretisation =
        match forced with
        | Some whole -> discretise (Sampled.Varying(whole, problem.Mean, 0.1 * data.Roughness)) Viscosity.Ecav
        | None -> unforced

    let equation, cells = discretisation.Equation, Cell.All discretisation

    /// The source and v(u_h) at each volume point of a cell.
    let sources (cell: Cell) =
        [| for q, u in Array.indexed (cell.AtPoints(cell.Unknowns data.State).ToRowArrays()) do
               let local = cell.Inside(equation, q)

               for s in Option.toList (local.Source(Vec.Of u, Vec.Of(cell.Position q), Real.Zero)) ->
                   s.ToArray(), local.EntropyVariables u |]

    let v = lazy [| for cell in cells -> Reference.entropyProjection equation cell (cell.Unknowns data.State) |]
    let reference = lazy Reference.evaluate discretisation 0.0 data.State

    let tolerance =
        let widen (soFar: float[]) (s: float[], v: float[]) =
            let ofResidual = Array.sum (Array.map2 (fun a b -> abs (a * b)) s v) / data.EntropyScale
            soFar |> Array.mapi (fun k x -> max x (1e-13 * (abs s[k] + ofResidual * data.Scales[k])))

        // Diffusion takes a second derivative.
        let ofDiffusion =
            if equation.Diffuses then
                let sharpness = pown (float problem.Degree + 1.0) 2 / (cells |> Array.map _.Size |> Array.min)
                1e-12 * equation.Diffusivity(Vec.Of problem.Mean).Value * sharpness * sharpness
            else
                0.0

        let ofState = Array.map2 (fun x scale -> x + ofDiffusion * scale) data.RateTolerance data.Scales
        Array.fold widen ofState (if equation.HasSource then Array.collect sources cells else [||])

    /// (rate, v_h) over the mesh.
    let againstEntropy (rate: float[]) (v: Matrix<float>[]) =
        cells
        |> Array.sumBy (fun c -> c.Integral(c.AtPoints(c.Unknowns rate).PointwiseMultiply(c.AtPoints v[c.Index])))

    member _.Discretisation = discretisation

    /// The entropy that the regulariser leaves where a singular K hardly sees the gradient, or an element's data is
    /// nearly constant. Elsewhere it is round-off.
    member _.Uncorrected =
        let result, scale = reference.Value, equation.EntropyScale(Vec.Of problem.Mean).Value

        cells
        |> Array.sumBy (fun cell ->
            let k, rough = cell.Index, scale * pown cell.Size (equation.Dimension - 2)

            if problem.RandomMatrix || result.Dissipation[k] < 1e-4 * rough then
                max 0.0 (-result.Residual[k] - result.Viscosity[k] * result.Dissipation[k])
            else
                0.0)

    member _.Inviscid = discretise equation Viscosity.None
    member _.State = data.State

    /// ε = a/b divides the round-off in the residual by the small dissipation of mild data.
    member _.ViscousRoundOff = 100.0 * max 1.0 (0.05 / data.Roughness)

    /// How far that can move an element's ε.
    member _.ViscosityTolerance(cell: Cell) =
        data.ResidualTolerance * pown cell.Size equation.Dimension / reference.Value.Dissipation[cell.Index]

    member _.EntropyRate(rate: float[]) = againstEntropy rate v.Value

    member _.PhysicalDissipation = if equation.Diffuses then reference.Value.PhysicalDissipation else 0.0

    /// The integral of v·s.
    member _.SourceEntropy =
        let ofCell (cell: Cell) = cell.Integral(Matrices.ofRows [ for s, v in sources cell -> Array.map2 (*) s v ])

        if equation.HasSource then Array.sumBy ofCell cells else 0.0

    member _.EntropyTolerance =
        let largest =
            v.Value |> Array.map (fun a -> a.ColumnNorms infinity) |> Array.reduce (fun a b -> a.PointwiseMaximum b)

        mesh.Volume * (Array.sum (Array.map2 (*) tolerance (largest.ToArray())) + data.ResidualTolerance)

    /// The sum over all elements of the surface integral of v_h·f* - ψ(ũ)·n, with a product's half of the jump.
    member _.FaceDissipation =
        let inner =
            cells |> Array.map (fun c -> Reference.faceStates equation c (c.Unknowns data.State) v.Value[c.Index])

        cells
        |> Array.sumBy (fun c ->
            let own = inner[c.Index]
            let outer = c.Exterior(inner, Reference.outside equation 0.0 c (c.Unknowns data.State) own)

            let outflow p (state: float[]) =
                let local, left = c.OnFace(equation, p), Vec.Of state
                let right, n = Vec.Of(outer.Row(p).ToArray()), Vec.Of c.Normals[p]
                (flux.For(local).Evaluate(left, right, n) + 0.5 * Balance.ofJump local left (right - left) n).ToArray()

            let fluxes = Reference.rowwise outflow own

            c.SurfaceIntegral(fluxes.PointwiseMultiply(c.AtFaces v.Value[c.Index]))
            - Reference.potentialFlow equation c own)

    /// The mean of each variable of a rate.
    member _.Means(rate: float[]) =
        let total k =
            cells |> Array.sumBy (fun c -> c.Integral((c.AtPoints(c.Unknowns rate)).Column(k).ToColumnMatrix()))

        Array.init tolerance.Length (fun k -> total k / mesh.Volume)

    /// Whether values that go by variable are zero but for some multiple of round-off.
    member _.Vanishes(what: string, multiple: float, values: float[]) =
        let excess i = if Double.IsNaN values[i] then infinity else abs values[i] / tolerance[i % tolerance.Length]
        let worst = Seq.init values.Length id |> Seq.maxBy excess
        let k = worst % tolerance.Length

        Check.that
            (excess worst <= multiple)
            (lazy
                ($"component {equation.Variables[k]} of {what} is {Text.number values[worst]}, but should be 0,"
                 + $" where round-off allows {Text.number (multiple * tolerance[k])}"))
