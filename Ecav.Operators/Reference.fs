namespace Ecav

open MathNet.Numerics.LinearAlgebra

/// One evaluation of the scheme's right-hand side.
[<Sealed>]
type Evaluation internal (rate: float[], viscosity: float[], residual: float[], dissipation: float[]) =
    /// du/dt, laid out like the unknowns.
    member _.Rate: float[] = rate

    /// Each element's coefficient ε.
    member _.Viscosity: float[] = viscosity

    /// Each element's entropy residual δ.
    member _.Residual: float[] = residual

    /// Each element's b = (KΘ, Θ).
    member internal _.Dissipation = dissipation

    /// The entropy that the equation's own diffusion removes, with its penalty at the boundary.
    member val internal PhysicalDissipation = 0.0 with get, set

/// The scheme as the paper writes it: plain, pure and slow. The kernel is tested against it.
module Reference =
    let private row (field: Matrix<float>) (p: int) = field.Row(p).ToArray()

    let internal rowwise (f: int -> float[] -> float[]) (field: Matrix<float>) =
        field.ToRowArrays() |> Array.mapi f |> Matrices.ofRows

    let private pointwise (f: float[] -> float[]) = rowwise (fun _ -> f)
    let private overAxes (cell: Cell) (term: int -> 'T) = Array.init cell.Normals[0].Length term
    let private timesNormal (cell: Calculus) (i: int) = Matrices.scaleRows (cell.Normals |> Array.map (fun n -> n[i]))

    /// v_h = Π v(u_h).
    let internal entropyProjection (equation: Equation) (cell: Cell) (u: Matrix<float>) =
        cell.AtPoints u |> rowwise (fun q state -> cell.Inside(equation, q).EntropyVariables state) |> cell.Project

    let private inverses = System.Runtime.CompilerServices.ConditionalWeakTable<Equation, Inverse>()

    /// ũ = u(v_h) on the faces.
    let internal faceStates (equation: Equation) (cell: Cell) (u: Matrix<float>) (v: Matrix<float>) =
        if equation.HasInverse then
            cell.AtFaces v |> rowwise (fun p values -> cell.OnFace(equation, p).ConservedVariables values)
        else
            let inverse, traces, mean = inverses.GetValue(equation, (fun e -> Inverse e)), cell.AtFaces u, cell.Mean u
            let solve p values = inverse.At(values, row traces p, mean, cell.Fields.OnFace p)
            lock inverse (fun () -> rowwise solve (cell.AtFaces v))

    /// Σᵢ (fᵢ(u_h), ∂ᵢw).
    let internal volumeTerm (equation: Equation) (cell: Cell) (u: Matrix<float>) =
        let flux i q (state: float[]) =
            cell.Inside(equation, q).Flux(state, overAxes cell (fun j -> if i = j then 1.0 else 0.0))

        overAxes cell (fun i -> cell.AgainstDerivative(i, rowwise (flux i) (cell.AtPoints u))) |> Array.reduce (+)

    /// The surface integral of ψ(ũ)·n.
    let internal potentialFlow (equation: Equation) (cell: Cell) (faceStates: Matrix<float>) =
        faceStates
        |> rowwise (fun p state -> [| cell.OnFace(equation, p).Potential(state, cell.Normals[p]) |])
        |> cell.SurfaceIntegral

    /// δ = -Σᵢ (fᵢ(u_h), ∂ᵢv_h) + the surface integral of ψ(ũ)·n.
    let private entropyResidual (equation: Equation) (cell: Cell) (u: Matrix<float>) (v: Matrix<float>) =
        potentialFlow equation cell (faceStates equation cell u v)
        - (volumeTerm equation cell u).PointwiseMultiply(v).RowSums().Sum()

    /// A point with the given fields, and those of its element.
    let private pointWith (equation: Equation) (time: float) (cell: Cell) (fields: (Field * (unit -> float[])) list) =
        let ofElement = [ Fields.time, time; Fields.size, cell.Size; Fields.volume, cell.Volume ]
        let known = readOnlyDict (fields @ [ for field, value in ofElement -> field, (fun () -> [| value |]) ])

        KnownPoint(
            Sizes.Of(equation, 0, true),
            fun field ->
                if known.ContainsKey field then
                    known[field]()
                else
                    invalidOp $"The reference has no \"{field}\" here."
        )

    let private onFace (equation: Equation) (time: float) (cell: Cell) (p: int) fields =
        [ Fields.surface, (fun () -> [| yield! cell.Normals[p]; cell.SurfaceScales[p] |])
          Fields.faceFields, (fun () -> cell.Fields.OnFace p)
          Fields.faceWeight, (fun () -> [| cell.Operators.FaceWeights[p] |]) ]
        @ fields
        |> pointWith equation time cell

    /// What some further terms add to an element's moments and to its residual.
    let private furtherTerms
        (all: Term[])
        (discretisation: Discretisation)
        (time: float)
        (cell: Cell)
        (u: Matrix<float>, v: Matrix<float>, inner, outer)
        =
        let equation, operators = discretisation.Equation, cell.Operators
        let terms stage = all |> Array.filter (fun term -> term.Stage = stage)
        let volumeTerms, faceTerms, states = terms Stage.Volume, terms Stage.Faces, cell.AtPoints u

        let inVolume (field: Field) =
            states
            |> rowwise (fun q state ->
                [ Fields.state, (fun () -> state)
                  Fields.slopes, (fun () -> operators.Derivatives |> Array.collect (fun d -> row (d * v) q))
                  Fields.stateSlopes, (fun () -> operators.Derivatives |> Array.collect (fun d -> row (d * u) q))
                  Fields.pointEntropy, (fun () -> row (cell.AtPoints v) q)
                  Fields.fixedFields, (fun () -> cell.Fields.AtPoint q)
                  Fields.fieldSlopes, (fun () -> (Array.splitInto operators.PointCount cell.Fields.Slopes)[q])
                  Fields.position, (fun () -> cell.Position q)
                  Fields.metric, (fun () -> cell.Metric q)
                  Fields.weight, (fun () -> [| operators.Weights[q] |]) ]
                |> pointWith equation time cell
                |> _.Evaluate(volumeTerms, field))

        let onFaces (field: Field) =
            inner
            |> rowwise (fun p state ->
                [ Fields.faceState, (fun () -> state)
                  Fields.outerState, (fun () -> row outer p)
                  Fields.trace, (fun () -> row (cell.AtFaces u) p)
                  Fields.faceEntropy, (fun () -> row (cell.AtFaces v) p) ]
                |> onFace equation time cell p
                |> _.Evaluate(faceTerms, field))

        let flux, n = inVolume Fields.flux, u.ColumnCount
        let againstSlopes m = cell.Reference.AgainstDerivative(m, flux.SubMatrix(0, flux.RowCount, m * n, n))

        cell.Reference.AgainstValues(inVolume Fields.source)
        + Array.reduce (+) (overAxes cell againstSlopes)
        + operators.Trace.TransposeThisAndMultiply(onFaces Fields.inflow),
        (inVolume Fields.residual).RowSums().Sum() + (onFaces Fields.residual).RowSums().Sum()

    /// What a boundary point's term gives a field.
    let private imposed
        (field: Field)
        (equation: Equation)
        (time: float)
        (cell: Cell)
        (u: Matrix<float>)
        (inside: Matrix<float>)
        (p: int)
        (point: BoundaryPoint)
        =
        let condition = point.Condition

        let prescribed () =
            if isNull condition.State then
                row inside p
            else
                match condition.State.Invoke(point.Position, (if condition.IsUnsteady then time else 0.0)) with
                | state when state.Length = u.ColumnCount -> Array.copy state
                | state -> invalidArg "state" $"A boundary state needs {u.ColumnCount} variables, not {state.Length}."

        match condition.Term equation with
        | null -> prescribed ()
        | term ->
            [ Fields.faceState, (fun () -> row inside p)
              Fields.outerState, prescribed
              Fields.mean, (fun () -> cell.Mean u) ]
            |> onFace equation time cell p
            |> _.Evaluate([ term ], field)

    /// ũ⁺ at a boundary point.
    let internal outside (equation: Equation) = imposed Fields.boundaryState equation

    /// σ̂·n at a boundary point of an equation that diffuses, and the entropy that the penalty removes there.
    let private throughBoundary
        (equation: Equation)
        (time: float)
        (cell: Cell)
        (p: int)
        (state: float[], trace: float[])
        (sigma: float[])
        =
        let weight, local = cell.SurfaceWeights[p], cell.OnFace(equation, p)

        let point =
            [ Fields.faceState, (fun () -> state)
              Fields.boundaryEntropy, (fun () -> trace)
              Fields.viscousOutflow, (fun () -> Array.map ((*) weight) sigma)
              Fields.stiffness, (fun () -> [| cell.Operators.Stiffness |]) ]
            |> onFace equation time cell p

        point.Evaluate([ cell.Condition(p).Condition.FluxTerm equation ], Fields.imposedOutflow)
        |> Array.map (fun x -> if weight = 0.0 then 0.0 else x / weight),
        weight * (dot (Vec.Of trace - local.EntropyVariables(Vec.Of state)) (Diffusion.penalty local point)).Value

    /// ½(a⁺ + a⁻) + ½ sign β (a⁺ - a⁻).
    let private switched (sign: float) (cell: Cell) (inner: Matrix<float>) (outer: Matrix<float>) =
        0.5 * (outer + inner) + 0.5 * sign * Matrices.scaleRows cell.Switch (outer - inner)

    /// (Θᵢ, w) = -(v_h, ∂ᵢw) + the surface integral of v̂ nᵢ w. The result is at the volume points.
    /// It is taken on the reference element and then mapped, which changes nothing on a straight element.
    let private gradient (switch: float) (cell: Cell) (v: Matrix<float>) (outer: Matrix<float>) =
        let shared, reference = switched switch cell (cell.AtFaces v) outer, cell.Reference

        // Lobatto points on a hanging face do not integrate by parts, and Lemma 1 needs the strong form there.
        let moments m =
            if cell.Operators.IsSplit then
                reference.AgainstTrace(timesNormal reference m (shared - cell.AtFaces v))
                + reference.AgainstValues(reference.Derivative(m, v))
            else
                reference.AgainstTrace(timesNormal reference m shared) - reference.AgainstDerivative(m, cell.AtPoints v)

        // A pyramid's functions do not hold their own derivatives. Θ keeps what the projection would lose of those.
        let lost m = reference.Derivative(m, v) |> fun slope -> slope - cell.AtPoints(reference.Project slope)
        let slopes = overAxes cell (fun m -> cell.AtPoints(reference.Solve(moments m)) + lost m)

        overAxes cell (fun i -> cell.Covariant(i, slopes))

    /// σ = εKΘ + K_phys Θ at the volume points, by its components along the reference axes.
    let private viscousFlux (cell: Cell) (epsilon: float) (kTheta: Matrix<float>[]) (physical: Matrix<float>[]) =
        let whole = Array.map2 (fun (a: Matrix<float>) (b: Matrix<float>) -> epsilon * a + b) kTheta physical
        overAxes cell (fun m -> cell.Contravariant(m, whole))

    /// Πσ·n at the face points.
    let private normalFlux (cell: Cell) (sigma: Matrix<float>[]) =
        overAxes cell (fun m -> timesNormal cell.Reference m (cell.AtFaces(cell.Reference.Project sigma[m])))
        |> Array.reduce (+)
        |> Matrices.scaleRows (Array.map2 (/) cell.Reference.SurfaceScales cell.SurfaceScales)

    /// KΘ at the volume points.
    let private diffusion
        (equation: Equation)
        (matrix: Equation * Vec * Vec[] -> Vec[])
        (cell: Cell)
        (u: Matrix<float>)
        (theta: Matrix<float>[])
        =
        let at q (state: float[]) =
            matrix (cell.Inside(equation, q), Vec.Of state, theta |> Array.map (fun t -> Vec.Of(row t q)))

        let products = (cell.AtPoints u).ToRowArrays() |> Array.mapi at
        overAxes cell (fun i -> products |> Array.map (fun product -> product[i].ToArray()) |> Matrices.ofRows)

    let private coefficient
        (equation: Equation)
        (scheme: Scheme)
        (cell: Cell)
        (u: Matrix<float>, faceStates: Matrix<float>)
        (residual: float)
        (b: float)
        =
        let scalar (f: int -> Vec -> Real) = rowwise (fun q state -> [| (f q (Vec.Of state)).Value |])

        match scheme.Viscosity with
        | Viscosity.Ecav ->
            let scale = cell.AtPoints u |> scalar (fun q -> cell.Inside(equation, q).EntropyScale) |> cell.Integral

            let noise p (state: float[]) =
                let local = cell.OnFace(equation, p)
                [| (Coefficient.noise local scheme.Regulariser (Vec.Of state) (Vec.Of cell.Normals[p])).Value |]

            let beyondNoise = residual + cell.SurfaceIntegral(rowwise noise faceStates)

            (Coefficient.entropyCorrection scheme.Regulariser (real beyondNoise) (real b) (real scale) (real cell.Size))
                .Value
        | Viscosity.ShockCapturing ->
            let modes = cell.Element.ToModes * scalar (fun _ -> equation.ShockIndicator) u

            (Coefficient.shockCapturing cell.Element.ModeDegrees (Vec.Of(modes.ToColumnMajorArray())) (real cell.Size))
                .Value
        | _ -> 0.0

    let private sensed
        (equation: Equation)
        (scheme: Scheme)
        (cell: Cell)
        (u, inner, outer)
        (residual: float)
        (b: float)
        =
        let atFace p (state: float[]) =
            let local = cell.OnFace(equation, p)

            (ShockSensor.atFace
                local
                (scheme.Flux.For local)
                (Vec.Of state)
                (Vec.Of(row outer p))
                (Vec.Of cell.Normals[p]))
                .ToArray()

        let diffusivity q (state: float[]) = [| cell.Inside(equation, q).Diffusivity(Vec.Of state).Value |]

        let element =
            { Faces = Vec.Of((Matrices.scaleRows cell.SurfaceWeights (rowwise atFace inner)).ColumnSums().ToArray())
              Dissipation = real b
              Residual = real residual
              Volume = real cell.Volume
              Size = real cell.Size
              Stiffness = real cell.Operators.Stiffness
              Diffusivity =
                if equation.Diffuses then
                    real ((rowwise diffusivity (cell.AtPoints u)).Column(0).Maximum())
                else
                    Real.Zero }

        (ShockSensor.share equation element * ShockSensor.cap equation element).Value

    /// The parts of the scheme that the laws replace with faulty ones, to show that they notice.
    [<NoEquality; NoComparison>]
    type internal Steps =
        { GradientSwitch: float
          FaceStates: Equation -> Cell -> Matrix<float> -> Matrix<float> -> Matrix<float> }

    let internal correct =
        { GradientSwitch = -1.0
          FaceStates = faceStates }

    let internal evaluateWith (steps: Steps) (discretisation: Discretisation) (time: float) (unknowns: float[]) =
        let equation, scheme, cells = discretisation.Equation, discretisation.Scheme, Cell.All discretisation
        let insulated = scheme.ViscousBoundary = ViscousBoundary.Insulated
        let each (f: Cell -> int -> 'T) = cells |> Array.map (fun cell -> f cell cell.Index)

        // Project.
        let u = each (fun cell _ -> cell.Unknowns unknowns)
        let v = each (fun cell k -> entropyProjection equation cell u[k])
        let inner = each (fun cell k -> steps.FaceStates equation cell u[k] v[k])
        let outer = each (fun cell k -> cell.Exterior(inner, outside equation time cell u[k] inner[k]))

        let terms = Array.append (Array.ofList (Balance.terms equation false false)) scheme.Terms

        let further =
            each (fun cell k ->
                if terms.Length = 0 then
                    0.0 * u[k], 0.0
                else
                    furtherTerms terms discretisation time cell (u[k], v[k], inner[k], outer[k]))

        let residual = each (fun cell k -> entropyResidual equation cell u[k] v[k] + snd further[k])

        // Viscosity.
        let traces = each (fun cell k -> cell.AtFaces v[k])

        let vOutside (k: int) (p: int) (point: BoundaryPoint) =
            if equation.Diffuses then imposed Fields.imposedEntropy equation time cells[k] u[k] inner[k] p point
            elif insulated then row traces[k] p
            else cells[k].OnFace(equation, p).EntropyVariables(row outer[k] p)

        let theta = each (fun cell k -> gradient steps.GradientSwitch cell v[k] (cell.Exterior(traces, vOutside k)))
        let kTheta = each (fun cell k -> diffusion equation scheme.Diffuse cell u[k] theta[k])

        let physical =
            each (fun cell k ->
                if equation.Diffuses then
                    diffusion equation (fun (local, state, g) -> local.Diffusion(state, g).Value) cell u[k] theta[k]
                else
                    theta[k] |> Array.map (fun t -> 0.0 * t))

        let dissipation (fluxes: Matrix<float>[][]) =
            each (fun cell k ->
                overAxes cell (fun i -> cell.Integral(fluxes[k].[i].PointwiseMultiply theta[k].[i])) |> Array.sum)

        let b = dissipation kTheta

        let epsilon =
            each (fun cell k ->
                coefficient equation scheme cell (u[k], inner[k]) residual[k] b[k]
                |> max (
                    if scheme.SensesShocks then
                        sensed equation scheme cell (u[k], inner[k], outer[k]) residual[k] b[k]
                    else
                        0.0
                ))

        let sigma = each (fun cell k -> viscousFlux cell epsilon[k] kTheta[k] physical[k])
        let outflow = each (fun cell k -> normalFlux cell sigma[k])

        // Faces.
        let onBoundary =
            each (fun cell k ->
                Array.init outflow[k].RowCount (fun p ->
                    if not (cell.OnBoundary p) then
                        None
                    elif equation.Diffuses then
                        let sides = row inner[k] p, vOutside k p (cell.Condition p)
                        Some(throughBoundary equation time cell p sides (row outflow[k] p))
                    else
                        Some((if insulated then Array.zeroCreate u[k].ColumnCount else row outflow[k] p), 0.0)))

        let viscousTerm (cell: Cell) (k: int) =
            let opposite = -cell.Exterior(outflow, fun p _ -> row outflow[k] p |> Array.map (~-))
            let shared = switched 1.0 cell outflow[k] opposite
            let passing = shared |> rowwise (fun p inside -> onBoundary[k][p] |> Option.fold (fun _ -> fst) inside)
            let inside = overAxes cell (fun m -> cell.Reference.AgainstDerivative(m, sigma[k][m]))
            cell.AgainstTrace passing - Array.reduce (+) inside

        let rate (cell: Cell) (k: int) =
            let atFace p (state: float[]) =
                scheme.Flux.For(cell.OnFace(equation, p)).Evaluate(state, row outer[k] p, cell.Normals[p])

            let flux = rowwise atFace inner[k]
            let inviscid = volumeTerm equation cell u[k] - cell.AgainstTrace flux
            cell.Solve(inviscid + viscousTerm cell k + fst further[k]).ToRowMajorArray()

        let removed = Array.sum (dissipation physical) + (Array.concat onBoundary |> Array.choose id |> Array.sumBy snd)
        Evaluation(Array.concat (each rate), epsilon, residual, b, PhysicalDissipation = removed)

    /// The right-hand side at a time.
    let evaluate (discretisation: Discretisation) (time: float) (unknowns: float[]) : Evaluation =
        if unknowns.Length <> discretisation.Length then
            invalidArg (nameof unknowns) $"Expected {discretisation.Length} unknowns, not {unknowns.Length}."

        evaluateWith correct discretisation time unknowns

    /// The limiter: each element as far from its mean as the bounds allow, to within the last halving.
    let internal limit (discretisation: Discretisation) (unknowns: float[]) : float[] =
        let equation = discretisation.Equation

        let ranges (states: Matrix<float>) =
            let extremes (state: float[]) = (vec (Positivity.extremes equation (Vec.Of state))).ToArray()
            (pointwise extremes states).ToColumnArrays() |> Array.map Array.min |> Vec.Of

        let holds (cell: Cell) (u: Matrix<float>) =
            let onFaces =
                if cell.Operators.FaceNodes.IsSome then
                    u
                else
                    faceStates equation cell u (entropyProjection equation cell u)

            (Positivity.violation discretisation.Scheme (ranges (cell.AtPoints u)) (ranges onFaces)).Value >= 0.0

        let limited (cell: Cell) =
            let u = cell.Unknowns unknowns
            let means = cell.Mean u
            let scaled factor = u.MapIndexed((fun _ k x -> means[k] + factor * (x - means[k])), Zeros.Include)

            let halve factor halving =
                if holds cell (scaled (factor + 0.5 ** halving)) then factor + 0.5 ** halving else factor

            if holds cell u then u else scaled (List.fold halve 0.0 [ 1.0 .. float Positivity.Halvings ])

        Cell.All discretisation |> Array.collect (fun cell -> (limited cell).ToRowMajorArray())

    /// The gradient Θ of one scalar field as a matrix, with insulated boundaries. It takes the field's value at each
    /// node. Its rows go by element, axis and volume point, and are weighted so that the norm of Θ is its L2 norm.
    let gradientMatrix (discretisation: Discretisation) : Matrix<float> =
        let cells, all = Cell.All discretisation, Matrices.identity discretisation.NodeCount
        let own = cells |> Array.map (fun cell -> cell.OwnRows all)
        let traces = Array.map2 (fun (cell: Cell) -> cell.AtFaces) cells own

        Matrices.ofRows
            [ for cell in cells do
                  let outer = cell.ScalarExterior(traces, fun p _ -> row traces[cell.Index] p)

                  for theta in gradient correct.GradientSwitch cell own[cell.Index] outer do
                      yield! (cell.RootWeighted theta).ToRowArrays() ]
