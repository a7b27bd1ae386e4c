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

    /// <summary>The elements that it advances, to which all combinations but <see cref="Beside"/> apply.</summary>
    public Group Group { get; set; }

    /// <summary>With what factor the flux between coarse and fine is recorded, if it advances one sort.</summary>
    public double FluxWeight { get; set; }

    /// <summary>The factor of the squared error.</summary>
    public double ErrorWeight { get; set; } = 1;

    /// <summary>Whether the squared error adds to that of the elements' last measurement.</summary>
    public bool AddsError { get; set; }

    /// <summary>Whether a later pass sums the error over the mesh.</summary>
    public bool DefersError { get; set; }

    public bool GivesError => !Error.IsEmpty && !DefersError;

    /// <summary>Gives the state of the elements that it reads but does not advance.</summary>
    public Combination Beside { get; } = new();

    /// <summary>Formed just before <see cref="After"/>, but not on coarse elements that no substep reads.</summary>
    public Combination Aside { get; } = new();

    /// <summary>Formed before the evaluation.</summary>
    public Combination Before { get; } = new();

    /// <summary>Formed once the rate is known. It may overwrite the state.</summary>
    public Combination After { get; } = new();

    /// <summary>Formed last, and measured against the tolerances at the larger of its target and the state.</summary>
    public Combination Error { get; } = new();

    /// <summary>The fine edge takes the whole step too, for the coarse one to meet stages like its own.</summary>
    public bool Advances(Zone zone) => Group switch
    {
        Group.Coarse => zone <= Zone.EdgeFine,
        Group.Fine => zone >= Zone.EdgeFine,
        _ => true,
    };

    /// <summary>What is formed in a zone before the evaluation.</summary>
    public Combination BeforeIn(Zone zone) => Advances(zone) ? Before : Beside;

    public Pass Start(double time, StateVector state, bool monitored = false)
    {
        (Time, State, Monitored, StartsStep, ErrorHoldsLimiting) = (time, state, monitored, false, false);
        (Group, FluxWeight, ErrorWeight, AddsError, DefersError) = (Group.All, 0, 1, false, false);
        Beside.Into(default);
        Aside.Into(default);
        Before.Into(default);
        After.Into(default);
        Error.Into(default);
        return this;
    }
}
