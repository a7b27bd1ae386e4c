namespace Ecav.IO;

/// <summary>
/// Follows a run, on every rank. An exception from an observer ends the run, and becomes its failure.
/// </summary>
public abstract class RunObserver
{
    /// <summary>An observer whose <see cref="OnStep"/> is the given function.</summary>
    public static RunObserver AtEachStep(Action<RunState> onStep)
    {
        ArgumentNullException.ThrowIfNull(onStep);
        return new StepFunction(onStep);
    }

    /// <summary>Called for the state that the run starts or resumes from, and after each accepted step.</summary>
    public virtual void OnStep(RunState state)
    {
    }

    /// <summary>Called at each output time, and for the last good state of a run that ends early.</summary>
    public virtual void OnOutput(Solution solution)
    {
    }

    /// <summary>Called once, however the run ended.</summary>
    public virtual void OnEnd(RunResult result)
    {
    }

    /// <summary>
    /// Called where the run could be left and taken up again: before each step, and a last time at its end unless it
    /// can never go on.
    /// </summary>
    internal virtual void OnRest(Simulation simulation, RunStatistics statistics, bool isLast)
    {
    }

    private sealed class StepFunction(Action<RunState> onStep) : RunObserver
    {
        public override void OnStep(RunState state) => onStep(state);
    }
}
