using System.Diagnostics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Ecav.Cluster;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>The right-hand side on fields in the kernel's own order, at whatever SIMD width. Not thread safe.</summary>
internal abstract class Kernel : IDisposable
{
    private readonly Crew _crew;
    private readonly Domain _domain;
    private readonly PartLink? _link;
    private readonly int[] _givenPoints;
    private readonly double[] _position;
    private long _ticks, _limited;

    protected Kernel(Problem problem, int threads)
    {
        _domain = problem.Domain;
        _link = problem.Exchange as PartLink;
        _crew = new Crew(threads);
        _position = new double[_domain.Dimension];
        Variables = problem.Variables;
        Diagnostics = new Diagnostics(problem.Equation);
        AbsoluteTolerances = new double[Variables];
        BoundaryStates = new double[_domain.Boundary.Length * Variables];
        ILookup<BoundaryKind, int> points = Enumerable.Range(0, _domain.Boundary.Length)
            .ToLookup(i => _domain.Boundary[i].Condition.Kind);
        _givenPoints = [.. points[BoundaryKind.Given]];
        SetBoundaryStates([.. points[BoundaryKind.Fixed]], 0);
    }

    ~Kernel() => _crew?.Dispose();

    public static int WidestLanes =>
        Vector512.IsHardwareAccelerated || Avx512F.IsSupported ? 8 : Vector256.IsHardwareAccelerated ? 4 : 2;

    public abstract int Lanes { get; }

    public int Threads => _crew.Size;

    public long Evaluations { get; private set; }

    /// <summary>How often the limiter has changed an element.</summary>
    public long Limited => _limited;

    /// <summary>The same over all ranks, as of the last monitored pass.</summary>
    public long LimitedInAll => _link?.Limited ?? _limited;

    public double Seconds => (double)_ticks / Stopwatch.Frequency;

    /// <summary>Of the state of the last monitored pass.</summary>
    public Diagnostics Diagnostics { get; }

    /// <summary>The root mean square of the last error combination, in units of the tolerances.</summary>
    public double Error { get; protected set; }

    /// <summary>One for each variable.</summary>
    public double[] AbsoluteTolerances { get; }

    public double RelativeTolerance { get; set; }

    /// <summary>When set, the first thread adds to it the ticks that it spends in each phase.</summary>
    public long[]? PhaseTicks { get; set; }

    protected int Variables { get; }

    protected double[] BoundaryStates { get; }

    public Crew Crew => _crew;

    /// <summary>A kernel with the given number of threads, or with all that pay when it is 0.</summary>
    public static Kernel Create(Discretisation discretisation, int threads, int? lanes = null)
    {
        ArgumentNullException.ThrowIfNull(discretisation);
        return Create(Problem.Of(discretisation), threads, lanes);
    }

    public static Kernel Create(Problem problem, int threads, int? lanes = null)
    {
        int width = lanes ?? WidestLanes;
        threads = problem.Threads(threads, width);
        return width switch
        {
            2 => new Kernel<Lanes2>(problem, threads),
            4 => new Kernel<Lanes4>(problem, threads),
            _ => new Kernel<Lanes8>(problem, threads),
        };
    }

    public abstract Field NewField();

    /// <summary>Fills a field from unknowns in the order of <see cref="Discretisation"/>.</summary>
    public abstract void Import(ReadOnlySpan<double> unknowns, Field field);

    public abstract void Export(Field field, Span<double> unknowns);

    /// <summary>Writes one element's unknowns to the start of the span.</summary>
    public abstract void Export(Field field, int element, Span<double> unknowns);

    /// <summary>Each element's coefficient and residual in the last monitored pass.</summary>
    public abstract void ExportElements(Span<double> viscosity, Span<double> residual);

    /// <summary>Forms a combination outside a pass.</summary>
    public abstract void Form(Combination combination);

    public void Run(Pass pass)
    {
        long start = Stopwatch.GetTimestamp();
        if (_link is null)
        {
            SetBoundaryStates(_givenPoints, pass.Time);
            RunPhases(pass);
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
        _limited = _link?.Ranks.IsFirst == false ? 0 : limited;
        _link?.Limited = limited;
    }

    public void Dispose()
    {
        _crew.Dispose();
        GC.SuppressFinalize(this);
    }

    protected void CountLimited(int elements) => Interlocked.Add(ref _limited, elements);

    protected abstract void RunPhases(Pass pass);

    private void RunPart(Pass pass, PartLink link)
    {
        try
        {
            SetBoundaryStates(_givenPoints, pass.Time);
        }
        catch (Exception error)
        {
            link.Ranks.Defer(error);
        }

        try
        {
            RunPhases(pass);
        }
        catch
        {
            link.Ranks.Break();
            throw;
        }

        if (pass.Monitored || !pass.Error.IsEmpty)
        {
            double error = link.Combine(Error, _limited, pass.Monitored ? Diagnostics : null);
            Error = pass.Error.IsEmpty ? Error : error;
        }
    }

    private void SetBoundaryStates(int[] points, double time)
    {
        foreach (int index in points)
        {
            BoundaryPoint point = _domain.Boundary[index];
            point.Position.CopyTo(_position, 0);
            double[] state = point.Condition.State(_position, time);
            if (state.Length != Variables)
            {
                throw new ArgumentException($"A boundary state needs {Variables} variables, not {state.Length}.");
            }

            state.CopyTo(BoundaryStates, index * Variables);
        }
    }
}
