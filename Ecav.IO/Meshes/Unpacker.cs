using System.IO.Compression;
using SharpCompress.Compressors.Xz;
using static System.FormattableString;

namespace Ecav.IO;

/// <summary>Unpacks gzip and xz in memory, and stops at a limit on the size.</summary>
internal static class Unpacker
{
    private const int PieceBytes = 1 << 20;

    private static ReadOnlySpan<byte> EndMark => "the end of all that is packed"u8;

    /// <summary>The contents of a packed file. Any other is given back as it is.</summary>
    public static byte[] Unpack(string path, byte[] file, long limit)
    {
        bool isGzip = file is [0x1F, 0x8B, ..];
        if (!isGzip && file is not [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..]) return file;

        var pieces = new Pieces(path, limit);
        try
        {
            return isGzip ? Gzip(file, pieces) : Xz(file, pieces);
        }
        catch (Exception error) when (error is not InputException)
        {
            // On damaged data the decoders throw all kinds, down to an index out of range.
            string tool = isGzip ? "gzip" : "xz";
            throw new InputException(
                path,
                null,
                $"the {tool} data cannot be unpacked. If {tool} -t finds it cut short or damaged, copy or compress "
                    + $"the mesh again. Otherwise unpack it with {tool} -d.");
        }
    }

    /// <summary>GZipStream takes a cut for the end, so a last member of our own must come out whole.</summary>
    private static byte[] Gzip(byte[] file, Pieces pieces)
    {
        using var packed = new MemoryStream(file.Length + 128);
        packed.Write(file);
        using (var member = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true)) member.Write(EndMark);

        packed.Position = 0;
        using var stream = new GZipStream(packed, CompressionMode.Decompress);
        pieces.Read(stream);
        return pieces.Joined(EndMark);
    }

    private static byte[] Xz(byte[] file, Pieces pieces)
    {
        // A file may hold several streams, with zeros between them.
        for (int start = 0; file.AsSpan(start).IndexOfAnyExcept((byte)0) is var padding and >= 0;)
        {
            start += padding;
            using var packed = new MemoryStream(file, start, file.Length - start);
            using var stream = new XZStream(packed);
            pieces.Read(stream);
            start += (int)packed.Position;
        }

        return pieces.Joined([]);
    }

    /// <summary>The bytes so far. Pieces never grow, so nothing is copied until the size is known.</summary>
    private sealed class Pieces(string path, long limit)
    {
        private readonly List<byte[]> pieces = [];
        private long length;

        public void Read(Stream stream)
        {
            for (int count = -1; count != 0; length += count)
            {
                if (length > limit) throw TooLarge();
                if (length == (long)pieces.Count * PieceBytes) pieces.Add(new byte[PieceBytes]);

                int used = (int)(length % PieceBytes);
                count = stream.Read(pieces[^1], used, PieceBytes - used);
            }
        }

        /// <summary>All bytes but the given ones, with which they must end.</summary>
        public byte[] Joined(ReadOnlySpan<byte> ending)
        {
            byte[] all = new byte[length - ending.Length];
            for (int i = 0; i < ending.Length; i++)
            {
                int at = all.Length + i;
                if (pieces[at / PieceBytes][at % PieceBytes] != ending[i]) throw new EndOfStreamException();
            }

            for (int start = 0; start < all.Length; start += PieceBytes)
            {
                Array.Copy(pieces[start / PieceBytes], 0, all, start, Math.Min(PieceBytes, all.Length - start));
            }

            return all;
        }

        private InputException TooLarge() => new(
            path,
            null,
            Invariant($"the file unpacks to more than {limit / 1e9:G2} GB, which is the limit for a packed mesh on ")
                + "this machine. Use fewer cells, or save it without data sections.");
    }
}
