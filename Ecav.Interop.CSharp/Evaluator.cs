using System.Diagnostics;
using Ecav.Cluster;
using Ecav.Kernels;

namespace Ecav;

/// <summary>
/// Evaluates the right-hand side over the whole mesh: it runs this rank's kernel, combines the ranks' sums and
/// failures, and counts. Not thread safe.
/// </summary>
internal sealed class Evaluator : IDisposable
{
    private readonly PartLink? _link;
    private readonly BoundaryValues _boundaries;
    private readonly int _unknowns;
    private long _ticks;

    /// <param name="discretisation">The equation, mesh, scheme and boundary conditions.</param>
    /// <param name="threads">How many threads to use, or 0 for all that pay.</param>
    /// <param name="lanes">The SIMD width, or null for the widest.</param>
    /// <param name="checksBounds">As <see cref="Problem.ChecksBounds"/>.</param>
    public Evaluator(
        Discretisation discretisation, int threads, int? lanes = null, bool checksBounds = Problem.IsDebugBuild)
    {
        ArgumentNullException.ThrowIfNull(discretisation);
        var problem = Problem.Of(discretisation, checksBounds: checksBounds);
        _link = discretisation.Mesh.Part is null ? null : new PartLink(discretisation);
        (_boundaries, _unknowns) = (problem.Boundaries, discretisation.Length);
        Diagnostics = new Diagnostics(discretisation.Equation);
        threads = _link?.Ranks.AllowsThreads == false && threads >= 0 ? 1 : threads;
        Kernel = Kernel.Create(
            _link is null ? problem : problem with { Exchange = _link, Cores = _link.Ranks.Cores }, threads, lanes);
    }

    public Kernel Kernel { get; }

    public long Evaluations { get; private set; }

    /// <summary>How often the limiter has changed an element of this rank.</summary>
    public long Limited { get; private set; }

    /// <summary>The same over all ranks, as of the last pass that was monitored or had an error.</summary>
    public long LimitedInAll => _link?.Limited ?? Limited;

    public double Seconds => (double)_ticks / Stopwatch.Frequency;

    /// <summary>Of the state of the last monitored pass.</summary>
    public Diagnostics Diagnostics { get; }

    /// <summary>The root mean square of the last error combination, in units of the tolerances.</summary>
    public double Error { get; private set; }

    public void Run(Pass pass)
    {
        long start = Stopwatch.GetTimestamp();
        if (_link is null)
        {
            _boundaries.MoveTo(pass.Time);
            RunKernel(pass);
        }
        else
        {
            RunPart(pass, _link);
        }

        Evaluations++;
        _ticks += Stopwatch.GetTimestamp() - start;
    }

    public void SetCounts(long evaluations, long limited, double seconds)
    {
        (Evaluations, _ticks) = (evaluations, (long)(seconds * Stopwatch.Frequency));
        Limited = _link?.Ranks.IsFirst == false ? 0 : limited;
        _link?.Limited = limited;
    }

    public void Dispose() => Kernel.Dispose();

    /// <summary>Summing batch by batch, on one thread, keeps the bits independent of the number of threads.</summary>
    private void RunKernel(Pass pass)
    {
        Limited += Kernel.Run(pass);
        ReadOnlySpan<double> tallies = Kernel.Tallies;
        if (pass.Monitored)
        {
            Diagnostics.Collect(tallies);
        }

        if (!pass.Error.IsEmpty)
        {
            double sum = 0;
            for (int i = Tally.SquaredError; i < tallies.Length; i += Diagnostics.TallyCount)
            {
                sum += tallies[i];
            }

            Error = Math.Sqrt(sum / _unknowns);
        }
    }

    private void RunPart(Pass pass, PartLink link)
    {
        try
        {
            _boundaries.MoveTo(pass.Time);
        }
        catch (Exception error)
        {
            link.Ranks.Defer(error);
        }

        try
        {
            RunKernel(pass);
        }
        catch
        {
            link.Ranks.Break();
            throw;
        }

        if (pass.Monitored || !pass.Error.IsEmpty)
        {
            double error = link.Combine(Error, Limited, pass.Monitored ? Diagnostics : null);
            Error = pass.Error.IsEmpty ? Error : error;
        }
    }
}
