using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using Ecav.Cluster;
using static System.FormattableString;

namespace Ecav.IO.Checkpoints;

/// <summary>Reads the bytes of a checkpoint, as docs/checkpoints.md lays them out.</summary>
internal sealed class CheckpointFile : IDisposable
{
    public const uint Version = 2;
    public const int PrefixBytes = 16;

    private const int HashBytes = HashSum.Bytes, MaxHeaderBytes = 1 << 26, PieceBytes = 1 << 16;

    private readonly string path;

    /// <summary>All that comes before the unknowns.</summary>
    private readonly byte[] head;

    /// <summary>Null on a rank that does not see the first's file. Those that do then read for it.</summary>
    private readonly FileStream? stream;

    /// <summary>Opens the file and reads its header.</summary>
    /// <exception cref="InputException">It is missing, damaged or too new.</exception>
    public CheckpointFile(string path) : this(path, Ranks.Alone)
    {
    }

    /// <summary>Every rank calls it, and gets the file that the first sees.</summary>
    public CheckpointFile(string path, Ranks ranks)
    {
        this.path = path;
        try
        {
            stream = ranks.IsFirst ? TextFile.Open(path) : null;
            head = ranks.Broadcast(stream is null ? null : ReadHead(stream.Length));
            Header = Decode(options =>
                JsonSerializer.Deserialize<CheckpointHeader>(head.AsSpan(PrefixBytes..^HashBytes), options));
            stream ??= OpenIfSame();
            long excess = ranks.IsFirst ? stream!.Length - End - HashBytes : 0;
            if (excess != 0) throw Damaged(excess < 0 ? "it is cut short" : "it goes on past its end");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public static ReadOnlySpan<byte> Magic => "ECAVCKPT"u8;

    public CheckpointHeader Header { get; }

    /// <summary>How the header's identity was made.</summary>
    public Digest Digest => IsVersion1 ? Digest.OfVersion1 : Digest.Current;

    private bool IsVersion1 => BinaryPrimitives.ReadUInt32LittleEndian(head.AsSpan(8)) < 2;

    /// <summary>Where the unknowns end.</summary>
    private long End => head.Length + Header.Unknowns * sizeof(double);

    public static void SwapIfBigEndian(Span<double> numbers)
    {
        Span<long> bits = MemoryMarshal.Cast<double, long>(numbers);
        if (!BitConverter.IsLittleEndian) BinaryPrimitives.ReverseEndianness(bits, bits);
    }

    /// <summary>The unknowns of a mesh, or of one rank's part. All ranks read and check them together.</summary>
    public double[] ReadUnknowns(Discretisation discretisation)
    {
        var (mesh, width) = (discretisation.Mesh, discretisation.Equation.Variables.Count);
        var ranks = Ranks.Of(mesh);
        byte[] seal = head[^HashBytes..];
        if (!ranks.Broadcast(seal).SequenceEqual(seal))
        {
            throw Error(Invariant($"ranks 0 and {ranks.Rank} see different files by this name. ")
                + "Put the folder on a file system that all ranks share.");
        }

        if (Header.Unknowns != discretisation.WholeNodeCount * width)
        {
            throw Damaged("it has the wrong number of unknowns");
        }

        double[] unknowns = new double[discretisation.Length];
        Span<byte> BytesOf(int element)
        {
            var block = discretisation.Blocks[mesh.Cells.BlockOfElement(element)];
            int offset = discretisation.Offset(block, element - block.First);
            return MemoryMarshal.AsBytes(unknowns.AsSpan(offset, block.Element.NodeCount * width));
        }

        // Version 1 has one running checksum, which vouches only for the file that the first rank sees.
        new Stripes(discretisation, head.Length, hasFile: IsVersion1 ? ranks.IsFirst : stream is not null)
            .Read(BytesOf, Read);
        var sum = new HashSum(mesh);
        for (int element = 0; !IsVersion1 && element < mesh.ElementCount; element++) sum.Add(element, BytesOf(element));

        byte[] checksum = sum.OverRanks();
        if (ranks.IsFirst && !Read(End, HashBytes).SequenceEqual(IsVersion1 ? RunningChecksum() : checksum))
        {
            throw Damaged("its unknowns do not match their checksum");
        }

        ranks.Agree();
        SwapIfBigEndian(unknowns);
        return unknowns;
    }

    /// <summary>Reads the header, or a part of it.</summary>
    public T Decode<T>(Func<JsonSerializerOptions, T?> deserialize)
    {
        try
        {
            return deserialize(CheckpointHeader.Json) ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw Damaged("its header cannot be read");
        }
    }

    public InputException Error(string cause) => new(path, null, cause);

    public void Dispose() => stream?.Dispose();

    private byte[] ReadHead(long fileLength)
    {
        byte[] prefix = Read(0, (int)Math.Min(PrefixBytes, fileLength));
        if (!prefix.AsSpan().StartsWith(Magic[..Math.Min(Magic.Length, prefix.Length)]))
        {
            throw Error("this is not an Ecav checkpoint, or its start is damaged. Restore a copy, or start afresh.");
        }

        if (prefix.Length < PrefixBytes) throw Damaged("it is cut short");

        uint version = BinaryPrimitives.ReadUInt32LittleEndian(prefix.AsSpan(8));
        if (version > Version)
        {
            throw Error(Invariant($"this checkpoint has format version {version}, from a newer Ecav. ")
                + Invariant($"This one reads up to version {Version}. Update Ecav."));
        }

        uint length = BinaryPrimitives.ReadUInt32LittleEndian(prefix.AsSpan(12));
        if (length > Math.Min(MaxHeaderBytes, fileLength)) throw Damaged("it is cut short");

        byte[] bytes = Read(0, PrefixBytes + (int)length + HashBytes);
        return bytes.AsSpan().EndsWith(XxHash128.Hash(bytes.AsSpan(..^HashBytes)))
            ? bytes
            : throw Damaged("its header does not match its checksum");
    }

    private FileStream? OpenIfSame()
    {
        FileStream? own = null;
        try
        {
            own = File.OpenRead(path);
            byte[] start = new byte[head.Length];
            own.ReadExactly(start);
            if (start.SequenceEqual(head) && own.Length == End + HashBytes) return own;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The first rank has the file, which is enough.
        }

        own?.Dispose();
        return null;
    }

    private byte[] RunningChecksum()
    {
        var hash = new XxHash128();
        byte[] room = new byte[PieceBytes];
        for (long position = head.Length; position < End; position += PieceBytes)
        {
            Span<byte> piece = room.AsSpan(0, (int)Math.Min(PieceBytes, End - position));
            Read(piece, position);
            hash.Append(piece);
        }

        return hash.GetCurrentHash();
    }

    private byte[] Read(long position, int count)
    {
        byte[] bytes = new byte[count];
        Read(bytes, position);
        return bytes;
    }

    private void Read(Span<byte> bytes, long position)
    {
        try
        {
            stream!.Position = position;
            stream.ReadExactly(bytes);
        }
        catch (IOException error)
        {
            throw Damaged(error is EndOfStreamException ? "it is cut short" : error.Message.TrimEnd('.'));
        }
    }

    private InputException Damaged(string how) =>
        Error($"this checkpoint is damaged: {how}. Restore a copy, or start afresh.");
}
