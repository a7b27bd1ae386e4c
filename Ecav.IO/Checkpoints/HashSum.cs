using System.Buffers.Binary;
using System.IO.Hashing;
using Ecav.Cluster;

namespace Ecav.IO.Checkpoints;

/// <summary>
/// A checksum that is the same however the mesh is shared: the sum of the elements' hashes. Each is seeded with its
/// element's place in the whole mesh, so that two which change places are noticed.
/// </summary>
internal sealed class HashSum(Mesh mesh)
{
    public const int Bytes = 16;

    private UInt128 own;

    public void Add(int element, ReadOnlySpan<byte> bytes) =>
        own += XxHash128.HashToUInt128(bytes, mesh.WholeIndex(element));

    /// <summary>Every rank calls it, and gets the checksum of the whole mesh.</summary>
    public byte[] OverRanks()
    {
        // Ranks add doubles, which hold the sum of 16-bit digits exactly.
        Span<double> digits = stackalloc double[Bytes / 2];
        for (int i = 0; i < digits.Length; i++) digits[i] = (ushort)(own >> (16 * i));

        Ranks.Of(mesh).Sum(digits);
        UInt128 all = 0;
        for (int i = 0; i < digits.Length; i++) all += (UInt128)(ulong)digits[i] << (16 * i);

        byte[] bytes = new byte[Bytes];
        BinaryPrimitives.WriteUInt128BigEndian(bytes, all);
        return bytes;
    }
}
