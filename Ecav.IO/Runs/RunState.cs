using Ecav.IO.Gauges;

namespace Ecav.IO;

/// <summary>A run between two steps, as its observers see it. It changes as the run goes on.</summary>
public sealed class RunState
{
    private readonly IReadOnlyList<string> columns;
    private readonly Func<Simulation, double[]> readGauges;

    internal RunState(Simulation simulation, GaugeSet gauges) =>
        (Simulation, columns, readGauges) = (simulation, gauges.Columns, gauges.Reader());

    /// <summary>The time, the diagnostics and the solution. Only the run may step it or dispose of it.</summary>
    public Simulation Simulation { get; }

    /// <summary>A copy of the case's probes and forces now, by their columns in the history.</summary>
    public IReadOnlyDictionary<string, double> Readings =>
        columns.Zip(ReadingValues).DistinctBy(reading => reading.First).ToDictionary();

    internal double[] ReadingValues { get; private set; } = [];

    internal bool IsStopWanted { get; private set; }

    /// <summary>Ends the run here, as finished. It is enough that one rank asks.</summary>
    public void Stop() => IsStopWanted = true;

    /// <inheritdoc/>
    public override string ToString() => Simulation.ToString();

    /// <summary>All ranks take part in every reading.</summary>
    internal void ReadGauges() => ReadingValues = readGauges(Simulation);
}
