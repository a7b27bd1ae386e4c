using Ecav.Cluster;

namespace Ecav.IO.Gauges;

/// <summary>A point as a cell and the reference coordinates in it.</summary>
internal sealed record Location(ElementBlock Block, int Cell, double[] Reference);

/// <summary>Finds the cells that hold given points, by Newton's method on each cell's map.</summary>
internal static class PointLocator
{
    /// <summary>In reference coordinates. It admits a point on a curve that the cells only approximate.</summary>
    private const double Slack = 1e-3;

    private const double RoundOff = 1e-9;
    private const int MaxIterations = 30;

    /// <summary>The place of each point, or null if it is outside. Of cells that share a point, the first.</summary>
    /// <remarks>In a part of a mesh, a point that another rank holds has no place here, but is inside.</remarks>
    public static (bool IsInside, Location? Place)[] Find(Discretisation discretisation, IReadOnlyList<double[]> points)
    {
        var found = new Location?[points.Count];
        if (points.Count == 0) return [];

        double[] distances = [.. points.Select(_ => Slack)];
        var cells = discretisation.Mesh.Cells;
        foreach (var block in discretisation.Blocks)
        {
            for (int cell = 0; cell < block.Count; cell++)
            {
                var (low, high) = Bounds(cells.Blocks[block.Index].Place(cells.Coordinates, cell), cells.Dimension);
                for (int i = 0; i < points.Count; i++)
                {
                    if (distances[i] <= RoundOff || !IsWithin(points[i], low, high)) continue;
                    if (Invert(block, cell, points[i]) is not { } reference) continue;

                    double distance = DistanceOutside(block.Element.Shape, reference);
                    if (distance < distances[i]) (found[i], distances[i]) = (new(block, cell, reference), distance);
                }
            }
        }

        var ranks = Ranks.Of(discretisation.Mesh);
        double[] nearness = Array.ConvertAll(distances, distance => -Math.Max(distance, RoundOff));
        double[] best = [.. nearness];
        ranks.Reduce(best, sums: 0);
        double[] earliness = [.. found.Select((place, i) => place is not null && nearness[i] == best[i]
            ? -discretisation.Mesh.WholeIndex(place.Block.First + place.Cell)
            : double.NegativeInfinity)];
        double[] first = [.. earliness];
        ranks.Reduce(first, sums: 0);
        return [.. found.Select((place, i) => (double.IsFinite(first[i]), earliness[i] == first[i] ? place : null))];
    }

    /// <summary>A box around the nodes, with room for a curved face to bulge between them.</summary>
    public static (double[] Low, double[] High) Bounds(double[] nodes, int dimension)
    {
        double[] low = nodes[..dimension], high = nodes[..dimension];
        for (int k = dimension; k < nodes.Length; k++)
        {
            low[k % dimension] = Math.Min(low[k % dimension], nodes[k]);
            high[k % dimension] = Math.Max(high[k % dimension], nodes[k]);
        }

        for (int axis = 0; axis < dimension; axis++)
        {
            double room = 0.4 * (high[axis] - low[axis]);
            (low[axis], high[axis]) = (low[axis] - room, high[axis] + room);
        }

        return (low, high);
    }

    public static bool IsWithin(double[] point, double[] low, double[] high)
    {
        for (int axis = 0; axis < point.Length; axis++)
        {
            if (point[axis] < low[axis] || point[axis] > high[axis]) return false;
        }

        return true;
    }

    public static double[]? Invert(ElementBlock block, int cell, double[] point)
    {
        int d = point.Length;
        double[] reference = Shapes.centre(block.Element.Shape);
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            double[] position = block.Positions([reference]).Invoke(cell);
            double[] metric = block.Metrics([reference]).Invoke(cell)[0];
            double change = 0;
            for (int m = 0; m < d; m++)
            {
                double step = 0;
                for (int i = 0; i < d; i++) step += metric[m * d + i] / metric[d * d] * (point[i] - position[i]);

                // Far outside its cell a curved map folds over, and would lead the iteration astray.
                reference[m] = Math.Clamp(reference[m] + step, -1.2, 1.2);
                change = Math.Max(change, Math.Abs(step));
            }

            // Convergence is quadratic, so the step just taken has left an error of about its square.
            if (change < 1e-7) return reference;
        }

        return null;
    }

    public static double DistanceOutside(Shape shape, double[] reference) =>
        Shapes.faces(shape).Zip(Shapes.normals(shape), (face, normal) =>
            normal.Select((n, axis) => n * (reference[axis] - Shapes.vertices(shape)[face[0]][axis])).Sum()).Max();
}
