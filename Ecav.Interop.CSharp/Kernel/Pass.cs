namespace Ecav.Kernels;

/// <summary>
/// All unknowns in the kernel's own order. The default value stands for the rate being computed.
/// </summary>
internal readonly unsafe struct StateVector(double* data)
{
    public static StateVector Rate => default;

    public double* Data => data;
}

/// <summary>A linear combination of state vectors. Only its first two terms may be the target itself.</summary>
internal sealed class Combination
{
    private const int MaxTerms = 8;
    private readonly (double Factor, StateVector Vector)[] _terms = new (double, StateVector)[MaxTerms];
    private int _count;

    public bool IsEmpty => _count == 0;

    public StateVector Target { get; private set; }

    public ReadOnlySpan<(double Factor, StateVector Vector)> Terms => _terms.AsSpan(0, _count);

    public Combination Into(StateVector target)
    {
        (Target, _count) = (target, 0);
        return this;
    }

    public Combination Add(double factor, StateVector vector)
    {
        _terms[_count++] = (factor, vector);
        return this;
    }
}

/// <summary>The error allowed in each variable, and the further error allowed as a fraction of each unknown.</summary>
internal sealed class Tolerances(int variables, double relative)
{
    public double[] Absolute { get; } = new double[variables];

    public double Relative { get; set; } = relative;
}

/// <summary>
/// One evaluation of the right-hand side with the work of a Runge-Kutta stage around it. Each batch gets that work
/// while it is in cache.
/// </summary>
internal sealed class Pass
{
    public double Time { get; private set; }

    public StateVector State { get; private set; }

    /// <summary>Whether to keep the residuals and the diagnostics of the state.</summary>
    public bool Monitored { get; private set; }

    /// <summary>Whether the scheme's limiter may change the state before it is evaluated.</summary>
    public bool Limits { get; init; }

    /// <summary>What the error is measured against.</summary>
    public Tolerances? Tolerances { get; init; }

    /// <summary>Whether this is the first stage of a step.</summary>
    public bool StartsStep { get; set; }

    /// <summary>Whether the error is a difference of states, and so holds what the limiter has changed too.</summary>
    public bool ErrorHoldsLimiting { get; set; }

    /// <summary>Formed before the evaluation.</summary>
    public Combination Before { get; } = new();

    /// <summary>Formed once the rate is known. It may overwrite the state.</summary>
    public Combination After { get; } = new();

    /// <summary>Formed last, and measured against the tolerances at the larger of its target and the state.</summary>
    public Combination Error { get; } = new();

    public Pass Start(double time, StateVector state, bool monitored = false)
    {
        (Time, State, Monitored, StartsStep, ErrorHoldsLimiting) = (time, state, monitored, false, false);
        Before.Into(default);
        After.Into(default);
        Error.Into(default);
        return this;
    }
}
