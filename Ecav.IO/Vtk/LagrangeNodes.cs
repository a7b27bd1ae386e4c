namespace Ecav.IO;

/// <summary>The nodes of VTK's Lagrange cells in VTK's order, as steps along the reference axes.</summary>
internal static class LagrangeNodes
{
    private static readonly int[][] TriangleEdges = [[0, 1], [1, 2], [2, 0]];
    private static readonly int[][] TetEdges = [.. TriangleEdges, [0, 3], [1, 3], [2, 3]];
    private static readonly int[][] TetFaces = [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]];

    /// <summary>The cells that stand for an element. VTK has no Lagrange pyramid, so that is two tetrahedra.</summary>
    public static IEnumerable<int[][]> Cells(Shape shape, int degree) => shape == Shape.Pyramid
        ?
        [
            [.. Of(Shape.Tet, degree).Select(step => new[] { step[0] + step[1], step[1], step[2] })],
            [.. Of(Shape.Tet, degree).Select(step => new[] { step[0], step[0] + step[1], step[2] })],
        ]
        : [[.. Of(shape, degree)]];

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
        Shape.Prism => Wedge(degree),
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

    /// <summary>Each part is some nodes of the triangle in some layers. Those inside it go row by row.</summary>
    private static IEnumerable<int[]> Wedge(int degree)
    {
        int[][] triangle = [.. Of(Shape.Triangle, degree)], corners = triangle[..3], rim = triangle[3..(3 * degree)];
        int[][] inside = [.. triangle[(3 * degree)..].OrderBy(step => step[1]).ThenBy(step => step[0])];
        int[] ends = [0, degree], between = [.. Enumerable.Range(1, degree - 1)];
        IEnumerable<int[]> Part(int[][] steps, int[] layers) =>
            layers.SelectMany(layer => steps.Select(step => new[] { step[0], step[1], layer }));

        return
        [
            .. Part(corners, ends), .. Part(rim, ends), .. corners.SelectMany(corner => Part([corner], between)),
            .. Part(inside, ends), .. rim.Chunk(Math.Max(1, degree - 1)).SelectMany(edge => Part(edge, between)),
            .. Part(inside, between),
        ];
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
