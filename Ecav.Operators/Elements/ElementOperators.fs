namespace Ecav

open MathNet.Numerics.LinearAlgebra

/// One side of the points at which two elements meet. On a conforming face they are the face's own.
[<NoEquality; NoComparison>]
type internal Joint =
    {
        Face: int
        /// From the values at the face's own points to those at the joint's.
        Matrix: Matrix<float>
        /// The joint's points' weights, as parts of the face.
        Weights: float[]
    }

/// The matrices of a reference element in some basis, ours or a host's, and all that the scheme derives from them.
/// Face points come face by face, equally many on each. A face that needs fewer ends with points of no weight.
[<Sealed>]
type internal ElementOperators
    (
        values: Matrix<float>,
        derivatives: Matrix<float>[],
        weights: float[],
        trace: Matrix<float>,
        faceWeights: float[],
        normals: float[][]
    ) =
    let collocated = values.Equals(Matrices.identity values.RowCount)
    let weighted = (Matrices.scaleRows weights values).Transpose()
    let mass = if collocated then weighted else Matrices.tidy (weighted * values)

    let inverseMass =
        if collocated then
            Matrices.diagonal (weights |> Array.map (fun w -> 1.0 / w))
        else
            Matrices.tidy (mass.Inverse())

    let projection = if collocated then values else Matrices.tidy (inverseMass * weighted)

    let stiffness =
        lazy
            (let onFaces = trace.TransposeThisAndMultiply(Matrices.scaleRows faceWeights trace)
             let step (x: Vector<float>) = inverseMass * (onFaces * x.Normalize 2.0)
             let start = Vector.Build.Dense(values.ColumnCount, (fun i -> sin (float (i * i + 1))))
             let mode = Seq.fold (fun x _ -> step x) start (seq { 1..40 })
             mode * (onFaces * mode) / (mode * (mass * mode)) * Array.sum weights / Array.sum faceWeights)

    let directions = normals |> Array.map (fun n -> n |> Array.map (fun x -> x / Array.sumBy abs n))

    let facing (sign: float) (face: int) =
        let agrees = Array.forall2 (fun a b -> abs (sign * a - b) < 1e-9) directions[face]
        Array.init normals.Length id |> Array.filter (fun other -> agrees directions[other])

    let sides = Array.init normals.Length (facing 1.0)

    /// Whether the unknowns are the values at the volume points. The mass matrix is then diagonal on any element.
    member _.IsCollocated = collocated

    /// The node at each face point, if all are nodes and volume points. The entropy projection then changes nothing.
    member val FaceNodes: int[] option =
        if collocated && trace.ForAll(fun x -> x = 0.0 || x = 1.0) then
            Some(trace.ToRowArrays() |> Array.map (Array.findIndex ((=) 1.0)))
        else
            None

    member val Volume = Array.sum weights
    member _.Dimension = derivatives.Length
    member _.NodeCount = values.ColumnCount
    member _.PointCount = values.RowCount
    member _.FaceCount = normals.Length
    member _.FacePointCount = trace.RowCount
    member _.PointsPerFace = trace.RowCount / normals.Length

    /// How many of a face's points have a weight.
    member this.PointsOn(face: int) : int =
        System.Array.FindLastIndex(faceWeights, (face + 1) * this.PointsPerFace - 1, fun w -> w <> 0.0) + 1
        - face * this.PointsPerFace

    /// Values at the volume points, from the unknowns.
    member _.Values = values

    /// Derivatives along each reference axis at the volume points, from the unknowns.
    member _.Derivatives = derivatives

    member _.Weights = weights

    /// Values at the face points, from the unknowns.
    member _.Trace = trace

    member _.FaceWeights = faceWeights

    /// Each face's outward normal. Its length times a face weight is the point's share of the reference face.
    member _.Normals = normals

    /// The faces that make up the same side of the element as this one. A hanging side has several.
    member _.Side(face: int) : int[] = sides[face]

    /// The faces of the side that is opposite to this one's, if there is one.
    member _.Opposite(face: int) : int[] = facing -1.0 face

    member val SideCount = sides |> Array.distinctBy Array.head |> Array.length

    member this.IsPyramid =
        this.Dimension = 3 && this.SideCount = 5 && Seq.init normals.Length (facing -1.0) |> Seq.forall Array.isEmpty

    member this.IsSplit = this.SideCount < normals.Length

    /// How many nodes lie along each axis, if there could be a grid of them, and else 0.
    member this.Line =
        let line = int (round (float values.ColumnCount ** (1.0 / float derivatives.Length)))

        if this.SideCount = 2 * derivatives.Length && pown line derivatives.Length = values.ColumnCount then
            line
        else
            0

    /// The largest eigenvalue of the scheme, over the rate at which waves cross the surface of a unit volume.
    /// It is the constant of the trace inequality, which an upwind flux nearly attains.
    member _.Stiffness = stiffness.Value

    member _.Mass = mass
    member _.InverseMass = inverseMass

    /// The unknowns of the L2 projection of values at the volume points.
    member _.Projection = projection

    /// The same element, meeting its neighbours at other points than its faces' own. Each joint becomes a face.
    member _.Through(joints: Joint[]) =
        let perFace = trace.RowCount / normals.Length
        let ownPoints (joint: Joint) = trace.SubMatrix(joint.Face * perFace, perFace, 0, trace.ColumnCount)
        let traces = joints |> Array.collect (fun joint -> (joint.Matrix * ownPoints joint).ToRowArrays())
        let jointNormals = joints |> Array.map (fun joint -> normals[joint.Face])

        ElementOperators(
            values,
            derivatives,
            weights,
            Matrices.tidy (Matrices.ofRows traces),
            Array.collect _.Weights joints,
            jointNormals
        )

    /// The unknowns of the constant 1.
    member val One = (Matrices.tidy (projection.RowSums().ToColumnMatrix())).ToColumnMajorArray()
