using Ecav.IO.Runs;

namespace Ecav.IO;

/// <summary>What a run did. On ranks it is of the whole mesh, but for the solution.</summary>
public sealed class RunResult
{
    internal RunResult(Case problem) => Case = problem;

    /// <summary>The case that was run.</summary>
    public Case Case { get; }

    /// <summary>Why the run failed, or null when it reached its end or an observer stopped it.</summary>
    public string? Failure { get; internal init; }

    /// <summary>Null when the initial state was not admissible, so that there never was a state.</summary>
    public RunStatistics? Statistics { get; internal init; }

    /// <summary>The last good state, if there was one.</summary>
    public Solution? Solution { get; internal init; }

    /// <summary>The distance to the exact solution at the last time, when the case has one.</summary>
    public ErrorNorms? Error { get; internal init; }

    /// <summary>The time taken, output included, and before a resumption too.</summary>
    public double WallSeconds { get; internal init; }

    /// <summary>The warnings and notes since the run started or resumed. Only rank 0 has them.</summary>
    public IReadOnlyList<RunMessage> Messages { get; internal init; } = [];

    /// <summary>The exception behind the failure.</summary>
    internal Exception? Cause { get; init; }

    /// <summary>The kind of failure, when it was the simulation's own.</summary>
    internal FailureKind? Kind => (Cause as SimulationException)?.Kind;

    /// <summary>Whether the failure lies outside the solution, so that the run can be resumed.</summary>
    internal bool CanGoOn { get; init; }

    /// <summary>The lines with which <c>ecav run</c> ends.</summary>
    public override string ToString() => string.Join(Environment.NewLine, RunText.Closing(this));
}
