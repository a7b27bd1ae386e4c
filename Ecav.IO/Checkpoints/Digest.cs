using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using Ecav.Cluster;

namespace Ecav.IO.Checkpoints;

/// <summary>How a version of the format folds what all elements give into a few numbers, on the first rank.</summary>
internal abstract class Digest
{
    /// <summary>Each element has a share of its own, so that the ranks only add up.</summary>
    public static Digest Current { get; } = new ByElement();

    /// <summary>Version 1 took the elements in turn, so they all pass through the first rank.</summary>
    public static Digest OfVersion1 { get; } = new InTurn();

    public abstract string Hash(Mesh mesh, Func<int, long[]> numbersOf);

    /// <summary>An element gives its samples end to end, each of `width` numbers.</summary>
    public abstract SampleSum Sum(Mesh mesh, int width, Func<int, double[]> samplesOf);

    private static Span<byte> Bytes(long[] numbers)
    {
        if (!BitConverter.IsLittleEndian) BinaryPrimitives.ReverseEndianness(numbers, numbers);

        return MemoryMarshal.AsBytes(numbers.AsSpan());
    }

    private sealed class ByElement : Digest
    {
        public override string Hash(Mesh mesh, Func<int, long[]> numbersOf)
        {
            var sum = new HashSum(mesh);
            for (int element = 0; element < mesh.ElementCount; element++) sum.Add(element, Bytes(numbersOf(element)));

            return Convert.ToHexStringLower(sum.OverRanks());
        }

        public override SampleSum Sum(Mesh mesh, int width, Func<int, double[]> samplesOf)
        {
            var sum = new SampleSum(new double[width], new double[width]);
            Span<byte> place = stackalloc byte[sizeof(long)];
            for (int element = 0; element < mesh.ElementCount; element++)
            {
                double[] samples = samplesOf(element);
                for (int i = 0; i < samples.Length / width; i++)
                {
                    BinaryPrimitives.WriteInt64LittleEndian(place, i);
                    sum.Add(XxHash3.HashToUInt64(place, mesh.WholeIndex(element)), samples.AsSpan(i * width, width));
                }
            }

            Ranks.Of(mesh).Sum(sum.Weighted);
            Ranks.Of(mesh).Sum(sum.Absolute);
            return sum;
        }
    }

    private sealed class InTurn : Digest
    {
        public override string Hash(Mesh mesh, Func<int, long[]> numbersOf) =>
            MeshOrder.Stream(mesh, numbersOf, records =>
            {
                var hash = new XxHash128();
                foreach (long[] numbers in records) hash.Append(Bytes(numbers));

                return Convert.ToHexStringLower(hash.GetCurrentHash());
            }) ?? "";

        public override SampleSum Sum(Mesh mesh, int width, Func<int, double[]> samplesOf) =>
            MeshOrder.Stream(mesh, samplesOf, records => SampleSum.Of(width, records.SelectMany(r => r.Chunk(width))))
            ?? new([], []);
    }
}
