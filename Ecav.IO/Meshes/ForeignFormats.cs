namespace Ecav.IO;

/// <summary>Recognises formats that are not read, and says how to convert them.</summary>
internal static class ForeignFormats
{
    private const int HeadBytes = 512;

    private const string ByVtk = "save it as NAME.vtk, and run meshio convert NAME.vtk NAME.su2. That drops the sides.";
    private const string ByPyHope = "PyHOPE read it with Mode = 3 and OutputFormat = VTK";

    private const string Cgns = "this is a CGNS file. Convert it with gmsh NAME.cgns -save -o NAME.msh, if your Gmsh "
        + $"was built with CGNS. Or open it in ParaView, apply Merge Blocks, {ByVtk}";

    private const string Exodus = "this is an Exodus file. Export it from Cubit as Abaqus, or convert it with "
        + "meshio convert NAME.exo NAME.inp, which keeps node sets but not side sets.";

    private const string Hopr = "this is a HOPR file. Use the Gmsh mesh that it was made from. "
        + $"Or have {ByPyHope}, and run gmsh NAME_mesh.vtk -save -o NAME.msh. That drops the sides.";

    private const string Gambit = "this is a Gambit neutral file. "
        + $"Open it in ParaView or have {ByPyHope}, {ByVtk}";

    private const string Mfem = "this is an MFEM mesh. Write it to NAME.vtk with Mesh::PrintVTK, and run "
        + "gmsh NAME.vtk -save -o NAME.msh. That drops the sides.";

    private const string Ism = "this is an ISM mesh. Set mesh file format = ABAQUS in HOHQMesh's control file.";

    private const string Pointer = "this is only the pointer that Git LFS keeps for a file. Run git lfs pull.";

    private const string SaveAsOurs = "Export the mesh in the format of Gmsh, SU2 or Abaqus.";

    /// <summary>Why a file is refused, or null if it is of no format known here.</summary>
    public static string? Refusal(ReadOnlySpan<byte> file)
    {
        var head = file[..Math.Min(file.Length, HeadBytes)];
        if (head is [0x89, (byte)'H', (byte)'D', (byte)'F', ..] or [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..])
        {
            // Both containers keep the names of their arrays as plain text.
            return Holds(file, "CGNSLibraryVersion"u8) ? Cgns
                : Holds(file, "ElemInfo"u8) && Holds(file, "NodeCoords"u8) ? Hopr
                : Holds(file, "num_el_blk"u8) ? Exodus
                : $"this is an HDF5 or netCDF file. {SaveAsOurs}";
        }

        bool isArchive = head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'B', (byte)'Z', (byte)'h', ..]
            or [0x28, 0xB5, 0x2F, 0xFD, ..] or [(byte)'7', (byte)'z', 0xBC, 0xAF, ..]
            or [0x1F, 0x8B, ..] or [0xFD, (byte)'7', (byte)'z', ..];
        return isArchive || (head.Length == HeadBytes && head[257..].StartsWith("ustar"u8) && head.Contains((byte)0))
            ? "this is an archive, or is compressed twice, or by neither gzip nor xz. Unpack it first."
            : Holds(head, "ADF Database Version"u8) ? Cgns
            : Holds(head, "** GAMBIT NEUTRAL FILE"u8) && Holds(head, "CONTROL INFO"u8) ? Gambit
            : head.StartsWith("MFEM "u8) && Holds(head, " mesh v"u8) ? Mfem
            : head.TrimStart((byte)' ').StartsWith("ISM-"u8) ? Ism
            : head.StartsWith("version https://git-lfs"u8) ? Pointer
            : null;
    }

    private static bool Holds(ReadOnlySpan<byte> file, ReadOnlySpan<byte> text) => file.IndexOf(text) >= 0;
}
