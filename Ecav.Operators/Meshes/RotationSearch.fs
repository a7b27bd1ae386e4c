namespace Ecav

open System
open System.Collections.Generic
open MathNet.Numerics.LinearAlgebra

/// Finds, from two sides alone, the rotations that carry one onto the other.
module internal RotationSearch =
    let private minus (a: float[]) (b: float[]) = Array.map2 (-) a b
    let private times (factor: float) = Array.map ((*) factor)
    let private inner (a: float[]) (b: float[]) = Array.fold2 (fun sum x y -> sum + x * y) 0.0 a b
    let private length (a: float[]) = sqrt (inner a a)
    let private inSpace (x: float[]) = if x.Length = 3 then x else [| x[0]; x[1]; 0.0 |]
    let private mean (points: float[][]) = Array.transpose points |> Array.map Array.average
    let private zAxis = [| 0.0; 0.0; 1.0 |]

    let private about (degrees: float) (axis: float[]) =
        { Sides = [||]
          Degrees = degrees
          Axis = times (1.0 / length axis) axis
          Centre = Array.zeroCreate 3
          Advance = 0.0 }

    /// The same angle and direction, about the axis that carries one point to another.
    let private through (start: float[]) (target: float[]) (rotation: Rotation) =
        let shift, axis = minus target (rotation.Turn start), rotation.Axis
        let advance = inner shift axis
        let struct (sine, cosine) = Double.SinCosPi(rotation.Degrees / 360.0)
        let across = minus shift (times advance axis)

        { rotation with
            Centre = Array.map2 (fun a b -> 0.5 * (a + cosine / sine * b)) across (Shapes.cross axis across)
            Advance = advance }

    /// What best turns each first vector into its second (Kabsch). The axis's largest entry is positive.
    let private fit (dimension: int) (pairs: (float[] * float[])[]) =
        let sums = Matrices.init 3 3 (fun i j -> pairs |> Array.sumBy (fun (a, b) -> b[i] * a[j]))

        if dimension = 2 then
            about (180.0 * Double.Atan2Pi(sums[1, 0] - sums[0, 1], sums[0, 0] + sums[1, 1])) zAxis
        else
            let svd = (sums / sums.FrobeniusNorm()).Svd()
            let r: Matrix<float> = svd.U * Matrices.diagonal [| 1.0; 1.0; (svd.U * svd.VT).Determinant() |] * svd.VT
            let skew, cosine = [| r[2, 1] - r[1, 2]; r[0, 2] - r[2, 0]; r[1, 0] - r[0, 1] |], (r.Trace() - 1.0) / 2.0

            // The skew part vanishes at half a turn.
            let axis =
                if cosine > 0.0 then
                    skew
                else
                    (r + r.Transpose() - 2.0 * cosine * Matrices.identity 3).ToRowArrays() |> Array.maxBy length

            let axis =
                if length axis = 0.0 then zAxis else times (float (sign (Array.maxBy abs axis)) / length axis) axis

            about (180.0 * Double.Atan2Pi(inner skew axis / 2.0, cosine)) axis

    /// The fit to pairs of points, with round numbers wherever they do about as well.
    let private tidyFit (dimension: int) (pairs: (float[] * float[])[]) =
        let start, target = mean (Array.map fst pairs), mean (Array.map snd pairs)
        let placed = through start target
        let raw = placed (fit dimension (pairs |> Array.map (fun (a, b) -> minus a start, minus b target)))
        let gap (r: Rotation) = pairs |> Array.fold (fun worst (a, b) -> max worst (Points.distance (r.Move a) b)) 0.0
        let reach = pairs |> Array.fold (fun far (a, b) -> max far (max (length a) (length b))) 0.0
        let allowed = 4.0 * gap raw + 1e-14 * reach
        let withAngle (choose: float -> float) (r: Rotation) = placed (about (choose r.Degrees) r.Axis)

        [ for i in 0..2 do
              fun (r: Rotation) -> placed (about r.Degrees (Array.updateAt i 0.0 r.Axis))
          withAngle round
          withAngle (fun degrees -> 360.0 / round (360.0 / degrees))
          fun r -> { r with Advance = 0.0 }
          for i in 0..2 do
              fun (r: Rotation) ->
                  { r with
                      Centre = Array.updateAt i 0.0 r.Centre } ]
        |> List.fold (fun best change -> if gap (change best) <= allowed then change best else best) raw

    /// The largest difference between the matrices of two rotations.
    let private difference (a: Rotation) (b: Rotation) =
        (Matrices.identity 3).ToRowArrays() |> Array.map (fun x -> Points.distance (a.Turn x) (b.Turn x)) |> Array.max

    /// All of them that put the cells of one side behind the other, the least first. Vertices that are far apart
    /// propose them, and all faces must then agree.
    let all (cells: Numbering) (first: int[]) (second: int[]) : Rotation[] =
        let d, nodes = cells.Dimension, cells.FaceNodes >> Array.map (cells.Position >> inSpace)
        let centres = Array.map (cells.FaceCentre >> inSpace)

        let outward (face: int) =
            let around = cells.FaceVertices face |> Array.map (cells.Position >> inSpace)
            Shapes.cross (minus around[1] around[0]) (if d = 2 then zAxis else minus (Array.last around) around[0])

        let search () =
            let start, target = mean (centres first), mean (centres second)
            let slack = 4.0 * (first |> Array.map (nodes >> Points.slack) |> Array.max)

            let spokes (centre: float[]) =
                Array.collect cells.FaceVertices
                >> Array.distinct
                >> Array.map (fun v -> minus (inSpace (cells.Position v)) centre)

            let own, other = spokes start first, spokes target second
            let p = Array.maxBy length own
            let q = if d = 2 then p else own |> Array.maxBy (Shapes.cross p >> length)
            let asLong (a: float[]) (b: float[]) = abs (length a - length b) <= slack
            let tree, near = PointTree(3, centres second), List<int>()

            let partner (guess: Rotation) (face: int) =
                let centre, moved = guess.Move(inSpace (cells.FaceCentre face)), Array.map guess.Move (nodes face)
                tree.Within(centre |> Array.map (fun x -> x - slack), centre |> Array.map ((+) slack), near)
                let nearest best k = min best (Points.gap moved (nodes second[k]), second[k])

                match Seq.fold nearest (infinity, -1) near with
                | gap, found when gap <= slack && inner (guess.Turn(outward face)) (outward found) < 0.0 ->
                    Some(
                        Array.zip
                            (nodes face)
                            (moved |> Array.map (fun x -> nodes found |> Array.minBy (Points.distance x)))
                    )
                | _ -> None

            let seconds = Array.filter (asLong q) other

            [| for a in Array.filter (asLong p) other do
                   for b in (if d = 2 then [| a |] else seconds |> Array.filter (minus a >> asLong (minus p q))) do
                       let guess = fit d [| p, a; q, b |]

                       if abs guess.Degrees > 1e-5 then
                           let partner = partner (through start target guess)

                           if Array.forall (partner >> Option.isSome) first then
                               tidyFit d (Array.collect (partner >> Option.get) first) |]
            |> Array.fold
                (fun kept r -> if List.exists (fun k -> difference k r < 1e-6) kept then kept else r :: kept)
                []
            |> Array.ofList
            |> Array.sortBy (fun r -> abs r.Degrees)

        if d = 1 || first.Length <> second.Length || first.Length = 0 then [||] else search ()

    let private listed (dimension: int) (rotations: Rotation[]) =
        String.Join(", or ", rotations |> Array.truncate 4 |> Array.map _.Describe(dimension))

    /// The least one, if there is any. A screw or a tiny angle is more often a shift gone wrong, and must be stated.
    let obvious (dimension: int) (what: string) (found: Rotation[]) : Rotation option =
        let plain = found |> Array.filter (fun r -> r.Advance = 0.0 && abs r.Degrees >= 1.0)

        match plain |> Array.filter (fun r -> abs r.Degrees < abs plain[0].Degrees + 1e-3) with
        | [||] -> None
        | [| least |] -> Some least
        | several ->
            raise (MeshException $"{what} match by a rotation of {listed dimension several}. State the angle and axis.")

    /// What to add to the refusal of sides that have no obvious rotation.
    let advice (dimension: int) (found: Rotation[]) : string =
        if found.Length = 0 then
            "No rotation carries one onto the other."
        else
            $"If you mean a rotation of {listed dimension found}, state it."

    /// The one that was stated, which so needs only a few digits.
    let stated (dimension: int) (what: string) (degrees: float) (axis: float[]) (found: Rotation[]) : Rotation =
        if axis.Length <> 3 || not (length axis > 0.0 && Double.IsFinite(length axis) && Double.IsFinite degrees) then
            raise (MeshException "a rotation needs a finite angle, and an axis of three numbers that are not all 0.")

        match found |> Array.sortBy (difference (about degrees axis)) |> Array.tryHead with
        | Some nearest when difference (about degrees axis) nearest < 2e-3 -> nearest
        | _ ->
            let stated = $"{Text.number degrees} degrees about the axis {Text.point axis}"
            raise (MeshException $"{what} do not match by a rotation of {stated}. {advice dimension found}")
