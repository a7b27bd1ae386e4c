namespace Ecav.IO;

/// <summary>Reads a mesh file, whatever its format.</summary>
public static class MeshFile
{
    /// <summary>
    /// Reads a Gmsh, SU2 or Abaqus file, plain or compressed by gzip or xz. The contents tell the format, not the name.
    /// </summary>
    /// <exception cref="InputException">The file is missing, damaged, too large, or of another format.</exception>
    public static Mesh Read(string path) => Open(path).Build();

    internal static MeshAssembler Open(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        var bytes = Unpacker.Unpack(path, TextFile.ReadRaw(path), Cases.SizeLimits.MaxUnpackedBytes);
        if (ForeignFormats.Refusal(bytes) is { } refusal) throw new InputException(path, null, refusal);

        return new MeshAssembler(Contents(path, WithLineFeeds(TextFile.WithoutMarks(bytes))));
    }

    /// <summary>Old Macs end lines with CR alone. A binary file has line feeds in its header.</summary>
    private static ReadOnlyMemory<byte> WithLineFeeds(ReadOnlyMemory<byte> file)
    {
        if (file.Span.Contains((byte)'\n') || !file.Span.Contains((byte)'\r')) return file;

        byte[] copy = file.ToArray();
        copy.AsSpan().Replace((byte)'\r', (byte)'\n');
        return copy;
    }

    /// <summary>The first line that only one of the formats has decides.</summary>
    private static MeshContents Contents(string path, ReadOnlyMemory<byte> file)
    {
        var lines = new LineScanner(path, file);
        while (lines.Next())
        {
            if (GmshFile.Recognises(lines.Rest)) return GmshFile.Contents(path, file);
            if (Su2Contents.Recognises(lines.Rest)) return new Su2Contents(new LineScanner(path, file));
            if (AbaqusKeyword.OpensMesh(lines.Rest)) return new AbaqusContents(new LineScanner(path, file));
        }

        bool IsNamed(string ending) => Path.GetFileName(path).Contains(ending, StringComparison.OrdinalIgnoreCase);
        throw lines.FileError(
            IsNamed(".su2") ? $"this is not an SU2 mesh: it has no line NDIME=. {LineScanner.ExportAgain}"
            : IsNamed(".inp") ? $"this is not an Abaqus mesh: it has no line *NODE. {LineScanner.ExportAgain}"
            : "this is not a Gmsh mesh, nor an SU2 or Abaqus one: it has no line $MeshFormat, NDIME= or *NODE. "
                + "To mesh a geometry, run gmsh -2 NAME.geo.");
    }
}
