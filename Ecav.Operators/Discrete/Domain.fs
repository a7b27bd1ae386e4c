namespace Ecav

/// A face point on the boundary.
[<NoEquality; NoComparison>]
type internal BoundaryPoint =
    { Condition: Boundary
      Position: float[] }

/// All that the scheme needs to know of a mesh. Elements, faces and face points are numbered patch after patch.
/// The points of halo faces, whose elements another process holds, follow the domain's own.
[<Sealed>]
type internal Domain
    (patches: Patch[], centres: float[], across: int[], boundary: BoundaryPoint[], haloFaces: int, haloStride: int) =
    let firsts (size: ElementOperators -> int) = patches |> Array.scan (fun sum p -> sum + p.Count * size p.Operators) 0
    let firstElement, firstNode = firsts (fun _ -> 1), firsts _.NodeCount
    let firstFace, firstPoint = firsts _.FaceCount, firsts _.FacePointCount

    let locate (starts: int[]) (index: int) =
        let mutable patch = 0

        while starts[patch + 1] <= index do
            patch <- patch + 1

        let offset, count = index - starts[patch], (starts[patch + 1] - starts[patch]) / patches[patch].Count
        struct (patch, offset / count, offset % count)

    member _.Patches = patches
    member _.Dimension = patches[0].Operators.Dimension
    member _.ElementCount = Array.last firstElement
    member _.NodeCount = Array.last firstNode
    member _.FaceCount = Array.last firstFace
    member _.FacePointCount = across.Length
    member _.FirstElement(patch: int) = firstElement[patch]
    member _.FirstNode(patch: int) = firstNode[patch]

    /// A point inside each element, for putting neighbours close together in memory.
    member _.Centres = centres

    /// The face point that meets each face point. On the boundary, the bitwise complement of an index into Boundary.
    member _.Across = across

    /// The faces that meet their partners through a rotation.
    member val Turns = Turns.None with get, set

    member _.Boundary = boundary
    member _.HaloFaces = haloFaces

    /// How many point numbers each halo face takes. All processes agree on it.
    member _.HaloStride = haloStride

    /// The number of an element's first face.
    member _.FirstFace(patch: int, element: int) = firstFace[patch] + element * patches[patch].Operators.FaceCount

    /// The number of an element's first face point.
    member _.FirstPoint(patch: int, element: int) =
        firstPoint[patch] + element * patches[patch].Operators.FacePointCount

    /// What meets the first point of an element's face.
    member this.AcrossFace(patch: int, element: int, face: int) =
        across[this.FirstPoint(patch, element) + face * patches[patch].Operators.PointsPerFace]

    /// The patch of a face point, its element within the patch, and its index within the element.
    member _.Locate(point: int) = locate firstPoint point

    /// The patch of a face, its element within the patch, and its index within the element.
    member _.LocateFace(face: int) = locate firstFace face
