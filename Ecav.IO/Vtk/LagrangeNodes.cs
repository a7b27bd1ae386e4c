namespace Ecav.IO;

/// <summary>The nodes of VTK's Lagrange cells in VTK's order, as steps along the reference axes.</summary>
internal static class LagrangeNodes
{
    private static readonly int[][] TriangleEdges = [[0, 1], [1, 2], [2, 0]];
    private static readonly int[][] TetEdges = [.. TriangleEdges, [0, 3], [1, 3], [2, 3]];
    private static readonly int[][] TetFaces = [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]];

    public static IEnumerable<int[]> Of(Shape shape, int degree) => shape switch
    {
        Shape.Line => Product("0 1 *", degree),
        Shape.Quad => Product("00 10 11 01 *0 1* *1 0* **", degree),

        // The last two upright edges are in the order of files before version 2.1, which every VTK reads rightly.
        Shape.Hex => Product(
            "000 100 110 010 001 101 111 011 *00 1*0 *10 0*0 *01 1*1 *11 0*1 00* 10* 01* 11* "
            + "0** 1** *0* *1* **0 **1 ***",
            degree),
        Shape.Triangle or Shape.Tet => Simplex(Shapes.dimension(shape) + 1, degree).Select(weights => weights[1..]),
        _ => throw new NotSupportedException($"There is no VTK cell for the shape {shape}."),
    };

    /// <summary>A part is at the lower (0) or upper (1) end of each axis, or runs between them (*).</summary>
    private static IEnumerable<int[]> Product(string parts, int degree)
    {
        return parts.Split(' ').SelectMany(Nodes);

        IEnumerable<int[]> Nodes(string part) => part.Length == 0
            ? [[]]
            : Nodes(part[1..]).SelectMany(rest => Steps(part[0]).Select(step => rest.Prepend(step).ToArray()));

        IEnumerable<int> Steps(char end) => end == '*' ? Enumerable.Range(1, degree - 1) : [(end - '0') * degree];
    }

    /// <summary>The vertices, the edges, the faces and the inside, as whole weights of the vertices.</summary>
    private static IEnumerable<int[]> Simplex(int vertices, int degree)
    {
        if (degree <= 0)
        {
            return degree == 0 ? [new int[vertices]] : [];
        }

        int[] all = [.. Enumerable.Range(0, vertices)];
        int[][] parts = vertices == 3 ? [.. TriangleEdges, all] : [.. TetEdges, .. TetFaces, all];
        return all.Select(vertex => Spread([vertex], [degree]))
            .Concat(parts.SelectMany(part => Inside(part.Length).Select(weights => Spread(part, weights))));

        IEnumerable<int[]> Inside(int count) => count == 2
            ? Enumerable.Range(1, degree - 1).Select(step => new[] { degree - step, step })
            : Simplex(count, degree - count).Select(weights => Array.ConvertAll(weights, weight => weight + 1));

        int[] Spread(int[] part, int[] weights) =>
            Array.ConvertAll(all, vertex => weights.ElementAtOrDefault(Array.IndexOf(part, vertex)));
    }
}
