namespace Ecav.IO;

/// <summary>The VTK cells that stand for each element of a block.</summary>
/// <param name="Type">VTK's number for their type.</param>
/// <param name="Points">The points on the reference element.</param>
/// <param name="Cells">Each cell's points, as indices into <paramref name="Points"/>.</param>
internal sealed record CellPattern(byte Type, double[][] Points, int[][] Cells)
{
    public static CellPattern Of(ElementBlock block, VtkCells kind)
    {
        // A cell of too low a degree would straighten the mesh.
        var (shape, degree) = (block.Element.Shape, Math.Max(block.Element.Degree, block.Order));
        var (linear, lagrange) = TypesOf(shape);
        if (kind == VtkCells.Linear)
        {
            var lattice = new Lattice(shape, degree);
            return new(linear, lattice.Points, lattice.Cells());
        }

        int[][][] cells = [.. LagrangeNodes.Cells(shape, degree)];
        int[][] steps = [.. cells.SelectMany(cell => cell).DistinctBy(Key)];
        var index = steps.Index().ToDictionary(step => Key(step.Item), step => step.Index);
        return new(
            lagrange,
            Array.ConvertAll(steps, step => Array.ConvertAll(step, i => 2.0 * i / degree - 1)),
            Array.ConvertAll(cells, cell => Array.ConvertAll(cell, step => index[Key(step)])));

        static string Key(int[] step) => string.Join(' ', step);
    }

    private static (byte Linear, byte Lagrange) TypesOf(Shape shape) => shape switch
    {
        Shape.Line => (3, 68),
        Shape.Triangle => (5, 69),
        Shape.Quad => (9, 70),
        Shape.Tet or Shape.Pyramid => (10, 71),
        Shape.Prism => (10, 73),
        Shape.Hex => (12, 72),
        _ => throw new NotSupportedException($"There is no VTK cell for the shape {shape}."),
    };
}
