namespace Ecav.Properties

open Ecav
open FsCheck
open Ecav.Properties.Claims

/// The laws of a product, of fields, of a source and of steady states. An equation without them has none.
module internal BalanceLaws =
    let private unlessBroken (ask: unit -> 'T list) =
        try
            ask ()
        with _ ->
            []

    let private zeros (count: int) = vec (List.replicate count Real.Zero)

    /// (df/du + B)·n times a change in the variables.
    let transport (equation: Equation) (u: Vec) (n: Vec) (change: Vec) : Vec =
        derivative (fun state -> equation.Flux(state, n)) u change + Balance.ofJump equation u change n

    /// The same for a change in the fields.
    let private alongFields (equation: Equation) (u: Vec) (n: Vec) (change: Vec) =
        let fields = vec (List.map snd equation.Fields)
        let terms = derivative (fun a -> (equation.WithFields a).FieldTerms) fields change

        equation.Product(u, vec [ yield! zeros u.Length; yield! terms ], n)
        |> Option.fold (+) (derivative (fun a -> (equation.WithFields a).Flux(u, n)) fields change)

    /// The equation has its fields at their sampled values, here and below.
    let ofProduct (equation: Equation) (states: Gen<float[]>) : Law list =
        unlessBroken (fun () ->
            [ if equation.HasProduct then
                  let count = equation.Variables.Count + equation.FieldTerms.Length

                  Identity.ofState "the product is linear in the change and the direction" equation states (fun u n ->
                      let change = Vec.Of(Array.init count (fun k -> float k - 1.5))

                      let summed =
                          [ for i, axis in List.indexed (axes n.Length) do
                                for k, unit in List.indexed (axes count) ->
                                    -3.0 * n[i] * change[k] * equation.Product(u, unit, axis).Value ]

                      components
                          equation.Variables
                          ("Product", equation.Product(u, change, -3.0 * n).Value)
                          ("the sum over the axes and the entries", List.reduce (+) summed))
                  |> Check.advise "Mend Product: each of its terms has one entry of the change, and one of n." ])

    let godunov (equation: Equation) (states: Gen<float[]>) : Law list =
        let names = List.ofSeq equation.Variables

        unlessBroken (fun () ->
            [ if Balance.takesJumps equation then
                  Identity.ofState "Godunov's form: (df/du + B) du/dv is symmetric" equation states (fun u n ->
                      [ for w in axes u.Length -> transport equation u n (equation.DuDv(u, w)) ]
                      |> symmetric "(df/du + B) du/dv" names)
                  |> Check.advise "Mend Product, or the Flux that it completes." ])

    let ofFields (equation: Equation) (states: Gen<float[]>) : Law list =
        unlessBroken (fun () ->
            [ if not equation.Fields.IsEmpty then
                  let names, fields = List.map fst equation.Fields, vec (List.map snd equation.Fields)

                  Identity.ofState "compatibility along the fields: v·(df/da + B) = dF/da" equation states (fun u n ->
                      let v = equation.EntropyVariables u

                      let carried =
                          vec [ for change in axes fields.Length -> dot v (alongFields equation u n change) ]

                      components
                          names
                          ("the gradient of EntropyFlux", gradient (fun a -> (equation.At a).EntropyFlux(u, n)) fields)
                          ("v·(df/da + B)", carried))
                  |> Check.advise "Mend the fields' part of Product, or how Entropy and EntropyFlux depend on them." ])

    let ofSource (equation: Equation) (states: Gen<float[]>) : Law list =
        unlessBroken (fun () ->
            [ if equation.HasSource && equation.SourceClaim.IsSome then
                  let relation, promise = promise equation.SourceClaim.Value

                  Identity.ofState $"the source {promise}" equation states (fun u x ->
                      let s = equation.Source(u, x, abs x[0]).Value
                      [ relate ("v·Source", dot (equation.EntropyVariables u) s) relation ("the claim", Real.Zero) ])
                  |> Check.advise "Mend Source, or SourceClaim. The direction above stands for the position." ])

    let ofDiffusion (equation: Equation) (states: Gen<float[]>) : Law list =
        let n, d = equation.Variables.Count, equation.Dimension

        let apply (u: Vec) (w: Vec) =
            equation.Diffusion(u, Array.init d (fun i -> w.Slice(i * n, n))).Value |> Seq.concat |> vec

        // A gradient in the units of the state, which the direction turns.
        let gradient (u: Vec) (x: Vec) (turn: int) =
            let change k = u[k] * sin (float (7 * turn + 3 * k + 1) * (1.0 + x[0]))

            let along i =
                derivative
                    (fun state -> equation.EntropyVariables state)
                    u
                    (vec [ for k in 0 .. n - 1 -> change k * sin (float ((i + 2) * (k + turn + 1)) * x[i]) ])

            vec (Seq.collect along [ 0 .. d - 1 ])

        unlessBroken (fun () ->
            [ if equation.Diffuses then
                  Identity.ofState "the diffusion is linear, and dissipates entropy" equation states (fun u x ->
                      let a, b = gradient u x 0, gradient u x 1

                      [ for w in a :: b :: axes (n * d) do
                            relate ("zero", Real.Zero) AtMost ("∇v·Diffusion", dot w (apply u w))
                        for whole, parts in Seq.zip (apply u (a - 2.0 * b)) (apply u a - 2.0 * apply u b) do
                            relate ("Diffusion of a sum", whole) Equal ("the sum of its parts", parts) ])
                  |> Check.advise "Mend Diffusion. It takes the gradient of the entropy variables." ])

    let private steady (equation: Equation) (index: int) (u: Vec) (x: Vec) =
        let names, fields = equation.Variables, vec (List.map snd equation.Fields)
        let stateAt (local: Equation) (position: Vec) = snd (List.item index (local.SteadyStates(u, position)))
        let state, directions = stateAt equation x, axes x.Length

        // Far from where it was picked, a family may leave the admissible states or the range of the numbers.
        let sound =
            List.map snd (equation.Positive state)
            |> List.fold (fun all (y: Real) -> all .&& (y .> 1e-100) .&& (y .< 1e100)) (Real.Zero .< 1.0)

        let balance (left: string, a: Vec) (right: string, b: Vec) =
            components names (left, select sound a (zeros a.Length)) (right, select sound b (zeros b.Length))

        let divergence =
            directions |> List.map (fun e -> transport equation state e (derivative (stateAt equation) x e))

        let source = defaultArg (equation.Source(state, x, abs x[0])) (zeros u.Length)

        [ yield! balance ("div f + B·∇u", List.reduce (+) divergence) ("Source", source)

          for (name, _), change in List.zip equation.Fields (axes fields.Length) do
              let moved = derivative (fun a -> stateAt (equation.At a) x) fields change

              yield!
                  balance
                      ($"what the slope of {name} does through the state", transport equation state x moved)
                      ("minus what it does itself", -(alongFields equation state x change)) ]

    let ofSteadyStates (equation: Equation) (states: Gen<float[]>) : Law list =
        unlessBroken (fun () ->
            equation.SteadyStates(Vec.Unknown equation.Variables.Count, Vec.Unknown equation.Dimension)
            |> List.mapi (fun index (name, _) ->
                Identity.ofState $"{name} is steady" equation states (steady equation index)
                |> Check.advise "Mend Source, Product or SteadyStates. The direction above stands for the position."))
