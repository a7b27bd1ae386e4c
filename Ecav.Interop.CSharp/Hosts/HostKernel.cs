using Ecav.Kernels;
using Ecav.Simd;

namespace Ecav.Hosts;

/// <summary>The scheme without its inviscid terms, on a host's arrays, one round of the schedule at a time.</summary>
internal abstract unsafe class HostKernel : IDisposable
{
    public abstract Halo Halo { get; }

    public static HostKernel Create(Problem problem, HostDomain host, int[] firstFacePoints, int threads, int lanes)
    {
        threads = problem.Threads(threads, lanes);
        return lanes switch
        {
            2 => new HostKernel<Lanes2>(problem, host, firstFacePoints, threads),
            4 => new HostKernel<Lanes4>(problem, host, firstFacePoints, threads),
            _ => new HostKernel<Lanes8>(problem, host, firstFacePoints, threads),
        };
    }

    /// <summary>The schedule's first round: all projections, and all else that needs no exchange.</summary>
    public abstract void Project(double* state, double* faceStates, double time);

    /// <summary>The second round, which completes the coefficients.</summary>
    public abstract void Diffuse(double* volumeMoments);

    /// <summary>The last round. Then it adds the viscous term, as moments or as a rate.</summary>
    public abstract void Add(double* target, bool asMoments);

    /// <summary>Limits the state in place, between evaluations, and gives how many cells it changed.</summary>
    public abstract int Limit(double* state);

    public abstract void ExportElements(Span<double> viscosity, Span<double> residual);

    public abstract void Dispose();
}

/// <summary>A host kernel at one SIMD width.</summary>
internal sealed unsafe class HostKernel<T> : HostKernel where T : unmanaged, ILanes<T>
{
    private const int Evaluation = 0, AddingRate = 1, AddingMoments = 2, Limiting = 3;

    private readonly HostArrays _arrays = new();
    private readonly LimiterRecord _limiter = new();
    private readonly Executor<T> _executor;
    private readonly Round[] _rounds, _firstPhase, _lastPhase;

    /// <summary>The moments stay here until the host asks.</summary>
    private readonly StateVector _moments;

    private double _time;

    public HostKernel(Problem problem, HostDomain host, int[] firstFacePoints, int threads)
    {
        _executor = new(problem, threads, inVector: Fields.moments, kind => PlansOf(kind, host.Bases[kind.Patch]));
        Workspace<T> space = _executor.Space;
        _arrays.Starts = space.Starts((_, element) => host.Offsets[element]);
        _arrays.FaceStarts = space.Starts((_, element) => firstFacePoints[host.Cells[element]] * problem.Variables);
        (_limiter.Lanes, _moments) = (new uint[space.Batches.Length], space.NewVector());
        (_rounds, _firstPhase, _lastPhase) =
            (space.Schedule.Rounds, [space.Schedule.Sweep(Phase.Project)], [space.Schedule.Sweep(Phase.Finish)]);
    }

    public override Halo Halo => _executor.Space.Halo;

    public override void Project(double* state, double* faceStates, double time)
    {
        _arrays.Coefficients = state;
        _arrays.FaceStates = faceStates;
        _time = time;
        Run(Evaluation, _rounds.AsMemory(0, 1));
    }

    public override void Diffuse(double* volumeMoments)
    {
        _arrays.Coefficients = volumeMoments;
        Run(Evaluation, _rounds.AsMemory(1, 1));
    }

    public override void Add(double* target, bool asMoments)
    {
        _arrays.Coefficients = target;
        Run(Evaluation, _rounds.AsMemory(2, 1));
        Run(asMoments ? AddingMoments : AddingRate, _lastPhase);
    }

    public override int Limit(double* state)
    {
        _arrays.Coefficients = state;
        Run(Limiting, _firstPhase);
        return _limiter.TakeCount();
    }

    public override void ExportElements(Span<double> viscosity, Span<double> residual) =>
        _executor.Space.ExportElements(viscosity, residual);

    public override void Dispose() => _executor.Dispose();

    private void Run(int plan, ReadOnlyMemory<Round> rounds) => _executor.Run(plan, rounds, _moments, _time);

    private Plan[] PlansOf(ElementKind<T> kind, HostBasis basis)
    {
        var scheme = new RightHandSideSteps<T>(kind);
        var host = new HostLayout<T>(kind, basis, _arrays);
        Step[] project =
        [
            .. host.ReadUnknowns(), .. scheme.Project(null), new WriteFaceStates<T>(kind, scheme.SharedStates, _arrays),
        ];
        Step[] integrate = [.. host.ReadVolumeMoments(), .. scheme.Integrate()];
        Step[] limit = kind.Problem.Limits
            ? [.. host.ReadUnknowns(), .. scheme.Project(_limiter), new WriteLimited<T>(host, _limiter)]
            : [];
        Step[] Add(bool asMoments) =>
        [
            new ReadHost<T>(host, Fields.coefficients), new AddViscousTerm<T>(host, asMoments), new WriteHost<T>(host),
        ];

        return
        [
            new(kind.Rules, [project, integrate, scheme.Finish()], Fields.moments, Fields.residual, Fields.viscosity),
            new(kind.Rules, [[], [], Add(asMoments: false)]),
            new(kind.Rules, [[], [], Add(asMoments: true)]),
            new(kind.Rules, [limit, [], []]),
        ];
    }
}
