using System.Globalization;
using Ecav.Cluster;

namespace Ecav.IO.Gauges;

/// <summary>A table of values along a wall or a line, at one time.</summary>
/// <param name="Name">The start of its files' names.</param>
/// <param name="Columns">The position's come first.</param>
/// <param name="Plotted">The columns to draw.</param>
/// <param name="RowsOf">The rows that this rank holds.</param>
internal sealed record Survey(
    string Name, string[] Columns, string[] Plotted, Func<Solution, IEnumerable<double[]>> RowsOf)
{
    /// <summary>The pressure on a side, and with diffusion the friction on it and the heat that goes into it.</summary>
    public static Survey OfWall(Discretisation discretisation, string side)
    {
        var equation = discretisation.Equation;
        int d = equation.Dimension, pressure = equation.Variables.Count;
        var readings = PointFunction.Readings(equation);
        int stresses = equation.Diffuses ? d : 0, heats = readings.OutputCount > pressure + 1 + d * d ? 1 : 0;
        string[] plotted = ["pressure", .. Axes(stresses, "friction_"), .. Enumerable.Repeat("heat_flux", heats)];
        SidePoint[] points = [.. SidePoint.All(discretisation, side)];
        double[] Row(Solution solution, SidePoint at)
        {
            var samples = solution.Sample(at.Block, [at.Cell], [at.Block.FacePoints[at.Point]], gradients: true);
            double[] values = readings.At([.. samples.States, .. samples.Gradients]);

            // The scheme lets no heat through such a wall, whatever error the element's own gradient has.
            var domain = discretisation.Domain;
            int outside = domain.Across[domain.FirstPoint(at.Block.Index, at.Cell) + at.Point];
            bool isAdiabatic = domain.Boundary[~outside].Condition.IsClosed;
            double Along(int first, int stride) => at.Normal.Select((n, j) => n * values[first + j * stride]).Sum();
            return
            [
                .. samples.Positions, .. at.Normal, at.Weight, values[pressure],
                .. Enumerable.Range(pressure + 1, stresses).Select(first => -Along(first, d)),
                .. Enumerable.Range(pressure + 1 + d * d, heats).Select(first => isAdiabatic ? 0 : Along(first, 1)),
            ];
        }

        return new(
            "wall_" + string.Concat(side.Select(letter => char.IsLetterOrDigit(letter) ? letter : '_')),
            [.. Axes(d, ""), .. Axes(d, "n"), "weight", .. plotted],
            plotted,
            solution => points.Select(point => Row(solution, point)));
    }

    /// <summary>The primitive variables at some places, which are null on other ranks.</summary>
    public static Survey OfLine(Equation equation, string name, Location?[] places) => new(
        $"line_{name}",
        [.. Axes(equation.Dimension, ""), .. equation.PrimitiveNames],
        [.. equation.PrimitiveNames],
        solution => places.OfType<Location>()
            .Select(place => solution.Sample(place.Block, [place.Cell], [place.Reference], gradients: false))
            .Select(samples => samples.Positions.Concat(equation.ToPrimitive(samples.States)).ToArray()));

    /// <summary>All ranks call it, and the first gets the rows, sorted along their longest axis.</summary>
    public (double[][] Rows, int Axis) Take(Solution solution)
    {
        var mesh = solution.Discretisation.Mesh;
        double[][] rows =
            [.. Ranks.Of(mesh).Gather<double>([.. RowsOf(solution).SelectMany(row => row)]).Chunk(Columns.Length)];
        int axis = Enumerable.Range(0, mesh.Dimension)
            .MaxBy(i => rows.Length == 0 ? 0 : rows.Max(row => row[i]) - rows.Min(row => row[i]));
        return ([.. rows.OrderBy(row => row[axis]).ThenBy(row => row[(axis + 1) % mesh.Dimension])], axis);
    }

    public byte[] ToCsv(double[][] rows) => System.Text.Encoding.UTF8.GetBytes(string.Concat(rows
        .Select(row => string.Join(',', row.Select(x => x.ToString("R", CultureInfo.InvariantCulture))))
        .Prepend(string.Join(',', Columns)).Select(line => line + '\n')));

    /// <summary>As points, since a body has two sides above each place on the axis.</summary>
    public byte[] ToPng(double[][] rows, int axis)
    {
        double[] Column(int index) => Array.ConvertAll(rows, row => row[index]);
        Series Points(string name) => new("", Column(axis), Column(Array.LastIndexOf(Columns, name)), Stroke.Circled);
        return LineChart.ToPng([.. Plotted.Select(name => new LineChart(Columns[axis], name, [Points(name)]))]);
    }

    private static IEnumerable<string> Axes(int dimension, string prefix) =>
        "xyz"[..dimension].Select(axis => prefix + axis);
}
