using static System.FormattableString;

namespace Ecav.Cluster;

/// <summary>Gives each rank its part of a mesh. A process that runs alone gets the whole.</summary>
internal static class MeshParts
{
    private const double MaxBoxesForARank = 2e7;

    /// <summary>Only the first rank makes the whole mesh.</summary>
    public static Mesh OfWhole(Ranks ranks, Func<Mesh> whole, Scheme scheme)
    {
        if (ranks.Size == 1) return whole();

        (byte[][]? pieces, string? partitioner) = ranks.IsFirst ? Cut(whole(), scheme, ranks.Size) : default;
        return Part(ranks, PieceBytes.Read(ranks.Scatter(pieces)), ranks.Broadcast(partitioner));
    }

    /// <summary>`join` makes sides periodic, in a box with any number of cells.</summary>
    public static Mesh OfBox(Ranks ranks, Func<int[], Mesh> box, int[] cells, Func<Mesh, Mesh> join, Scheme scheme)
    {
        if (ranks.Size == 1) return join(box(cells));

        Mesh sample = join(box([.. cells.Select(count => Math.Min(count, 1))]));
        double[] direction = scheme.Direction(sample.Dimension);
        if (sample.Outline.Rotations.Length > 0
            || scheme.Gradient == Gradient.Ldg && !BoxPiece.isSwitchedBy(direction, sample.Outline.Shapes[0]))
        {
            return OfWhole(ranks, () => join(box(cells)), scheme);
        }

        double boxes = cells.Aggregate(1.0, (product, count) => product * count);
        if (boxes > MaxBoxesForARank * ranks.Size)
        {
            throw new MeshException(Invariant($"{boxes:N0} cells are too many for {ranks.Size} ranks."));
        }

        RequireEnough((long)boxes * sample.ElementCount, ranks.Size);
        return Part(ranks, BoxPiece.generate(sample, cells, direction, ranks.Rank, ranks.Size), "the box's own grid");
    }

    private static Mesh Part(Ranks ranks, Piece piece, string partitioner)
    {
        var mesh = Mesh.OfPiece(ranks, piece);
        mesh.Part.Partitioner = partitioner;
        return mesh;
    }

    private static (byte[][] Pieces, string Partitioner) Cut(Mesh mesh, Scheme scheme, int ranks)
    {
        if (mesh.Part is not null) throw new ArgumentException("This mesh is one rank's part already.");

        RequireEnough(mesh.ElementCount, ranks);
        (int[]? owners, string note) = Metis.Partition(mesh, ranks, Environment.GetEnvironmentVariable);
        var pieces = Partition.cut(mesh, scheme, owners ?? Partition.alongCurve(mesh, ranks));
        return ([.. Enumerable.Range(0, ranks).Select(pieces).Select(PieceBytes.Of)],
            owners is null ? $"a space-filling curve, because {note}" : $"METIS ({note})");
    }

    private static void RequireEnough(long elements, int ranks)
    {
        if (elements < ranks)
        {
            throw new MeshException(
                Invariant($"{ranks} ranks cannot share a mesh of {elements} elements. Use at most {elements} ranks."));
        }
    }
}
