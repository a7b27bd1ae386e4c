using System.Numerics;
using System.Runtime.InteropServices;
using Ecav.Cluster;

namespace Ecav.IO.Checkpoints;

/// <summary>
/// Moves the elements' unknowns between the ranks that own them and the file. A rank's elements may lie all over it,
/// and a shared file system is slow, or even wrong, when machines write parts of one page. So the file is cut into
/// aligned stripes, each rank that has the file takes a run of them, and in each turn it handles one.
/// </summary>
internal sealed class Stripes
{
    private const int Shortest = 1 << 12, Longest = 1 << 20, FewestTurns = 4;

    private readonly Mesh mesh;
    private readonly Ranks ranks;
    private readonly Func<long, long> nodesBefore;
    private readonly long start, end, turns;
    private readonly int nodeBytes, length;

    /// <summary>The ranks that have the file, in the order of their stripes.</summary>
    private readonly int[] holders;

    private readonly List<Piece> own = [], held = [];
    private readonly List<byte> ownBytes = [], heldBytes = [];

    /// <summary>Every rank makes one. The unknowns begin at `start`. At least the first rank has the file.</summary>
    public Stripes(Discretisation discretisation, long start, bool hasFile)
    {
        (mesh, ranks) = (discretisation.Mesh, Ranks.Of(discretisation.Mesh));
        (nodesBefore, nodeBytes) =
            (discretisation.WholeNodeStarts(), discretisation.Equation.Variables.Count * sizeof(double));
        (this.start, end) = (start, start + discretisation.WholeNodeCount * nodeBytes);
        holders = ranks.Broadcast(ranks.Gather<int>(hasFile ? [ranks.Rank] : []));
        length = (int)BitOperations.RoundUpToPowerOf2(
            (ulong)Math.Clamp(end / holders.Length / FewestTurns, Shortest, Longest));
        turns = (end - 1) / length / holders.Length + 1;
    }

    /// <summary>The bytes of one of this rank's elements, valid until the next call.</summary>
    public delegate Span<byte> ElementBytes(int element);

    /// <summary>Reads or writes the file at a position.</summary>
    public delegate void Transfer(Span<byte> bytes, long position);

    public void Write(ElementBytes bytesOf, Transfer write) => InTurns((stripe, position, sent, _) =>
    {
        ownBytes.Clear();
        foreach (Piece piece in own) ownBytes.AddRange(bytesOf(piece.Element).Slice(piece.InElement, piece.Length));

        ranks.Exchange<byte>(CollectionsMarshal.AsSpan(ownBytes), sent, heldBytes);
        Span<byte> rest = CollectionsMarshal.AsSpan(heldBytes);
        foreach (Piece piece in held)
        {
            rest[..piece.Length].CopyTo(stripe[piece.InStripe..]);
            rest = rest[piece.Length..];
        }

        if (stripe.Count > 0) write(stripe, position);
    });

    public void Read(ElementBytes bytesOf, Transfer read) => InTurns((stripe, position, _, asked) =>
    {
        if (stripe.Count > 0) read(stripe, position);

        heldBytes.Clear();
        foreach (Piece piece in held) heldBytes.AddRange(stripe.AsSpan(piece.InStripe, piece.Length));

        ranks.Exchange<byte>(CollectionsMarshal.AsSpan(heldBytes), asked, ownBytes);
        Span<byte> rest = CollectionsMarshal.AsSpan(ownBytes);
        foreach (Piece piece in own)
        {
            rest[..piece.Length].CopyTo(bytesOf(piece.Element)[piece.InElement..]);
            rest = rest[piece.Length..];
        }
    });

    private static int[] BytesByRank(List<Piece> pieces, int[] counts)
    {
        int[] bytes = new int[counts.Length];
        for (int rank = 0, next = 0; rank < counts.Length; rank++)
        {
            for (int i = 0; i < counts[rank]; i++) bytes[rank] = checked(bytes[rank] + pieces[next++].Length);
        }

        return bytes;
    }

    /// <summary>
    /// Each turn gets room for this rank's stripe, its position, and by rank the bytes of the own and the held pieces.
    /// </summary>
    private void InTurns(Action<ArraySegment<byte>, long, int[], int[]> move)
    {
        int place = Array.IndexOf(holders, ranks.Rank);
        byte[] room = new byte[place < 0 ? 0 : length];
        int[] counts = new int[ranks.Size];
        for (long turn = 0; turn < turns; turn++)
        {
            own.Clear();
            foreach (var (index, rank) in holders.Index()) counts[rank] = AddPieces(Extent(index * turns + turn));

            int[] heldCounts = ranks.Exchange<Piece>(CollectionsMarshal.AsSpan(own), counts, held);
            var (from, to) = place < 0 ? default : Extent(place * turns + turn);
            move(new(room, 0, (int)(to - from)), from, BytesByRank(own, counts), BytesByRank(held, heldCounts));
        }
    }

    /// <summary>The unknowns in a stripe. It is empty if it lies in the header or past the end.</summary>
    private (long From, long To) Extent(long stripe) =>
        (Math.Clamp(stripe * length, start, end), Math.Clamp((stripe + 1) * length, start, end));

    /// <summary>Notes what this rank's elements have in a stripe, and says how many pieces that is.</summary>
    private int AddPieces((long From, long To) stripe)
    {
        long Position(int element, int further = 0) =>
            start + nodesBefore(mesh.WholeIndex(element) + further) * nodeBytes;

        if (stripe.From == stripe.To) return 0;

        // A part's elements are in the order of the whole.
        int first = 0;
        for (int beyond = mesh.ElementCount; first < beyond;)
        {
            int middle = first + (beyond - first) / 2;
            (first, beyond) = Position(middle, 1) <= stripe.From ? (middle + 1, beyond) : (first, middle);
        }

        int next = first;
        for (long at; next < mesh.ElementCount && (at = Position(next)) < stripe.To; next++)
        {
            (long from, long to) = (Math.Max(at, stripe.From), Math.Min(Position(next, 1), stripe.To));
            own.Add(new(next, (int)(from - at), (int)(from - stripe.From), (int)(to - from)));
        }

        return next - first;
    }

    /// <summary>The bytes that one element has in one stripe.</summary>
    private readonly record struct Piece(int Element, int InElement, int InStripe, int Length);
}
