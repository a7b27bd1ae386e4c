namespace Ecav.IO;

/// <summary>Three measures of a cell's shape. All are 1 for a square or a cube.</summary>
/// <param name="AspectRatio">The longest edge over the shortest.</param>
/// <param name="ScaledJacobian">The least area or volume that the unit tangents of a corner's edges span.</param>
/// <param name="JacobianRatio">The least Jacobian over the greatest.</param>
internal readonly record struct CellQuality(double AspectRatio, double ScaledJacobian, double JacobianRatio)
{
    /// <summary>Those of the cells of a mesh in 2D or 3D, in its order.</summary>
    public static IEnumerable<CellQuality> Of(Mesh mesh) => mesh.Cells.Blocks.SelectMany(block =>
    {
        var gauge = new Gauge(block);
        return Enumerable.Range(0, block.Count).Select(cell => gauge.Of(block.Place(mesh.Cells.Coordinates, cell)));
    });

    private sealed class Gauge
    {
        private readonly int dimension;
        private readonly Mapping mapping;
        private readonly double[][] vertices;

        /// <summary>The far ends of each vertex's edges.</summary>
        private readonly int[][] neighbours;

        /// <summary>At the vertices first, and then all over the cell.</summary>
        private readonly Func<double[], double[][]> tangentsOf;

        private readonly double[] units;

        public Gauge(CellBlock block)
        {
            (dimension, mapping) = (Shapes.dimension(block.Shape), block.Mapping);
            (vertices, units) = (Shapes.vertices(block.Shape), new double[dimension * dimension]);
            var edges = Shapes.faces(block.Shape)
                .SelectMany(face => face.Select((from, i) => (From: from, To: face[(i + 1) % face.Length])))
                .ToLookup(edge => edge.From, edge => edge.To);
            neighbours = [.. vertices.Select((_, vertex) => edges[vertex].Distinct().ToArray())];

            // A map may be singular in a vertex itself, as at the tip of a pyramid.
            double[] centre = Shapes.centre(block.Shape);
            double[] Inside(double[] point) => [.. point.Select((x, axis) => x + 1e-9 * (centre[axis] - x))];
            var samples = vertices.Concat(block.Order > 1 ? Shapes.uniformPoints(block.Shape, 2 * block.Order) : []);
            tangentsOf = mapping.Tangents([.. samples.Select(Inside)]).Invoke;
        }

        public CellQuality Of(double[] place)
        {
            double[][] tangents = mapping.IsStraight(place) ? [mapping.Chords(place)] : tangentsOf(place);
            double shortest = double.PositiveInfinity, longest = 0, scaled = 1;
            foreach (var (vertex, others) in neighbours.Index())
            {
                foreach (int other in others)
                {
                    double length = Distance(place, mapping.Vertices[vertex], mapping.Vertices[other]);
                    (shortest, longest) = (Math.Min(shortest, length), Math.Max(longest, length));
                }

                if (others.Length != dimension) continue;

                scaled = Math.Min(scaled, Spanned(tangents[Math.Min(vertex, tangents.Length - 1)], vertex));
            }

            double[] jacobians = Array.ConvertAll(tangents, Mapping.Jacobian);
            return new(longest / shortest, scaled, jacobians.Min() / jacobians.Max());
        }

        private double Distance(double[] place, int from, int to)
        {
            double length = 0;
            for (int i = 0; i < dimension; i++)
            {
                length = double.Hypot(length, place[to * dimension + i] - place[from * dimension + i]);
            }

            return length;
        }

        private double Spanned(double[] tangents, int vertex)
        {
            foreach (var (edge, other) in neighbours[vertex].Index())
            {
                var unit = units.AsSpan(edge * dimension, dimension);
                double length = 0;
                for (int i = 0; i < dimension; i++)
                {
                    unit[i] = 0;
                    for (int m = 0; m < dimension; m++)
                    {
                        unit[i] += tangents[m * dimension + i] * (vertices[other][m] - vertices[vertex][m]);
                    }

                    length = double.Hypot(length, unit[i]);
                }

                foreach (ref double component in unit) component /= length;
            }

            return Math.Abs(Mapping.Jacobian(units));
        }
    }
}
