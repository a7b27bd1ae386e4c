namespace Ecav.Properties

open System
open Ecav

/// A problem's data, and the round-off that the scheme has on it.
[<Sealed>]
type internal RoughData(discretisation: Discretisation, problem: RandomProblem) =
    let equation, n = discretisation.Equation, problem.Mean.Length
    let cells, directions = Cell.All discretisation, Claims.axes discretisation.Equation.Dimension
    let entropyScale = equation.EntropyScale(Vec.Of problem.Mean).Value

    do
        if not (entropyScale > 0.0) then
            raise (UnfitException "the states are zero, so there is no size for the data around them")

    let spread = RandomProblems.root equation problem * sqrt entropyScale
    let scales = spread.RowNorms(2.0).ToArray()
    let speed (u: Vec) = directions |> List.sumBy (fun axis -> equation.WaveSpeed(u, axis))

    /// u(v(u)). An iteration ends where the round-off in v leaves it.
    let roundTrip (u: Vec) =
        let v = equation.EntropyVariables u
        if equation.HasInverse then equation.ConservedVariables v else u + equation.DuDv(u, v - v)

    /// Positive wherever the equation is usable, whether or not its author wrote a Positive to say where that is.
    let margins =
        PointFunction(
            n,
            fun u ->
                let back = roundTrip u

                vec
                    [ yield! List.map snd (equation.Positive u)
                      yield! Claims.pivots [ for w in Claims.axes n -> equation.DuDv(u, w) ]
                      for k in 0 .. n - 1 -> 1e-3 * scales[k] - abs (back[k] - u[k])
                      yield speed u + Double.Epsilon ]
        )

    let toEntropy = PointFunction(n, fun u -> equation.EntropyVariables u)
    let inverse, fields = Inverse equation, [| for _, value in equation.Fields -> value.Value |]
    let fromEntropy (v: float[]) = inverse.At(v, problem.Mean, problem.Mean, fields)

    /// Whether every state that the scheme sees is usable and among the user's.
    let fits (unknowns: float[]) =
        let inside (u: float[]) = Array.forall (fun x -> x > 0.0) (margins.At u) && problem.Region.Surrounds u

        cells
        |> Array.forall (fun cell ->
            let atPoints = cell.AtPoints(cell.Unknowns unknowns).ToRowArrays()
            let v = cell.Project(Matrices.ofRows (Array.map toEntropy.At atPoints))
            Array.forall inside atPoints && cell.AtFaces(v).ToRowArrays() |> Array.forall (fromEntropy >> inside))

    let random = Random problem.Noise
    let noise = Matrices.init discretisation.NodeCount n (fun _ _ -> random.NextDouble() - 0.5) * spread.Transpose()
    let scattered size = noise.MapIndexed(fun _ k x -> problem.Mean[k] + size * x).ToRowMajorArray()

    let roughness =
        Seq.init 30 (fun halvings -> 0.4 / pown 2.0 halvings)
        |> Seq.tryFind (fun size -> fits (scattered (2.0 * size)))
        |> Option.defaultWith (fun () ->
            raise (UnfitException "most states lie on the edge of their range, with no room for data around them"))

    let state = scattered roughness

    /// Over the mean and a few nodes: at the mean alone, a speed or a flux may vanish.
    let largest (f: float[] -> float) =
        Seq.chunkBySize n state |> Seq.truncate 8 |> Seq.append [ problem.Mean ] |> Seq.map f |> Seq.max

    /// The round-off in each output of a formula and in sums of it, at worst.
    let roundOff (f: Vec -> Vec) =
        let tape = Tape.Record(n, f)
        let bound (value: float, error: float) = error + 10.0 * RoundOff.epsilon * abs value
        Array.init tape.Outputs.Length (fun k -> largest (fun u -> bound (RoundOff.evaluate tape u).[k]))

    // A constant in the flux or the potential cancels in the scheme, but its round-off does not.
    let fluxNoise =
        directions
        |> List.map (fun axis -> roundOff (fun u -> equation.Flux(u, axis)))
        |> List.reduce (Array.map2 (+))

    let residualNoise =
        let potentials = roundOff (fun u -> vec [ for axis in directions -> equation.Potential(u, axis) ])
        Array.sum potentials + Array.sum (Array.map2 (fun v f -> abs v * f) (toEntropy.At problem.Mean) fluxNoise)

    let derivative = pown (float problem.Degree + 1.0) 2 / (cells |> Array.map _.Size |> Array.min)

    /// Unknowns that jump at random from node to node, by as much as stays well within the states.
    member _.State = state

    /// The size of each variable, and of the entropy's terms.
    member _.Scales = scales

    member _.EntropyScale = entropyScale

    /// The size of the jumps, as a share of the state's.
    member _.Roughness = roughness

    /// How far round-off in the entropy residual can move the entropy rate of a unit volume.
    member _.ResidualTolerance = residualNoise * derivative

    /// How far round-off can move du/dt, for each variable.
    member val RateTolerance: float[] =
        // The entropy projection loses what the round trip through the entropy variables loses.
        let lost =
            Array.map2
                (fun (_, error) scale -> error / scale)
                (RoundOff.evaluate (Tape.Record(n, roundTrip)) problem.Mean)
                scales
            |> Array.max

        let fastest = largest (fun u -> (speed (Vec.Of u)).Value)
        let relative = (lost + 500.0 * RoundOff.epsilon) * fastest + residualNoise / entropyScale
        Array.map2 (fun scale flux -> (relative * scale + flux) * derivative) scales fluxNoise
