namespace Ecav.Time;

/// <summary>Notices steps that have collapsed, or that creep on without collapsing.</summary>
internal sealed class StallWatch
{
    /// <summary>How many attempts pass between two looks at the progress.</summary>
    private const int Window = 2000;

    private double _windowStart, _largestStep;
    private int _attempts;

    public StallState State
    {
        get => new(_windowStart, _largestStep, _attempts);
        set => (_windowStart, _largestStep, _attempts) = value;
    }

    /// <summary>Takes each attempt, and says whether the run has stalled.</summary>
    public bool IsStalled(double time, double step)
    {
        _largestStep = Math.Max(_largestStep, step);
        if (double.IsNaN(step) || step <= 1e-14 * Math.Max(time, _largestStep))
        {
            return true;
        }

        if (++_attempts < Window)
        {
            return false;
        }

        // Slow both against the time already run and against the run's own earlier pace.
        double progress = time - _windowStart;
        (_attempts, _windowStart) = (0, time);
        return progress < 1e-4 * time && progress < _largestStep;
    }
}
