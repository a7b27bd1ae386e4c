using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using Ecav.Cluster;
using Microsoft.Win32.SafeHandles;

namespace Ecav.IO.Checkpoints;

/// <summary>Writes what <see cref="CheckpointFile"/> reads. All ranks fill one temporary file.</summary>
internal static class CheckpointWriter
{
    private const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;

    /// <summary>Every rank calls it. Only the first's header counts, and the file is where its path says.</summary>
    public static void Write(string path, CheckpointHeader header, Simulation simulation)
    {
        var ranks = Ranks.Of(simulation.Discretisation.Mesh);
        if (!ranks.IsFirst)
        {
            string name = ranks.Broadcast((string?)null);
            using (var file = Join(Path.Combine(Path.GetDirectoryName(path) ?? "", name)))
            {
                Fill(file, ranks.Broadcast<long>(null)[0], simulation);
            }

            ranks.Agree();
            return;
        }

        byte[] head = Head(header);
        long end = head.Length + header.Unknowns * sizeof(double);
        AtomicFile.Write(path, share: Shared, fill: stream =>
        {
            // The others open a file of its full length, so that no machine takes its own stripe for the end.
            var file = stream.SafeFileHandle;
            RandomAccess.SetLength(file, end + HashSum.Bytes);
            RandomAccess.Write(file, head, 0);
            if (ranks.Size > 1) RandomAccess.FlushToDisk(file);

            ranks.Broadcast(Path.GetFileName(stream.Name));
            byte[] checksum = Fill(file, ranks.Broadcast<long>([head.Length])[0], simulation);

            // Every rank's stripes are on the disk, or its failure is thrown here, before the file gets its name.
            ranks.Agree();
            RandomAccess.Write(file, checksum, end);
            RandomAccess.FlushToDisk(file);
        });
    }

    private static byte[] Head(CheckpointHeader header)
    {
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(header, CheckpointHeader.Json);
        byte[] head =
            [.. CheckpointFile.Magic, .. new byte[8], .. json, .. Enumerable.Repeat((byte)' ', -json.Length & 7)];
        BinaryPrimitives.WriteUInt32LittleEndian(head.AsSpan(8), CheckpointFile.Version);
        BinaryPrimitives.WriteInt32LittleEndian(head.AsSpan(12), head.Length - CheckpointFile.PrefixBytes);
        return [.. head, .. XxHash128.Hash(head)];
    }

    /// <summary>Null on a rank that does not share the first's folder. Those that do then write for it.</summary>
    private static SafeFileHandle? Join(string temporary)
    {
        try
        {
            return File.OpenHandle(temporary, FileMode.Open, FileAccess.Write, Shared);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Writes the unknowns, and gives their checksum.</summary>
    private static byte[] Fill(SafeFileHandle? file, long start, Simulation simulation)
    {
        var (discretisation, mesh) = (simulation.Discretisation, simulation.Discretisation.Mesh);
        double[][] rooms = [.. discretisation.Blocks
            .Select(block => new double[block.Element.NodeCount * discretisation.Equation.Variables.Count])];
        Span<byte> BytesOf(int element)
        {
            Span<double> unknowns = rooms[mesh.Cells.BlockOfElement(element)];
            simulation.UnknownsOf(element, unknowns);
            CheckpointFile.SwapIfBigEndian(unknowns);
            return MemoryMarshal.AsBytes(unknowns);
        }

        var sum = new HashSum(mesh);
        for (int element = 0; element < mesh.ElementCount; element++) sum.Add(element, BytesOf(element));

        byte[] checksum = sum.OverRanks();
        new Stripes(discretisation, start, hasFile: file is not null)
            .Write(BytesOf, (bytes, position) => RandomAccess.Write(file!, bytes, position));

        // Otherwise a power cut could keep the renaming and lose the contents.
        if (file is not null) RandomAccess.FlushToDisk(file);

        return checksum;
    }
}
