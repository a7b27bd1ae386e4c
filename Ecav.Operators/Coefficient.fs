namespace Ecav

open System

/// The formulas for how much dissipation an element or a face point gets.
module internal Coefficient =
    /// 2⁻⁴⁸: the round-off of a formula, as a share of the sizes of its terms.
    [<Literal>]
    let RoundOff = 3.552713678800501e-15

    let private potentialRoundOff (equation: Equation) (u: Vec) (normal: Vec) =
        let potential (x: Vec) = equation.Potential(x[.. u.Length - 1], x[u.Length ..])

        if equation.HasInverse then
            RoundOff * Magnitude.ofFormula potential (vec (Seq.append u normal))
        else
            // Following a derived ψ step by step would cost more than the flux. Its last terms tell nearly as much.
            let terms =
                Seq.map2
                    (fun (v: Real) (f: Real) -> abs (v * f))
                    (equation.EntropyVariables u)
                    (equation.Flux(u, normal))

            RoundOff * (Seq.sum terms + abs (equation.EntropyFlux(u, normal)))

    /// What one face point adds to the round-off in δ, for each unit of surface. A constant in ψ or in the flux cancels
    /// only up to this, which would pass for entropy production wherever the state is small beside that constant.
    let noise (equation: Equation) (regulariser: Regulariser) (u: Vec) (normal: Vec) =
        if regulariser.IgnoresRoundOff then potentialRoundOff equation u normal else Real.Zero

    /// f - α[[u]], with the least α for which the entropy production [[v]]·f - [[ψ]]·n is no more than its round-off.
    /// Every jump is taken first, so that the two sides of a face get the same α to the last bit.
    let stabilise (equation: Equation) (inner: Vec) (outer: Vec) (normal: Vec) (flux: Vec) : Vec =
        let vInner, vOuter = equation.EntropyVariables inner, equation.EntropyVariables outer

        let potentialJump (axis: Vec) = equation.Potential(outer, axis) - equation.Potential(inner, axis)

        let production =
            dot (vOuter - vInner) flux
            - dot (vec (Seq.map potentialJump (Axes.all normal.Length))) normal
            - Balance.atFace equation inner outer normal

        let sizes = Seq.init flux.Length (fun k -> (abs vInner[k] + abs vOuter[k]) * abs flux[k]) |> Seq.sum
        let ofPotential = potentialRoundOff equation inner normal + potentialRoundOff equation outer normal
        let excess, damping = production - (RoundOff * sizes + ofPotential), dot (vOuter - vInner) (outer - inner)
        flux - select (smaller excess damping .> 0.0) (excess / damping) Real.Zero * (outer - inner)

    /// ε = a b/(b² + d): the least viscosity whose dissipation ε b cancels the entropy a that the element produces.
    /// `scale` is the integral of the equation's entropy scale, and `size` the element's length.
    let entropyCorrection (regulariser: Regulariser) (residual: Real) (dissipation: Real) (scale: Real) (size: Real) =
        let a, b = larger -residual Real.Zero, dissipation
        let denominator = b * b + regulariser.Term(b, scale / (size * size))
        select (denominator .< Double.Epsilon) Real.Zero (a * b / denominator)

    /// Persson and Peraire's ramp, from the share of the two highest degrees in the indicator's orthonormal modes.
    let shockCapturing (degrees: int[]) (modes: Vec) (size: Real) =
        let highest = Array.max degrees
        let energy test = Seq.zip degrees modes |> Seq.sumBy (fun (k, c) -> if test k then c * c else Real.Zero)
        let tiny = real 1e-300
        let share n = energy (fun k -> k = n) / larger (energy (fun k -> k <= n)) tiny
        let roughness = larger (larger (share highest) (share (highest - 1))) tiny
        let z = (log roughness / log (float highest) + 7.5) / 3.5
        let clamped = larger (real -1.0) (smaller z Real.One)
        size / (2.0 * float highest) * 0.5 * (1.0 + sin (Math.PI / 2.0 * clamped))
