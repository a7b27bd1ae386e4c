namespace Ecav.IO;

/// <summary>Evenly spaced points on a reference element, and the small straight cells between them.</summary>
/// <param name="shape">The element's shape.</param>
/// <param name="cuts">The number of parts into which each edge is divided.</param>
internal sealed class Lattice(Shape shape, int cuts)
{
    private readonly int dimension = Shapes.dimension(shape);
    private readonly int[][] steps = Shapes.lattice(shape, cuts);

    public double[][] Points { get; } = Shapes.uniformPoints(shape, cuts);

    /// <summary>Positively oriented quads or hexes that fill such an element, in VTK's order. Else simplices.</summary>
    public int[][] Cells() => Shapes.isProduct(shape) ? Tile([Shapes.corners(shape)]) : Simplices();

    /// <summary>Positively oriented lines, triangles or tetrahedra that fill the element.</summary>
    public int[][] Simplices() => Tile(dimension switch
    {
        1 => [[0, 1]],
        2 => [[0, 1, 3], [0, 3, 2]],
        _ => [[0, 1, 3, 7], [0, 5, 1, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 6, 4, 7]],
    });

    /// <summary>
    /// Repeats cells of the unit cube, whose corners have bit i set at the upper end of axis i, and keeps those inside.
    /// </summary>
    private int[][] Tile(int[][] cells)
    {
        var pointAt = steps.Index().ToDictionary(point => Key(Sheared(point.Item)), point => point.Index);
        int[][] offsets = [.. cells.Select(cell => Array.ConvertAll(cell, corner => Key(Bits(corner))))];
        return
        [
            .. from origin in pointAt.Keys
               from cell in offsets
               where Array.TrueForAll(cell, offset => pointAt.ContainsKey(origin + offset))
               select Array.ConvertAll(cell, offset => pointAt[origin + offset]),
        ];
    }

    /// <summary>
    /// In sums of its steps, a shape's slanted faces are planes such as x = y. No cell around a cube's diagonal crosses
    /// those.
    /// </summary>
    private int[] Sheared(int[] step) => Shapes.family(shape) switch
    {
        { IsSimplex: true } => [.. step.Select((_, axis) => step.Skip(axis).Sum())],
        { IsPrism: true } => [step[0] + step[1], step[1], step[2]],
        { IsPyramid: true } => [step[0] + step[2], step[1] + step[2], step[2]],
        _ => step,
    };

    private int[] Bits(int corner) => [.. Enumerable.Range(0, dimension).Select(axis => (corner >> axis) & 1)];

    // The base leaves room for a step past the end of an axis.
    private int Key(int[] step) => step.Aggregate(0, (key, index) => key * (cuts + 2) + index);
}
