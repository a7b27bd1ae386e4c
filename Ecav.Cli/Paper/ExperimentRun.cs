using Ecav.IO;
using Ecav.IO.Runs;

namespace Ecav.Cli.Paper;

/// <summary>One run of an experiment, with what was seen on the way.</summary>
internal sealed class ExperimentRun : RunObserver
{
    private readonly PeakSeries viscosity = new(), entropyRate = new(), measured = new();
    private readonly List<Solution> outputs = [];
    private readonly Case problem;
    private readonly Measurement? measurement;

    public ExperimentRun(string label, Case problem, Measurement? measurement, RunSeries series)
    {
        (Label, this.problem, this.measurement) = (label, problem, measurement);
        Result = series.Run(problem, this);
    }

    /// <summary>Its name in legends and checks.</summary>
    public string Label { get; }

    public RunResult Result { get; }

    public IReadOnlyList<Solution> Outputs => outputs;

    /// <summary>The solution at the end, or null if the run stopped early.</summary>
    public Solution? Final => Result.Failure is null ? outputs[^1] : null;

    public double Steps => AtEnd(_ => Result.Statistics!.StepsAccepted);

    public Series Viscosity => new(Label, viscosity.Times, viscosity.Values);

    public Series EntropyRate => new(Label, entropyRate.Times, entropyRate.Values);

    public Series Measured => new(Label, measured.Times, measured.Values);

    /// <summary>The final density of a 1D run. It is empty if the run stopped early.</summary>
    public Series Density => Final is null
        ? new(Label, [], [])
        : SolutionProfiles.Charts(Final, null)[0].Series[0] with { Name = Label };

    /// <summary>A number from the final solution, or NaN if the run stopped early.</summary>
    public double AtEnd(Func<Solution, double> measure) => Final is null ? double.NaN : measure(Final);

    public override void OnStep(RunState state)
    {
        var simulation = state.Simulation;
        viscosity.Add(simulation.Time, simulation.Diagnostics.MaxViscosity);
        entropyRate.Add(simulation.Time, simulation.Diagnostics.EntropyRate);
        if (measurement is null) return;

        if (simulation.StepsAccepted % measurement.Every == 0 || simulation.Time == problem.EndTime)
        {
            measured.Add(simulation.Time, measurement.Measure(simulation.Snapshot(), problem));
        }
    }

    public override void OnOutput(Solution solution) => outputs.Add(solution);
}
