using static System.FormattableString;

namespace Ecav.IO.Runs;

/// <summary>Warns once when a fixed step is unstable and only the limiter keeps the run from stopping.</summary>
internal sealed class FixedStepWatch(Action<string> warn) : RunObserver
{
    /// <summary>No element is stable at this multiple of the estimated limit.</summary>
    private const double Unstable = 2.25;

    private bool warned;

    public override void OnStep(RunState state)
    {
        var simulation = state.Simulation;
        if (warned || simulation.LimiterActions == 0 || simulation.Stepping.FixedStep is not { } step) return;
        if (step <= Unstable * simulation.StableWholeStep) return;

        warned = true;
        warn(Invariant($"at t = {simulation.Time:G6} the step {step:G3} is far above the stability limit of about ")
            + Invariant($"{simulation.StableWholeStep:G3}, and the limiter hides the damage. ")
            + "Lower time.dt, or remove it.");
    }
}
