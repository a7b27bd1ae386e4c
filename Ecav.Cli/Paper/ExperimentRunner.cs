using Ecav.Cli.Output;
using Ecav.IO;

namespace Ecav.Cli.Paper;

/// <summary>Runs the cases of one experiment, and lists the runs so that a reader can repeat any of them.</summary>
internal sealed class ExperimentRunner(RunSeries series, TextWriter output)
{
    private readonly List<Entry[]> rows = [];

    public Table Log => new(["case and overrides", "steps", "rejected", "largest viscosity", "seconds", "end"], rows);

    /// <summary>Runs a file of <c>cases/</c> with overrides as for <c>--set</c>.</summary>
    public ExperimentRun Run(string label, string caseName, string[] overrides, Measurement? measurement = null)
    {
        var run = new ExperimentRun(label, Embedded.Case(caseName, overrides), measurement, series);
        var (result, statistics) = (run.Result, run.Result.Statistics);
        string arguments = string.Join(" --set ", overrides.Select(Quoted).Prepend($"cases/{caseName}.toml"));
        string end = result.Failure is null ? "finished" : $"stopped {result.Failure}";
        long steps = statistics?.StepsAccepted ?? 0;
        rows.Add(
        [
            arguments, steps, statistics?.StepsRejected ?? 0,
            Entry.Number(statistics?.MaxViscosity ?? double.NaN, "0.0e+00"),
            Entry.Number(result.WallSeconds, "0.0"), end,
        ]);
        output.WriteLine($"  {arguments}: {steps} steps in {result.WallSeconds:F1} s, {end}");
        return run;
    }

    private static string Quoted(string setting) => setting.Contains('[') ? $"'{setting}'" : setting;
}

/// <summary>A number to take from the solution at the start, at the end and after every so many steps.</summary>
internal sealed record Measurement(int Every, Func<Solution, Case, double> Measure);
