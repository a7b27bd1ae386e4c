namespace Ecav

open Ecav.Fields

/// The terms of sources and non-conservative products. Each adds to δ what it does to the entropy beyond what the
/// equation does, so that the viscosity absorbs it.
module internal Balance =
    let private zeros (count: int) = List.replicate count Real.Zero
    let private vanishes (x: Vec) = x |> Seq.forall _.Is(0.0)

    /// (B(u)·n) times a change in the variables alone. It is zero without a product.
    let ofJump (equation: Equation) (u: Vec) (jump: Vec) (n: Vec) : Vec =
        equation.Product(u, vec [ yield! jump; yield! zeros equation.FieldTerms.Length ], n)
        |> Option.defaultValue (vec (zeros u.Length))

    /// The entropy that the products of both sides remove at a face point.
    let atFace (equation: Equation) (inner: Vec) (outer: Vec) (n: Vec) : Real =
        let side (u: Vec) = dot (equation.EntropyVariables u) (ofJump equation u (outer - inner) n)
        0.5 * (side inner + side outer)

    /// Whether the product takes derivatives of the variables, and not of the fields alone.
    let takesJumps (equation: Equation) : bool =
        let n = equation.Variables.Count
        let local = equation.At(Vec.Unknown equation.Fields.Length)
        not (vanishes (ofJump local (Vec.Unknown n) (Vec.Unknown n) (Vec.Unknown equation.Dimension)))

    /// Whether the flux depends on the fields.
    let fluxVaries (equation: Equation) : bool =
        let fields = Vec.Unknown equation.Fields.Length
        let flux = (equation.At fields).Flux(Vec.Unknown equation.Variables.Count, Vec.Unknown equation.Dimension)
        fields |> Seq.map _.Symbol |> Seq.exists (Tape.Unknowns flux.Items).Contains

    /// From ũ, ũ⁺, the normal and the fields to ψ(ũ)·n, less the entropy that this side's product of the jump removes.
    let facePotential (equation: Equation) : PointFunction =
        let n = equation.Variables.Count

        let formula (local: Equation) (x: Vec) =
            let inner, outer, normal = x[.. n - 1], x[n .. 2 * n - 1], x[2 * n ..]
            let removed = dot (local.EntropyVariables inner) (ofJump local inner (outer - inner) normal)
            vec [ local.Potential(inner, normal) - 0.5 * removed ]

        PointFunction.WithFields(equation, 2 * n + equation.Dimension, formula)

    /// From a state, the position, the time and the fields to the source.
    let sourceAt (equation: Equation) : PointFunction =
        let n, d = equation.Variables.Count, equation.Dimension

        PointFunction.WithFields(
            equation,
            n + d + 1,
            fun local x -> local.Source(x[.. n - 1], x.Slice(n, d), x[n + d]).Value
        )

    /// J B(u_h)·∇(u_h, fields).
    let private product (equation: Equation) (at: Point) =
        let u, count = at[state], at.Sizes.FieldTerms

        let ofFields (i: int) (axis: Vec) =
            let change = vec [ yield! zeros u.Length; yield! at[fieldSlopes].Slice(i * count, count) ]
            equation.Product(u, change, axis).Value

        Array.map2 (ofJump equation u) (at.ByAxis stateSlopes) at.Axes
        |> Array.append (if count > 0 then Array.mapi ofFields (Axes.all at.Sizes.Dimension) else [||])
        |> Array.reduce (+)

    /// `collocated` says that v_h is v(u_h) at the volume points, and `faceNodes` that ũ is u_h on the faces.
    let terms (equation: Equation) (collocated: bool) (faceNodes: bool) : Term list =
        let term name stage define = Term.Of(equation, name, stage, define)

        [ if equation.HasSource then
              term "source" Stage.Volume (fun local at ->
                  let s = local.Source(at[state], at[position], at.Scalar time).Value
                  at.Add(source, at.Jacobian * s)

                  if not collocated then
                      at.Add(
                          residual,
                          [ at.VolumeWeight * dot s (local.EntropyVariables at[state] - at[pointEntropy]) ]
                      ))

          if equation.HasProduct then
              term "product" Stage.Volume (fun local at ->
                  let b = product local at
                  at.Add(source, -b)
                  at.Add(residual, [ at.Scalar weight * dot b at[pointEntropy] ]))

          if takesJumps equation then
              term "product of jumps" Stage.Faces (fun local at ->
                  let times (jump: Vec) = at.SurfaceWeight * ofJump local at[faceState] jump at.Normal
                  let own = if faceNodes then at[faceState] else at[trace]
                  at.Add(inflow, -times(0.5 * (at[faceState] + at[outerState]) - own))

                  if not faceNodes then
                      at.Add(residual, [ dot at[faceEntropy] (times (at[faceState] - own)) ])) ]
