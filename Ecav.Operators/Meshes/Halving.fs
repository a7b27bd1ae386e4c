namespace Ecav

/// Where a cell meets one neighbour: a whole face of its shape, or one piece of a hanging face.
[<Struct>]
type internal Facet =
    {
        Face: int
        /// Which child of the face's own shape it is, or -1 for all of it.
        Piece: int
    }

/// One of the cells into which a reference element is cut.
[<NoEquality; NoComparison>]
type internal Child =
    {
        Shape: Shape
        /// From its reference points to its parent's. It keeps the orientation.
        InParent: float[] -> float[]
    }

/// The children of a reference element whose edges are all halved.
module internal Halving =
    /// Each child of a simplex, as the two vertices that each of its own lies between. Tetrahedra follow Bey (1995),
    /// whose children fall into three classes of shapes however often they are halved.
    let private ofSimplex (dimension: int) =
        match dimension with
        | 1 -> [ "00 01"; "01 11" ]
        | 2 -> [ "00 01 02"; "01 11 12"; "02 12 22"; "12 02 01" ]
        | _ ->
            [ "00 01 02 03"; "01 11 12 13"; "02 12 22 23"; "03 13 23 33" ]
            @ [ "01 02 03 13"; "12 02 01 13"; "02 03 13 23"; "13 12 02 23" ]

    /// A pyramid has a child at each vertex, one upside down in its middle, and four tetrahedra between them.
    let children (shape: Shape) : Child[] =
        let vertices = Shapes.vertices shape
        let middle (a: float[]) (b: float[]) = Array.map2 (fun x y -> (x + y) / 2.0) a b

        let atVertices =
            [| for vertex in vertices ->
                   { Shape = shape
                     InParent = middle vertex } |]

        // From a child's first vertex and the ends of its axes.
        let spanned (own: Shape) (pairs: string) =
            let at (digit: char) = vertices[int digit - int '0']
            let ends = pairs.Split ' ' |> Array.map (fun pair -> middle (at pair[0]) (at pair[1]))

            let inParent (r: float[]) =
                ends[0]
                |> Array.mapi (fun i x ->
                    x + Array.sum (r |> Array.mapi (fun m rm -> (rm + 1.0) / 2.0 * (ends[m + 1][i] - x))))

            { Shape = own; InParent = inParent }

        match Shapes.family shape with
        | ShapeFamily.Product -> atVertices
        | ShapeFamily.Simplex -> [| for pairs in ofSimplex (Shapes.dimension shape) -> spanned shape pairs |]
        | ShapeFamily.Prism -> Array.append atVertices [| spanned shape "12 02 01 15"; spanned shape "15 05 04 45" |]
        | ShapeFamily.Pyramid ->
            let between = [| "01 02 04 14"; "12 02 14 24"; "23 02 24 34"; "30 02 34 04" |]
            Array.concat [ atVertices; [| spanned shape "04 34 14 02" |]; Array.map (spanned Shape.Tet) between ]

    /// How many pieces a hanging face has.
    let pieces (dimension: int) : int = 1 <<< (dimension - 1)

    /// Bit f of `split` says that face f hangs. Its first piece takes its place, and the others follow all faces.
    let facets (shape: Shape) (split: int) : Facet[] =
        let faces, hangs = [| 0 .. (Shapes.faces shape).Length - 1 |], (fun face -> split >>> face &&& 1 = 1)

        [| for face in faces ->
               { Face = face
                 Piece = if hangs face then 0 else -1 }
           for face in Array.filter hangs faces do
               for piece in 1 .. pieces (Shapes.dimension shape) - 1 -> { Face = face; Piece = piece } |]

    /// From a facet's own reference points to those of its face.
    let inFace (shape: Shape) (facet: Facet) : float[] -> float[] =
        match (Shapes.facts shape).Faces[facet.Face].Shape with
        | Some face when facet.Piece >= 0 -> (children face).[facet.Piece].InParent
        | _ -> id

    /// From a facet's own reference points to those of the element.
    let onFacet (shape: Shape) (facet: Facet) : float[] -> float[] =
        inFace shape facet >> Shapes.onFace shape (Shapes.faces shape).[facet.Face]

    /// The middle of a facet, in the reference element.
    let centre (shape: Shape) (facet: Facet) : float[] =
        (Shapes.facts shape).Faces[facet.Face].Shape
        |> Option.fold (fun _ -> Shapes.centre) [||]
        |> onFacet shape facet
