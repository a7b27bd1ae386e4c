using static System.FormattableString;

namespace Ecav.IO.Runs;

/// <summary>Warns once when the entropy rises in a run that none can enter, which no true solution allows.</summary>
internal sealed class EntropyWatch(Action<string> warn) : RunObserver
{
    /// <summary>Of the entropy's scale. Noise of about 0.1% of the state adds as much.</summary>
    private const double Allowed = 1e-6;

    private double least = double.PositiveInfinity;
    private double? scale;
    private bool? watching;

    public override void OnStep(RunState state)
    {
        var simulation = state.Simulation;
        if (!(watching ??= simulation.Discretisation.IsClosed)) return;

        least = Math.Min(least, simulation.Diagnostics.Entropy);
        double gain = simulation.Diagnostics.Entropy - least;
        if (gain == 0) return;

        scale ??= Scales.ofEntropy(simulation.Discretisation, simulation.Unknowns());
        if (gain <= Allowed * scale) return;

        watching = false;
        string remedy = simulation.Discretisation.Scheme.Viscosity != Viscosity.Ecav
            ? "Only scheme.viscosity = \"ecav\" prevents that."
            : "Take shorter steps, or tighten time.abstol and time.reltol.";
        warn(Invariant($"by t = {simulation.Time:G6} the entropy has risen by {gain:G3}, though none can enter ")
            + $"through the boundary, so the solution is in doubt. {remedy}");
    }
}
