using Ecav.IO.Runs;

namespace Ecav.IO;

/// <summary>First, last and extreme values over the accepted steps of a run, from t = 0.</summary>
public sealed class RunStatistics
{
    private readonly double[] totalsFinal, minima;
    private readonly Func<double> wallSeconds;

    internal RunStatistics(Simulation start, SavedStatistics? saved, Func<double> wallSeconds)
    {
        var diagnostics = start.Diagnostics;
        (Threads, Lanes, this.wallSeconds) = (start.Threads, start.Lanes, wallSeconds);
        TotalsInitial = saved?.TotalsInitial ?? diagnostics.Totals.ToArray();
        EntropyInitial = saved?.EntropyInitial ?? diagnostics.Entropy;
        MaxViscosityInitial = saved?.MaxViscosityInitial ?? diagnostics.MaxViscosity;
        MaxViscosity = saved?.MaxViscosity ?? 0;
        MaxShockViscosity = saved?.MaxShockViscosity ?? 0;
        totalsFinal = diagnostics.Totals.ToArray();
        minima = saved?.Minima ?? diagnostics.Minima.ToArray();
    }

    /// <summary>The time that the run reached.</summary>
    public double Time { get; private set; }

    /// <summary>The steps that it took.</summary>
    public long StepsAccepted { get; private set; }

    /// <summary>The steps that it tried and took back.</summary>
    public long StepsRejected { get; private set; }

    /// <summary>How often the limiter changed an element.</summary>
    public long LimiterActions { get; private set; }

    /// <summary>How often the right-hand side was evaluated.</summary>
    public long RhsEvaluations { get; private set; }

    /// <summary>The time that those evaluations took.</summary>
    public double RhsSeconds { get; private set; }

    /// <summary>The threads of each rank.</summary>
    internal int Threads { get; }

    /// <summary>The elements in one SIMD vector.</summary>
    internal int Lanes { get; }

    /// <summary>The integral of each conserved variable at t = 0.</summary>
    public IReadOnlyList<double> TotalsInitial { get; }

    /// <summary>The integral of each conserved variable at the end.</summary>
    public IReadOnlyList<double> TotalsFinal => totalsFinal;

    /// <summary>The total entropy at t = 0.</summary>
    public double EntropyInitial { get; }

    /// <summary>The total entropy at the end.</summary>
    public double EntropyFinal { get; private set; }

    /// <summary>The largest viscosity of any element at t = 0.</summary>
    internal double MaxViscosityInitial { get; }

    /// <summary>The largest viscosity of any element after any step.</summary>
    public double MaxViscosity { get; private set; }

    /// <summary>The most that the shock sensor has added to ECAV's in any element after any step.</summary>
    public double MaxShockViscosity { get; private set; }

    /// <summary>The least value of each quantity that must stay positive.</summary>
    public IReadOnlyList<double> Minima => minima;

    internal SavedStatistics Save() => new(
        [.. TotalsInitial], EntropyInitial, MaxViscosityInitial, MaxViscosity, minima, wallSeconds(),
        MaxShockViscosity);

    /// <summary>Takes in an accepted state.</summary>
    internal void Include(Simulation simulation)
    {
        var diagnostics = simulation.Diagnostics;
        diagnostics.Totals.CopyTo(totalsFinal);
        EntropyFinal = diagnostics.Entropy;
        MaxViscosity = Math.Max(MaxViscosity, diagnostics.MaxViscosity);
        MaxShockViscosity = Math.Max(MaxShockViscosity, diagnostics.MaxShockViscosity);
        for (int i = 0; i < minima.Length; i++) minima[i] = Math.Min(minima[i], diagnostics.Minima[i]);
    }

    /// <summary>Takes the counts at the end, which include the work of a step that failed.</summary>
    internal void Close(Simulation simulation)
    {
        Time = simulation.Time;
        StepsAccepted = simulation.StepsAccepted;
        StepsRejected = simulation.StepsRejected;
        LimiterActions = simulation.LimiterActions;
        RhsEvaluations = simulation.RhsEvaluations;
        RhsSeconds = simulation.RhsSeconds;
    }
}
