namespace Ecav.IO;

/// <summary>Traces the faces of a mesh's cells on their own, possibly curved, maps.</summary>
internal sealed class FaceOutlines(Mesh mesh)
{
    private const int PiecesOfAnOrder = 3;

    private readonly Dictionary<(int Block, int Face), Func<double[], double[]>> placers = [];

    /// <summary>A point in 1D, a curve in 2D, and in 3D a ring that runs anticlockwise as seen from outside.</summary>
    public double[][] Of(int face)
    {
        var (index, cell, _) = mesh.Cells.Locate(face);
        var (block, local) = (mesh.Cells.Blocks[index], mesh.Cells.FacetOf(face).Face);
        if (!placers.TryGetValue((index, local), out var placer))
        {
            placers[(index, local)] = placer = block.Mapping.Positions([.. ReferencePoints(block, local)]).Invoke;
        }

        return [.. placer(block.Place(mesh.Cells.Coordinates, cell)).Chunk(mesh.Dimension)];
    }

    private static IEnumerable<double[]> ReferencePoints(CellBlock block, int face)
    {
        double[][] corners = [.. Shapes.faces(block.Shape)[face].Select(v => Shapes.vertices(block.Shape)[v])];
        int pieces = block.Order == 1 ? 1 : PiecesOfAnOrder * block.Order;
        int count = corners.Length > 2 ? corners.Length * pieces : (corners.Length - 1) * pieces + 1;
        for (int k = 0; k < count; k++)
        {
            var (from, to) = (corners[k / pieces], corners[(k / pieces + 1) % corners.Length]);
            yield return [.. from.Zip(to, (a, b) => a + (b - a) * (k % pieces) / pieces)];
        }
    }
}
