using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Simd;

/// <summary>
/// Splits a matrix whose columns are a grid of nodes into one sparse factor for each axis of the grid. Along a line of
/// nodes, many rows are multiples of the same few vectors, whose sums are then taken once. The rows may be any points
/// in any order, so this serves other rules, hanging faces and changes of basis alike.
/// </summary>
internal static class SumFactorisation
{
    private const double Tolerance = 1e-13;

    /// <summary>A factor's result is stored and loaded again, which costs about as much as so many products.</summary>
    private const int CostOfARow = 2;

    /// <summary>The factors in the order in which they apply, or null where they would not pay.</summary>
    /// <param name="matrix">Each node has the same number of consecutive columns.</param>
    /// <param name="line">The number of nodes along each axis.</param>
    /// <param name="nodes">The number of all nodes.</param>
    public static Matrix<double>[]? Of(Matrix<double> matrix, int line, int nodes)
    {
        if (line < 2 || nodes == line)
        {
            return null;
        }

        double[][] rows = matrix.ToRowArrays();
        int cost = Cost(rows), perNode = matrix.ColumnCount / nodes;
        if (cost <= (line + CostOfARow) * rows.Count(row => row.Any(entry => entry != 0)))
        {
            return null;
        }

        (int Node, int Kind)[] columns =
            [.. Enumerable.Range(0, matrix.ColumnCount).Select(j => int.DivRem(j, perNode))];
        List<double[][]> factors = [];
        double[][][]? best = null;
        for (int spent = 0; nodes > line && spent < cost; nodes /= line)
        {
            (double[][] sums, rows, columns) = AlongLines(rows, columns, line);
            factors.Add(sums);
            spent += Cost(sums);
            if (spent + Cost(rows) < 0.8 * cost)
            {
                (best, cost) = ([.. factors, rows], spent + Cost(rows));
            }
        }

        return best?.Select(Matrix<double>.Build.DenseOfRowArrays).ToArray();
    }

    private static int Cost(double[][] rows) =>
        rows.Sum(row => row.Length - row.AsSpan().Count(0.0) is int used and > 0 ? used + CostOfARow : 0);

    /// <summary>The sums along the first axis, and what is left of the rows, with those as columns.</summary>
    private static (double[][] Sums, double[][] Rows, (int Node, int Kind)[] Columns) AlongLines(
        double[][] rows, (int Node, int Kind)[] columns, int line)
    {
        double noise = Tolerance * rows.Max(row => row.Max(Math.Abs));
        var lines = columns.Index().GroupBy(column => (Node: column.Item.Node / line, column.Item.Kind))
            .Select(group => (group.Key, Members: group.Select(c => (c.Index, Place: c.Item.Node % line)).ToArray()))
            .ToArray();
        List<(int Row, int Line, double[] Entries, double Size)> pieces = [];
        foreach ((int index, var (_, members)) in lines.Index())
        {
            foreach ((int row, double[] all) in rows.Index().Where(row => members.Any(m => row.Item[m.Index] != 0)))
            {
                double[] entries = new double[line];
                Array.ForEach(members, member => entries[member.Place] = all[member.Index]);
                pieces.Add((row, index, entries, entries.Max(Math.Abs)));
            }
        }

        // The largest pieces give the directions, because theirs are the most accurate.
        List<double[]> directions = [];
        OrderedDictionary<(int Line, int Direction), List<(int Row, double Factor)>> uses = [];
        foreach ((int row, int index, double[] entries, double size) in pieces.OrderByDescending(piece => piece.Size))
        {
            int direction = directions.FindIndex(known => Multiple(entries, known, noise) is not null);
            if (direction < 0)
            {
                direction = directions.Count;
                directions.Add(Array.ConvertAll(entries, entry => entry / size));
            }

            uses.TryAdd((index, direction), []);
            uses[(index, direction)].Add((row, Multiple(entries, directions[direction], noise)!.Value));
        }

        (int Line, int Direction)[] keys = [.. uses.Keys.Order()];
        double[][] sums = [.. keys.Select(_ => new double[columns.Length])];
        double[][] rest = [.. rows.Select(_ => new double[keys.Length])];
        foreach ((int sum, (int index, int direction)) in keys.Index())
        {
            Array.ForEach(lines[index].Members, m => sums[sum][m.Index] = directions[direction][m.Place]);
            uses[(index, direction)].ForEach(use => rest[use.Row][sum] = use.Factor);
        }

        return (sums, rest,
            [.. keys.Select(key =>
                (lines[key.Line].Key.Node, lines[key.Line].Key.Kind * directions.Count + key.Direction))]);
    }

    private static double? Multiple(double[] entries, double[] direction, double noise)
    {
        double along = 0, squared = 0;
        for (int i = 0; i < entries.Length; i++)
        {
            (along, squared) = (along + entries[i] * direction[i], squared + direction[i] * direction[i]);
        }

        for (int i = 0; i < entries.Length; i++)
        {
            if (Math.Abs(entries[i] - along / squared * direction[i]) > noise)
            {
                return null;
            }
        }

        return along / squared;
    }
}
