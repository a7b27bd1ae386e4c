using Ecav.IO;

namespace Ecav.Cli.Paper;

/// <summary>The charts that several experiments draw.</summary>
internal static class Charts
{
    public const string Time = "time t";

    public static LineChart Viscosity(params IEnumerable<ExperimentRun> runs) =>
        new(Time, "largest viscosity ε", [.. runs.Select(run => run.Viscosity)]) { LogY = true, PadX = true };

    public static LineChart Error(string title, params IEnumerable<ExperimentRun> runs) =>
        new(Time, "L² error", [.. runs.Select(run => run.Measured)]) { Title = title, LogY = true };

    public static LineChart Density(string title, params IEnumerable<Series> curves) =>
        new("x", "density ρ", [.. curves]) { Title = title };

    /// <summary>Gives panels one vertical axis, so that they can be compared. It ends at the floor.</summary>
    public static LineChart[] OnOneScale(IEnumerable<LineChart> panels, double floor = double.NegativeInfinity)
    {
        var values = panels.SelectMany(panel => panel.Series).SelectMany(series => series.Y);
        var range = Scale.Range(values.Select(value => Math.Max(value, floor)));
        return [.. panels.Select(panel => panel with { YRange = range })];
    }
}
