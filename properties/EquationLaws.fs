namespace Ecav.Properties

open Ecav
open FsCheck
open Ecav.Properties.Claims

/// The laws of an equation: what each says, which it builds on, and which member is to blame when it breaks.
[<Sealed>]
type internal EquationLaws(original: Equation, states: Gen<float[]>) =
    let equation = Sampled.Frozen(original, keepsSource = true)
    let names = List.ofSeq equation.Variables
    let law name = Identity.ofState name equation states
    let entropy (u: Vec) = equation.Entropy u
    let entropyVariables (u: Vec) = equation.EntropyVariables u
    let flux (n: Vec) (u: Vec) = equation.Flux(u, n)
    let duDv (u: Vec) = axes names.Length |> List.map (fun w -> equation.DuDv(u, w))
    let transposedTimes (a: Vec list) (x: Vec) = vec (List.map (dot x) a)

    let transport (n: Vec) (u: Vec) = axes names.Length |> List.map (BalanceLaws.transport equation u n)
    let products (n: Vec) (u: Vec) = axes names.Length |> List.map (fun w -> Balance.ofJump equation u w n)

    let wellFormed = Members.wellFormed original

    let admissible =
        Members.admissible equation states
        |> Check.given [ wellFormed ]
        |> Check.advise "Mend the generator. If its ranges are right, mend FromPrimitive or Positive."

    let finite =
        let members = [ "Flux"; "Entropy"; "EntropyFlux"; "EntropyVariables"; "Potential"; "WaveSpeed" ]

        Members.finite "the members give finite numbers" members equation states
        |> Check.given [ admissible ]
        |> Check.advise "Mend that member, or the generator if this state is not physical."

    let convex =
        law "the entropy is convex" (fun u _ ->
            jacobian (gradient entropy) u |> definite Below "Entropy is not strictly convex: its curvature" names)
        |> Check.given [ finite ]
        |> Check.advise (
            "Mend Entropy: a physical entropy is concave, and needs a minus sign.\n"
            + "If it is convex only for some states, keep the generator to those."
        )

    let inverts =
        if Members.hasInverse equation then
            law "u(v(u)) = u" (fun u _ ->
                components
                    names
                    ("ConservedVariables(v)", equation.ConservedVariables(entropyVariables u))
                    ("the state", u))
        else
            Members.newton equation states

    let compatible =
        law "compatibility: v·df/du = dF/du" (fun u n ->
            components
                names
                ("the gradient of EntropyFlux", gradient (fun x -> equation.EntropyFlux(x, n)) u)
                ("v·df/du", transposedTimes (transport n u) (entropyVariables u)))

    let potential =
        law "psi = v·f - F" (fun u n ->
            let expected = dot (entropyVariables u) (flux n u) - equation.EntropyFlux(u, n)
            [ relate ("Potential", equation.Potential(u, n)) Equal ("v·f - F", expected) ])

    // By the chain rule, so that a wrong inverse u(v) breaks its own law and not this one.
    let generates =
        law "dpsi/dv = f" (fun u n ->
            components
                names
                ("the gradient of Potential", gradient (fun x -> equation.Potential(x, n)) u)
                ("f·dv/du",
                 transposedTimes (jacobian entropyVariables u) (flux n u)
                 - transposedTimes (products n u) (entropyVariables u)))

    let isGradient =
        law "v = dS/du" (fun u _ ->
            components names ("EntropyVariables", entropyVariables u) ("dS/du", gradient entropy u))
        |> Check.given [ convex ]
        |> Check.diagnose (fun holds ->
            match holds inverts, holds generates with
            | true, true -> "Mend Entropy: ConservedVariables, Flux and Potential all agree with EntropyVariables."
            | true, false -> "Mend EntropyVariables and its inverse, or Entropy."
            | false, _ -> "Mend EntropyVariables: it agrees with neither Entropy nor ConservedVariables.")

    let inverse =
        inverts
        |> Check.given [ isGradient ]
        |> Check.advise (
            if Members.hasInverse equation then
                "Mend ConservedVariables: EntropyVariables agrees with Entropy."
            else
                "Write ConservedVariables, or keep the generator to states that are less extreme."
        )

    let inverseJacobian =
        law "du/dv is the inverse of dv/du" (fun u _ ->
            let product = [ for column in jacobian entropyVariables u -> equation.DuDv(u, column) ]
            entries names ("DuDv times dv/du", product) ("the identity", axes names.Length))
        |> Check.given [ inverse ]
        |> Check.advise "Mend DuDv, or leave it out: the default is exact."

    let ofDuDv name claims = law name claims |> Check.given [ inverseJacobian ] |> Check.advise "Mend DuDv."

    let linear =
        law "the flux is linear in the direction" (fun u n ->
            let summed = axes n.Length |> List.mapi (fun i e -> -3.0 * n[i] * flux e u) |> List.reduce (+)
            components names ("Flux along -3n", flux (-3.0 * n) u) ("the sum over the axes", summed))
        |> Check.given [ finite ]
        |> Check.advise "Mend Flux: it must be f·n for any n, whatever its sign and length."

    let product = BalanceLaws.ofProduct equation states |> List.map (Check.given [ finite ])
    let godunov = BalanceLaws.godunov equation states |> List.map (Check.given (inverseJacobian :: linear :: product))

    /// Three laws tie f, F and ψ together, and those that hold clear their members.
    let ofFluxes (tie: Law) =
        tie
        |> Check.given (isGradient :: linear :: product)
        |> Check.diagnose (fun holds ->
            match holds compatible, holds generates, holds potential with
            | true, true, _ -> "Mend Potential or EntropyFlux: each agrees with Flux, but they are a constant apart."
            | true, false, _ -> "Mend Potential: Flux and EntropyFlux agree with each other."
            | false, true, _ -> "Mend EntropyFlux: Flux and Potential agree with each other."
            | false, false, true when not godunov.IsEmpty -> "Mend Product, Flux or EntropyFlux: they do not agree."
            | false, false, true -> "Mend Flux or EntropyFlux: Potential only follows from them."
            | false, false, false ->
                "Mend Flux, unless both EntropyFlux and Potential are wrong: neither agrees with it.")

    let fluxes = List.map ofFluxes [ compatible; potential; generates ]

    // df/du du/dv is symmetric, so the speeds are within ±c exactly when (c ± df/du) du/dv is not negative.
    let waveSpeed =
        let words (case: Case) =
            let u, n = case.States.Head, case.Direction

            $"WaveSpeed is {real (equation.WaveSpeed(u, n))}, but the fastest characteristic speed is "
            + $"{real (Characteristics(equation).Fastest(u, n))} in magnitude"

        law "the wave speed bounds the characteristic speeds" (fun u n ->
            let speed = (1.0 + 1e-6) * equation.WaveSpeed(u, n)

            [ for sign in [ -1.0; 1.0 ] do
                  for pivot in pivots [ for k in duDv u -> speed * k + sign * BalanceLaws.transport equation u n k ] ->
                      Claim(Real.Zero, AtMost, pivot, fun case _ _ _ -> words case) ])
        |> Check.given (inverseJacobian :: fluxes.Head :: godunov)
        |> Check.advise "Mend WaveSpeed."

    let scale =
        law "the entropy scale is u·S''u" (fun u _ ->
            [ relate
                  ("EntropyScale", equation.EntropyScale u)
                  Equal
                  ("u·S''u", dot u (derivative entropyVariables u u)) ])
        |> Check.given [ isGradient ]
        |> Check.advise "Mend EntropyScale, or leave it out: the default is exact."

    let primitives =
        law "primitive variables convert back" (fun u _ ->
            let back = equation.FromPrimitive(equation.ToPrimitive u)
            components names ("FromPrimitive(ToPrimitive u)", back) ("the state", u))
        |> Check.given [ admissible ]
        |> Check.advise "Mend ToPrimitive or FromPrimitive: each must undo the other."

    /// In a mirror the flow is a solution too: f(Ru)·Mm = R f(u)·m, where M mirrors a direction m.
    let mirrors (u: Vec) (direction: Vec) =
        let unit (m: Vec) = m / sqrt (dot m m)
        let reflect (m: Vec) (x: Vec) = equation.Reflect(x, m).Value
        let n, directions = unit direction, axes direction.Length
        let image = reflect n u
        let sides (m: Vec) = flux (m - 2.0 * dot m n * n) image, derivative (reflect n) u (flux m u)

        // A medium with a grain has no mirror symmetry along a wall. It shows at rest, in speeds that depend on n.
        let rest = directions |> List.fold (fun (x: Vec) axis -> 0.5 * (x + reflect axis x)) u

        let squaredSpeeds (m: Vec) =
            jacobian (flux m) rest |> List.mapi (fun i column -> (derivative (flux m) rest column)[i]) |> List.sum

        let isotropic = abs (squaredSpeeds n - squaredSpeeds directions.Head) .< 1e-9 * squaredSpeeds n

        [ yield! components names ("the state reflected twice", reflect n image) ("the state", u)

          let actual, expected = sides n
          yield! components names ("the image's flux into the wall", actual) ("the mirrored flux", expected)

          for axis in directions do
              let actual, expected = sides (axis - dot axis n * n)
              let demanded = vec (Seq.map2 (select isotropic) expected actual)
              yield! components names ("the image's flux along the wall", actual) ("the mirrored flux", demanded) ]

    let walls =
        [ if Members.hasWalls equation then
              law "Reflect gives the mirror image" mirrors
              |> Check.given fluxes
              |> Check.advise "Mend Reflect: reverse only the part of each vector along n, as in m - 2 (m·n) n." ]

    let core =
        [ wellFormed
          admissible
          finite
          convex
          isGradient
          inverse
          inverseJacobian
          ofDuDv "du/dv is symmetric" (fun u _ -> symmetric "DuDv" names (duDv u))
          ofDuDv "du/dv is positive definite" (fun u _ ->
              definite Below "DuDv is not positive definite: w·DuDv(w)" names (duDv u))
          linear
          yield! product
          yield! fluxes
          yield! godunov
          waveSpeed ]

    let balance =
        BalanceLaws.ofFields equation states
        @ BalanceLaws.ofSource equation states
        @ BalanceLaws.ofDiffusion equation states
        @ BalanceLaws.ofSteadyStates equation states
        |> List.map (Check.given (isGradient :: linear :: product))

    let guarded =
        Members.guarded equation states
        |> Check.given [ finite ]
        |> Check.advise "Mend Positive: list every quantity that must stay positive, such as the pressure."

    /// What an interface flux builds on.
    member _.ForFluxes: Law list = core

    /// What the scheme builds on.
    member _.ForScheme: Law list = core @ [ scale; primitives ] @ walls @ balance

    /// What a viscosity matrix builds on.
    member _.ForMatrices: Law list = [ admissible ]

    member this.All: Law list =
        [ yield! this.ForScheme
          guarded

          Members.finite "the shock indicator is finite" [ "ShockIndicator" ] equation states
          |> Check.given [ finite ]
          |> Check.advise "Mend ShockIndicator."

          Remarks.waveSpeed equation states |> Check.given [ waveSpeed ]
          Remarks.nonlinearity equation states |> Check.given (scale :: inverseJacobian :: fluxes)
          Remarks.limiter equation states |> Check.given [ guarded ] ]
