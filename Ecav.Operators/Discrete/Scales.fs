namespace Ecav

open System

module internal Scales =
    /// The sum over the whole mesh of a function of each element's mean state, times that element's weight.
    let private sumAtMeans
        (discretisation: Discretisation)
        (unknowns: float[])
        (weight: Patch -> int -> float)
        (f: Vec -> Vec)
        =
        let n = discretisation.Equation.Variables.Count
        let f = PointFunction(n, f)
        let sums, atMean = Array.zeroCreate<float> f.OutputCount, Array.zeroCreate f.OutputCount

        for block in discretisation.Blocks do
            let patch, operators = discretisation.Domain.Patches[block.Index], block.Element.Operators
            let weights = operators.Weights |> Array.map (fun w -> w / Array.sum operators.Weights)
            let mean = RowMap(Matrices.ofRows [ weights ] * operators.Values, n)

            for cell in 0 .. block.Count - 1 do
                f.Evaluate(ReadOnlySpan(mean.Apply(unknowns, discretisation.Offset(block, cell))), Span atMean)
                Array.iteri (fun k x -> sums[k] <- sums[k] + weight patch cell * x) atMean

        discretisation.Mesh.SumOverParts sums
        sums

    /// The integral of uᵀS''u. Noise of relative size e adds about e²/2 of it to the entropy.
    let ofEntropy (discretisation: Discretisation) (unknowns: float[]) : float =
        sumAtMeans discretisation unknowns (fun patch -> patch.Volume) (fun u ->
            vec [ discretisation.Equation.EntropyScale u ])
        |> Array.exactlyOne

    /// The size of each conserved variable in its own units, even where it is zero, as momentum is in a gas at rest.
    /// It is the change in that variable that the entropy deems as large as the state: √((du/dv)ₖₖ uᵀS''u), averaged.
    let ofVariables (discretisation: Discretisation) (unknowns: float[]) : float[] =
        let equation = discretisation.Equation
        let n = equation.Variables.Count
        let axis k = Vec.Of(Array.init n (fun i -> if i = k then 1.0 else 0.0))
        let size u = vec [ for k in 0 .. n - 1 -> sqrt (equation.DuDv(u, axis k).[k] * equation.EntropyScale u) ]

        // A state that is zero everywhere has no size of its own.
        sumAtMeans discretisation unknowns (fun _ _ -> 1.0) size
        |> Array.map (fun sum -> if sum > 0.0 then sum / float discretisation.Mesh.WholeElementCount else 1.0)
