using static System.FormattableString;

namespace Ecav.IO;

/// <summary>Reads the meshes that Gmsh writes.</summary>
public static class GmshFile
{
    private const string SaveAsSupported = "Save it with gmsh -format msh41 or -format msh22.";

    /// <summary>
    /// Reads an MSH 2.2, 4.0 or 4.1 file, text or binary, as <see cref="MeshFile.Read"/> does. Each physical group of
    /// faces becomes a side, under its name and under its tag number.
    /// </summary>
    /// <exception cref="InputException">The file is missing, damaged, or holds an unsupported element.</exception>
    public static Mesh Read(string path) => MeshFile.Read(path);

    internal static bool Recognises(ReadOnlySpan<byte> line) =>
        line.SequenceEqual("$MeshFormat"u8) || line.SequenceEqual("$NOD"u8);

    internal static MshContents Contents(string path, ReadOnlyMemory<byte> file)
    {
        var scanner = new MshScanner(path, file);
        var contents = ReadFormat(scanner);
        while (scanner.OpenSection())
        {
            contents.ReadSection();
        }

        return contents;
    }

    internal static MshContents ReadFormat(MshScanner scanner)
    {
        FindFormat(scanner);
        string version = TextFile.Decode(scanner.Token());
        MshContents contents = version switch
        {
            "2" or "2.0" or "2.1" or "2.2" => new Msh2Contents(scanner),
            "4" or "4.0" => new Msh4Contents(scanner, isVersion40: true),
            "4.1" => new Msh4Contents(scanner, isVersion40: false),
            _ => throw scanner.Error(
                $"MSH version \"{MshScanner.Excerpt(version)}\" is not supported. {SaveAsSupported}"),
        };

        var (fileType, dataSize) = (scanner.TextInt(), scanner.TextInt());
        if (fileType != 0)
        {
            // The size is that of a size_t in MSH 4, but that of a double in MSH 2.
            if (fileType != 1 || !(dataSize == 8 || (dataSize == 4 && contents is Msh4Contents)))
            {
                throw scanner.Error(
                    Invariant($"file type {fileType} with data size {dataSize} is not supported. {SaveAsSupported}"));
            }

            scanner.RestOfLine();
            scanner.BeginBinary(dataSize);
        }

        scanner.CloseSection();
        return contents;
    }

    private static void FindFormat(MshScanner scanner)
    {
        while (scanner.OpenSection())
        {
            switch (scanner.Section)
            {
                case "MeshFormat":
                    return;
                case "NOD":
                    throw scanner.ErrorAt(scanner.Position - 1, $"MSH version 1 is not supported. {SaveAsSupported}");
            }
        }

        throw scanner.FileError(
            "this is not a Gmsh mesh: it has no $MeshFormat section. To mesh a geometry, run gmsh -2 NAME.geo.");
    }
}
