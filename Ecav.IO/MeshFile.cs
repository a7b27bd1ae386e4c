namespace Ecav.IO;

/// <summary>Reads a mesh file, whatever its format.</summary>
internal static class MeshFile
{
    internal static MeshAssembler Open(string path) => GmshFile.Open(path);
}
