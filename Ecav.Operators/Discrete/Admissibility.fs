namespace Ecav

open System

/// Says in a user's words what is wrong with a state. It is slow, and for use once something has failed.
module internal Admissibility =
    /// The first place where the unknowns, or the entropy projection of them, are not a physical state.
    /// Of the places in several parts of a mesh, the one with the least number is the first.
    let locate (discretisation: Discretisation) (unknowns: float[]) : (int64 * string) option =
        let equation, d = discretisation.Equation, discretisation.Mesh.Dimension
        let n, names = equation.Variables.Count, equation.PositiveNames
        let positives = PointFunction.Positives equation
        let toEntropy = PointFunction.WithFields(equation, n, fun local u -> local.EntropyVariables u)
        let inverse = Inverse equation

        let defect (state: float[]) =
            let failing test (labels: seq<string>) (values: float[]) =
                Seq.zip labels values |> Seq.tryFind (snd >> test)

            failing (fun x -> x <= 0.0) names (positives.At state)
            |> Option.orElse (failing (Double.IsFinite >> not) equation.Variables state)
            |> Option.map (fun (name, x) ->
                if Double.IsFinite x then $"{name} is {Text.number x}" else $"{name} is not finite")

        let search
            (after: int64)
            (prefix: string)
            (pointsOf: ReferenceElement -> float[][])
            (statesOf: ElementBlock -> int -> float[][])
            =
            seq {
                for block in discretisation.Blocks do
                    let statesAt = statesOf block

                    for cell in 0 .. block.Count - 1 do
                        for q, state in Array.indexed (statesAt cell) do
                            for what in Option.toList (defect state) do
                                let position = Array.sub (block.Positions (pointsOf block.Element) cell) (q * d) d
                                let number = discretisation.Mesh.ElementNumber(block.First + cell)

                                after + discretisation.Mesh.WholeIndex(block.First + cell),
                                $"{prefix}{what} in element {number} at position {Text.point position}"
            }
            |> Seq.tryHead

        let volumeStates (block: ElementBlock) =
            let interpolate = RowMap(block.Element.Operators.Values, n)
            fun cell -> interpolate.Apply(unknowns, discretisation.Offset(block, cell)) |> Array.chunkBySize n

        let faceStates (block: ElementBlock) =
            let patch, atPoints = discretisation.Domain.Patches[block.Index], volumeStates block
            let shared, trace = RowMap(patch.Operators.Projection, n), RowMap(patch.Operators.Trace, n)

            fun cell ->
                let project = if patch.HasOwnProjection cell then RowMap(patch.Projection cell, n) else shared
                let states, fields = atPoints cell, discretisation.Fields.Of(block.First + cell)
                let v = states |> Array.mapi (fun q u -> toEntropy.At(Array.append u (fields.AtPoint q)))
                let mean = Array.transpose states |> Array.map Array.average

                trace.Apply(project.Apply(Array.concat v, 0), 0)
                |> Array.chunkBySize n
                |> Array.mapi (fun p onFace -> inverse.At(onFace, mean, mean, fields.OnFace p))

        search 0L "" _.VolumePoints volumeStates
        |> Option.orElseWith (fun () ->
            search discretisation.Mesh.WholeElementCount "the entropy-projected " _.FacePoints faceStates)

    let describe (discretisation: Discretisation) (unknowns: float[]) : string option =
        locate discretisation unknowns |> Option.map snd
