namespace Ecav.IO;

/// <summary>
/// Where Gmsh lists the nodes of a cell: the vertices, the edges, the faces, and then the inside as a smaller cell of
/// the same shape. An incomplete cell ends after its edges.
/// </summary>
internal static class NodeOrder
{
    /// <summary>For each node in the order that <see cref="CellBlock"/> takes, its place in Gmsh's list.</summary>
    public static int[] Of(Shape shape, int order)
    {
        if (order == 1)
        {
            return [.. Enumerable.Range(0, Shapes.corners(shape).Length)];
        }

        var places = Steps(shape, order).Index().ToDictionary(node => string.Join(' ', node.Item), node => node.Index);
        return [.. Shapes.lattice(shape, order).Select(node => places[string.Join(' ', node)])];
    }

    /// <summary>The vertices of the edges and the faces, and by how much the order inside is lower.</summary>
    private static (string Parts, int Drop) PartsOf(Shape shape) => shape switch
    {
        Shape.Line => ("01", 0),
        Shape.Triangle => ("01 12 20", 3),
        Shape.Quad => ("01 12 23 30", 2),
        Shape.Tet => ("01 12 20 30 32 31 021 013 032 312", 4),
        Shape.Hex => ("01 03 04 12 15 23 26 37 45 47 56 67 0321 0154 0473 1265 2376 4567", 2),
        Shape.Prism => ("01 02 03 12 14 25 34 35 45 021 345 0143 0352 1254", 0),
        Shape.Pyramid => ("01 03 04 12 14 23 24 34 014 304 124 234 0321", 3),
        _ => throw new NotSupportedException($"Gmsh has no {shape}."),
    };

    /// <summary>Gmsh's nodes in turn, each as its number of steps along the reference axes.</summary>
    private static IEnumerable<int[]> Steps(Shape shape, int order)
    {
        int dimension = Shapes.dimension(shape);
        if (order <= 0) return order == 0 ? [new int[dimension]] : [];

        int[][] corners = [.. Shapes.corners(shape)
            .Select(corner => Enumerable.Range(0, dimension).Select(axis => (corner >> axis) & 1).ToArray())];
        return corners.Select(corner => Array.ConvertAll(corner, bit => bit * order))
            .Concat(PartsOf(shape).Parts.Split(' ').SelectMany(part => On([.. part.Select(v => corners[v - '0'])])))
            .Concat(Inside(shape, order));

        IEnumerable<int[]> On(int[][] part)
        {
            var steps = part.Length == 2
                ? Enumerable.Range(1, order - 1).Select(step => new[] { step, 0 })
                : Inside(part.Length == 3 ? Shape.Triangle : Shape.Quad, order);
            return steps.Select(step => part[0]
                .Select((first, i) => first * order + step[0] * (part[1][i] - first) + step[1] * (part[^1][i] - first))
                .ToArray());
        }
    }

    private static IEnumerable<int[]> Inside(Shape shape, int order) => shape switch
    {
        Shape.Line => [],
        Shape.Prism =>
            from across in Inside(Shape.Triangle, order)
            from along in Steps(Shape.Line, order - 2)
            select new[] { across[0], across[1], along[0] + 1 },
        _ => Steps(shape, order - PartsOf(shape).Drop).Select(step => Array.ConvertAll(step, i => i + 1)),
    };
}
