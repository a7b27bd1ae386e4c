using Ecav.Cli.Output;
using Ecav.IO;

namespace Ecav.Cli.Convergence;

/// <summary>The errors of one case over degrees and meshes, and the orders between them.</summary>
internal sealed class ConvergenceTable
{
    private readonly List<Row> rows = [];

    public static IReadOnlyList<string> Headings { get; } =
        ["degree", "cells", "steps", "L2 error", "relative", "order"];

    public Table Table => new(Headings, rows.Select(row => row.Entries));

    /// <summary>Takes a run whose mesh is finer than the last of its degree. A run that failed has no error.</summary>
    public Row Add(RunResult result)
    {
        var (problem, error) = (result.Case, result.Failure is null ? result.Error : null);
        var (degree, mesh) = (problem.Discretisation.Scheme.Degree, problem.Discretisation.Mesh);
        var row = new Row(
            degree, (problem.Cells?[0] << problem.Halvings) ?? mesh.ElementCount, result.Statistics?.StepsAccepted ?? 0,
            error?.Absolute ?? double.NaN, error?.Relative ?? double.NaN, double.NaN)
        {
            Fineness = Math.ScaleB(problem.Cells?[0] ?? 1, problem.Halvings),
        };
        if (rows.LastOrDefault(other => other.Degree == degree) is { } coarser)
        {
            row = row with { Order = Math.Log(coarser.Absolute / row.Absolute, row.Fineness / coarser.Fineness) };
        }

        rows.Add(row);
        return row;
    }

    /// <summary>A curve for each degree. The error is relative, unless the exact solution is zero.</summary>
    public LineChart Chart()
    {
        bool relative = rows.Any(row => double.IsFinite(row.Relative));
        var curves = rows.GroupBy(row => row.Degree).Select(degree => new Series(
            $"N = {degree.Key}",
            [.. degree.Select(row => (double)row.Cells)],
            [.. degree.Select(row => relative ? row.Relative : row.Absolute)],
            Stroke.Marked));
        return new LineChart("cells K", relative ? "relative L² error" : "L² error", [.. curves])
        {
            LogY = true,
            LogXTicks = [.. rows.Select(row => (double)row.Cells).Distinct()],
        };
    }

    /// <summary>One run. The cells are those along x, or all elements of a mesh from a file.</summary>
    internal sealed record Row(int Degree, int Cells, long Steps, double Absolute, double Relative, double Order)
    {
        /// <summary>In proportion to one over the size of the cells.</summary>
        public double Fineness { get; init; }

        public Entry[] Entries =>
            [Degree, Cells, Steps, Entry.Number(Absolute), Entry.Number(Relative), Entry.Number(Order, "0.00")];
    }
}
