namespace Ecav

open Ecav.Fields

/// An equation's own diffusion. It shares the gradient and the divergence with the artificial viscosity.
module internal Diffusion =
    let combine (factors: seq<Real>) (vectors: Vec[]) : Vec =
        Seq.map2 (fun (a: Real) (x: Vec) -> a * x) factors vectors |> Seq.reduce (+)

    /// Gₘ·KΘ for any K, from the gradient along the reference axes.
    let alongAxes (matrix: Vec[] -> Vec[]) (at: Point) : Vec[] =
        let axes, theta = at.Axes, at.ByAxis gradient

        let product =
            matrix (axes |> Array.mapi (fun i _ -> combine (axes |> Array.map (fun g -> g[i] / at.Jacobian)) theta))

        axes |> Array.map (fun axis -> combine axis product)

    /// τ (n·K n)(v̂ - v) at a boundary point. Without it, an element that is given v̂ on two opposite faces would have
    /// a mode that its gradient does not see.
    let penalty (equation: Equation) (at: Point) : Vec =
        let n, u = at.Normal, at[faceState]
        let jump = at[boundaryEntropy] - equation.EntropyVariables u
        let faceSize = at[surface].[n.Length] * 2.0 ** (n.Length - 1)
        let tau = 0.5 * at.Scalar stiffness * faceSize / at.Scalar volume
        tau * combine n (equation.Diffusion(u, [| for x in n -> x * jump |]).Value)

    /// LDG's largest eigenvalue on a line is 1.1 times the squared stiffness times ν |∇r|². On a simplex the ratio of
    /// area to volume tells more than the metric. The result is in the measure of the crossings.
    let private rate (at: Point) =
        let ofFaces = (at.Scalar area / at.Scalar volume) ** 2 / float at.Sizes.Dimension
        0.7 * at.Scalar stiffness * -at[diffusivity].[0] * larger -at[diffusivity].[1] ofFaces

    /// `artificial` says whether there is an artificial viscosity to add, and `sensed` whether the sensor counts waves.
    let terms (equation: Equation) (artificial: bool) (sensed: bool) : Term list =
        [ Term.Of(
              equation,
              "diffusivity",
              Stage.Entropy,
              fun local at ->
                  let squares = at.Axes |> Array.sumBy (fun g -> dot g g)
                  at.Add(diffusivity, [ -local.Diffusivity(at[state]); -squares / (at.Jacobian * at.Jacobian) ])
          )
          Term("area", Stage.Diagnostics, (fun at -> at.Add(area, [ at.SurfaceWeight ])))
          Term(
              (if sensed then "diffusive rate" else "damped rate"),
              Stage.Coefficient,
              fun at ->
                  at.Add(viscousCrossings, [ rate at + (if sensed then Real.Zero else 0.62 * at.Scalar crossings) ])
          )
          Term.Of(
              equation,
              "whole viscous flux",
              Stage.ViscousFlux,
              fun local at ->
                  let physical = vec (Seq.concat (alongAxes (fun g -> local.Diffusion(at[state], g).Value) at))
                  let whole = if artificial then physical + at.Scalar viscosity * at[diffusion] else physical
                  at.Set(wholeDiffusion, whole)
                  at.Add(flux, -whole)
          ) ]
