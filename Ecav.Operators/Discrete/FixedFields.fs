namespace Ecav

open System
open MathNet.Numerics.LinearAlgebra

/// An element's fixed fields, as `Fields.fixedFields`, `faceFields` and `fieldSlopes` have them.
[<NoEquality; NoComparison>]
type internal ElementFields =
    { Count: int
      Volume: float[]
      Faces: float[]
      Slopes: float[] }

    member this.AtPoint(q: int) = Array.sub this.Volume (q * this.Count) this.Count
    member this.OnFace(p: int) = Array.sub this.Faces (p * this.Count) this.Count

/// An equation's fixed fields on a domain. The two functions give a patch's element its volume and its face points.
[<Sealed>]
type internal FixedFields
    (
        equation: Equation,
        domain: Domain,
        volumePoints: Func<int, Func<int, float[]>>,
        facePoints: Func<int, Func<int, float[]>>
    ) =
    let names, d = List.map fst equation.Fields, domain.Dimension

    let valuesAt (x: float[]) =
        match equation.FieldsAt x with
        | values when values.Length <> names.Length ->
            raise (ArgumentException $"FieldsAt gives {values.Length} values for the {names.Length} fields.")
        | values ->
            for name, value in Seq.zip names values |> Seq.filter (snd >> Double.IsFinite >> not) do
                raise (ArgumentException $"The field {name} is {Text.number value} at {Text.point x}.")

            Array.copy values

    /// The projection matches that of an initial state, so that a sum such as h + b is constant at the points too.
    let sample (patch: Patch) (volume: float[]) (faces: float[]) (element: int) =
        let operators, onFaces = patch.Operators, Array.chunkBySize d faces
        let exact = Matrices.ofRows (Array.chunkBySize d volume |> Array.map valuesAt)
        let nodes = if operators.IsCollocated then exact else patch.Projection element * exact

        // A host fills its shorter faces up with points that lie nowhere.
        let real p = if operators.FaceWeights[p] > 0.0 then p else p - p % operators.PointsPerFace

        (if operators.IsCollocated then exact else operators.Values * nodes),
        match operators.FaceNodes with
        | Some faceNodes -> faceNodes |> Array.map (fun node -> nodes.Row(node).ToArray())
        | None -> Array.init onFaces.Length (fun p -> valuesAt onFaces[real p])

    /// (∇a, w) = -(a, ∇w) + <a n, w>, which is what the scheme makes of a flux. So the two can cancel to round-off.
    let slopes (terms: PointFunction) (patch: Patch) (element: int) (volume: Matrix<float>) (faces: float[][]) =
        let cell = Calculus(patch, element)
        let inside, outside = Matrices.ofRows (Array.map terms.At (volume.ToRowArrays())), Array.map terms.At faces

        let along i =
            let flux = Matrices.ofRows outside |> Matrices.scaleRows (cell.Normals |> Array.map (fun n -> n[i]))
            cell.AtPoints(cell.Solve(cell.AgainstTrace flux - cell.AgainstDerivative(i, inside)))

        (Array.init d along |> Array.reduce _.Append).MapIndexed(fun q _ x -> x * patch.Jacobian(element, q))

    let tabulate () =
        let elements =
            [| for number, patch in Array.indexed domain.Patches do
                   let volume, faces = volumePoints.Invoke number, facePoints.Invoke number

                   for k in 0 .. patch.Count - 1 do
                       yield number, k, sample patch (volume.Invoke k) (faces.Invoke k) k |]

        let onFaces = elements |> Array.collect (fun (_, _, (_, faces)) -> faces)
        let hasFaceNodes = domain.Patches |> Array.exists _.Operators.FaceNodes.IsSome
        let terms = PointFunction(names.Length, fun values -> (equation.WithFields values).FieldTerms)

        // Both sides of a face must see the same value, even where a field has a step or is not quite periodic.
        let shared (point: int) =
            match domain.Across[point] with
            | other when hasFaceNodes || other < 0 || other >= onFaces.Length -> onFaces[point]
            | other -> Array.map2 (fun a b -> 0.5 * (a + b)) onFaces[point] onFaces[other]

        [| for number, k, (volume, own) in elements ->
               let faces = Array.init own.Length (fun p -> shared (domain.FirstPoint(number, k) + p))

               { Count = names.Length
                 Volume = volume.ToRowMajorArray()
                 Faces = Array.concat faces
                 Slopes =
                   if terms.OutputCount = 0 then
                       [||]
                   else
                       (slopes terms domain.Patches[number] k volume faces).ToRowMajorArray() } |]

    let all = if names.IsEmpty then [||] else tabulate ()

    static let none =
        { Count = 0
          Volume = [||]
          Faces = [||]
          Slopes = [||] }

    member _.Of(element: int) : ElementFields = if names.IsEmpty then none else all[element]
