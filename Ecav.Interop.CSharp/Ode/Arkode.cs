namespace Ecav.Ode;

/// <summary>
/// Advances du/dt = f(t, u) with the adaptive explicit Runge-Kutta methods of SUNDIALS ARKODE. Not thread safe.
/// </summary>
public sealed class Arkode : IDisposable
{
    private const double RetryFraction = 0.25, ShortestRetry = 1e-12;

    private readonly ErkStep _stepper;
    private readonly double[] _state;
    private readonly double _start;
    private readonly long _maxSteps;
    private bool _interrupted;

    /// <summary>Loads SUNDIALS and copies the initial state.</summary>
    /// <exception cref="DllNotFoundException">Neither SUNDIALS 6 nor 7 is installed.</exception>
    public Arkode(RateFunction function, double time, ReadOnlySpan<double> state, ArkodeOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(function);
        if (state.IsEmpty || Values.FirstNotFinite(state) >= 0 || !double.IsFinite(time))
        {
            throw new ArgumentException("The initial time and state must be finite, with at least one unknown.");
        }

        options ??= new ArkodeOptions();
        options.Validate();
        (_state, _start, Time, _maxSteps) = (state.ToArray(), time, time, options.MaxSteps);
        _stepper = new ErkStep(function, time, state, options);
    }

    /// <summary>The time of <see cref="State"/>.</summary>
    public double Time { get; private set; }

    /// <summary>The unknowns after the last good step.</summary>
    public ReadOnlySpan<double> State => _state;

    /// <summary>The steps accepted so far.</summary>
    public long Steps { get; private set; }

    /// <summary>The steps that met a rate that was not finite, and were tried again shorter.</summary>
    public long Retries { get; private set; }

    /// <summary>The calls of the right-hand side so far.</summary>
    public long RhsEvaluations => _stepper.Evaluations;

    /// <summary>Steps to exactly this time. An exception from the right-hand side passes through unchanged.</summary>
    /// <exception cref="SimulationException">No step is short enough, or the step budget is used up.</exception>
    public void AdvanceTo(double time)
    {
        ObjectDisposedException.ThrowIf(_stepper.IsClosed, this);
        if (!(time >= Time && double.IsFinite(time)))
        {
            throw new ArgumentOutOfRangeException(nameof(time), time, "The time must be finite and not in the past.");
        }

        if (_interrupted)
        {
            _stepper.Restart(Time, _state, 0);
        }

        _interrupted = true;
        while (Time < time)
        {
            Step(time);
        }

        _interrupted = false;
    }

    /// <summary>Frees the native integrator.</summary>
    public void Dispose() => _stepper.Dispose();

    private void Step(double limit)
    {
        if (Steps + Retries >= _maxSteps)
        {
            throw new SimulationException(FailureKind.StepBudget, Time, $"all {_maxSteps} steps are used up");
        }

        switch (_stepper.Step(limit), _stepper.BadRate)
        {
            case (double reached, _) when reached > Time:
                _stepper.State.CopyTo(_state);
                Time = reached;
                Steps++;
                break;
            case (null, var (time, index)):
                Retry(RetryFraction * (time - Time), index);
                break;
            default:
                string reason = _stepper.Complaint ?? "its step is too short to change the time";
                throw new SimulationException(FailureKind.Stalled, Time, $"ARKODE gave up: {reason}");
        }
    }

    // ERKStep recovers from a recoverable failure only while it picks the first step. Later it stops, so we go back.
    private void Retry(double step, int index)
    {
        if (step <= ShortestRetry * (Time - _start) || Time + step <= Time)
        {
            throw new SimulationException(
                FailureKind.Inadmissible, Time, $"the rate of unknown {index} is not finite, however short the step");
        }

        Retries++;
        _stepper.Restart(Time, _state, step);
    }
}
