using Ecav.Kernels;

namespace Ecav;

/// <summary>
/// The semi-discretisation du/dt = f(t, u) on the SIMD kernel, for any time stepper. Not thread safe.
/// </summary>
public sealed class RightHandSide : IDisposable
{
    private readonly Evaluator _evaluator;
    private readonly Kernel _kernel;
    private readonly Pass _pass = new(), _limitingPass = new() { Limits = true };
    private readonly StateVector _vector;
    private readonly double[] _viscosity, _residual;
    private double _time;

    /// <summary>Prepares the kernel.</summary>
    /// <param name="discretisation">The equation, mesh, scheme and boundary conditions.</param>
    /// <param name="threads">How many threads to use, or 0 for as many cores as the mesh can keep busy.</param>
    public RightHandSide(Discretisation discretisation, int threads = 0) : this(discretisation, threads, null)
    {
    }

    internal RightHandSide(Discretisation discretisation, int threads, int? lanes)
        : this(discretisation, threads, lanes, Problem.IsDebugBuild)
    {
    }

    internal RightHandSide(Discretisation discretisation, int threads, int? lanes, bool checksBounds)
    {
        _evaluator = new Evaluator(discretisation, threads, lanes, checksBounds);
        _kernel = _evaluator.Kernel;
        _vector = _kernel.NewVector();
        Length = discretisation.Length;
        _viscosity = new double[discretisation.Mesh.ElementCount];
        _residual = new double[discretisation.Mesh.ElementCount];
    }

    /// <summary>The number of unknowns.</summary>
    public int Length { get; }

    /// <summary>Each element's coefficient in the last evaluation.</summary>
    public ReadOnlySpan<double> Viscosity => _viscosity;

    /// <summary>Each element's entropy residual in the last evaluation.</summary>
    public ReadOnlySpan<double> Residual => _residual;

    /// <summary>Integrals and extremes of the state last evaluated.</summary>
    public Diagnostics Diagnostics => _evaluator.Diagnostics;

    /// <summary>
    /// Computes du/dt without allocating. Both spans go by element, node and variable, and may be the same. A state
    /// that is not physical gives NaN around it, which an adaptive stepper takes as a reason to try a shorter step.
    /// </summary>
    /// <exception cref="ArgumentException">A span's length is not <see cref="Length"/>.</exception>
    public void Evaluate(double time, ReadOnlySpan<double> state, Span<double> rate)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(state.Length, Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(rate.Length, Length);
        _kernel.Import(state, _vector);
        _time = time;
        _pass.Start(time, _vector, monitored: true).After.Into(_vector).Add(1, StateVector.Rate);
        _evaluator.Run(_pass);
        _kernel.Export(_vector, rate);
        _kernel.ExportElements(_viscosity, _residual);
    }

    /// <summary>
    /// Applies the scheme's limiter, which <see cref="Evaluate"/> never does. Call it on the initial state and after
    /// each stage. It costs as much as an evaluation, and gives the number of elements that it changed.
    /// </summary>
    /// <exception cref="ArgumentException">The span's length is not <see cref="Length"/>.</exception>
    public int Limit(Span<double> state)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(state.Length, Length);
        long before = _evaluator.Limited;
        _kernel.Import(state, _vector);
        _evaluator.Run(_limitingPass.Start(_time, _vector));
        _kernel.Export(_vector, state);
        return (int)(_evaluator.Limited - before);
    }

    /// <summary>Ends the threads.</summary>
    public void Dispose() => _evaluator.Dispose();
}
