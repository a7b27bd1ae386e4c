namespace Ecav

open System

/// The processes that share a mesh.
type internal IRanks =
    abstract Rank: int
    abstract Size: int

    /// Replaces each value by its sum over all ranks. Every rank must call it.
    abstract Sum: values: Span<float> -> unit

/// What every rank knows of a whole mesh. Its size does not grow with the mesh.
[<NoEquality; NoComparison>]
type internal Outline =
    {
        /// The shape, order, hanging faces and number of cells of each block.
        Shapes: Shape[]
        Orders: int[]
        Splits: int[]
        Counts: int64[]
        OpenSides: string[]
        PeriodicSides: string[]
        /// The sides with a part inside the mesh, through which the flow passes.
        InnerSides: string[]
        /// The corners of the box around the cells' nodes.
        Low: float[]
        High: float[]
        /// The largest magnitude of any coordinate.
        Reach: float
        /// Those of the periodic sides.
        Rotations: Rotation[]
    }

    member this.ElementCount = Array.sum this.Counts

    /// From an element to the number of items before it, where each cell of a block has so many.
    member this.Starts(items: int[]) : Func<int64, int64> =
        let sizes = Array.map int64 items

        Func<int64, int64>(fun element ->
            let mutable start, rest = 0L, element

            for block in 0 .. sizes.Length - 1 do
                let cells = min rest this.Counts[block]
                start <- start + cells * sizes[block]
                rest <- rest - cells

            start)

/// One rank's cells as plain arrays, which can be sent. Cells keep the order that they have in the whole mesh.
[<NoEquality; NoComparison>]
type internal Piece =
    {
        Outline: Outline
        /// Of the whole mesh.
        Volume: float
        Coordinates: float[]
        /// For each block of the whole mesh, the nodes and the numbers of the piece's cells.
        Nodes: int[][]
        Numbers: int64[][]
        /// Each cell's index in the whole mesh.
        Elements: int64[]
        /// For each face, the face of the whole mesh that meets it or -1, and the rank that holds that one.
        Across: int64[]
        Holders: int[]
        Sides: string[]
        SideFaces: int[][]
        /// The LDG direction that the piece was cut for. Empty if it was cut for BR-1.
        Direction: float[]
        /// β on each face. Empty where the direction alone gives it.
        Switches: sbyte[]
        /// What `Turns` says of each face. Empty if no side is rotated.
        Turns: int[]
    }

/// The place of one rank's mesh in the whole. Its halo faces go by the rank beyond them, and then in an order that
/// both sides find from the faces' numbers in the whole mesh.
[<Sealed; AllowNullLiteral>]
type internal Part private (ranks: IRanks, piece: Piece, blocks: int[], haloRanks: int[]) =
    member _.Ranks = ranks
    member val Outline = piece.Outline
    member val Volume = piece.Volume
    member val Elements = piece.Elements
    member val Across = piece.Across
    member val Direction = piece.Direction
    member val Switches = piece.Switches

    /// What cut the whole mesh, in words for the user.
    member val Partitioner = "" with get, set

    /// Each block's index in the whole mesh.
    member _.Blocks = blocks

    /// The rank beyond each halo face.
    member _.HaloRanks = haloRanks

    /// Also gives the piece's cells, and the face that meets each face. Halo face k meets the face count plus k.
    static member Connect(ranks: IRanks, piece: Piece) : Part * Numbering * int[] =
        let outline = piece.Outline
        let held = Array.init piece.Numbers.Length id |> Array.filter (fun b -> piece.Numbers[b].Length > 0)

        let block b =
            CellBlock.InRows(outline.Shapes[b], outline.Orders[b], piece.Nodes[b], piece.Numbers[b]).WithSplit
                outline.Splits[b]

        let cells = Numbering(outline.Low.Length, piece.Coordinates, Array.map block held)

        let firstFace =
            outline.Starts(Array.map2 Halving.facets outline.Shapes outline.Splits |> Array.map Array.length)

        let inWhole =
            Array.init cells.FaceCount (fun face ->
                let struct (b, cell, local) = cells.Locate face
                firstFace.Invoke piece.Elements[cells.FirstElement b + cell] + int64 local)

        let across =
            piece.Across |> Array.map (fun other -> if other < 0L then -1 else Array.BinarySearch(inWhole, other))

        let halo =
            [| for face in 0 .. across.Length - 1 do
                   if piece.Across[face] >= 0L && piece.Holders[face] <> ranks.Rank then
                       face |]
            |> Array.sortBy (fun face -> piece.Holders[face], min inWhole[face] piece.Across[face])

        halo |> Array.iteri (fun k face -> across[face] <- across.Length + k)
        Part(ranks, piece, held, Array.map (Array.get piece.Holders) halo), cells, across
