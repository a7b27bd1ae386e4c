using System.Diagnostics;
using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>
/// Runs plans on a problem's batches, for our own solver, for hosts and for the C library. It owns the threads, the
/// order of the jobs and the prefetching, and knows nothing of the scheme.
/// </summary>
internal sealed unsafe class Executor<T> : IDisposable where T : unmanaged, ILanes<T>
{
    private const int JobsBetweenPolls = 32, JobsBetweenBeats = 8, Phases = 3;

    private readonly Workers _workers;
    private readonly Batch<T>[] _batches;
    private readonly Frame<T>*[] _frames;
    private readonly HaloTraffic? _traffic;
    private readonly PartTask _work;

    /// <summary>For each plan, by kind of element and then by phase.</summary>
    private readonly Routine[][] _routines;

    private Routine[] _running = [];
    private Job[][] _jobs = [];
    private StateVector _vector;
    private string? _fault;

    /// <param name="problem">What to compute on.</param>
    /// <param name="threads">How many workers there are.</param>
    /// <param name="inVector">The field that lies in the vector that a run is given.</param>
    /// <param name="plansOf">For a kind of element, each plan that the caller will run.</param>
    public Executor(Problem problem, int threads, Field inVector, Func<ElementKind<T>, Plan[]> plansOf)
    {
        Space = new Workspace<T>(problem, threads, inVector, plansOf);
        _batches = Space.Batches;
        _routines = [.. Enumerable.Range(0, Space.Plans[0].Length).Select(index => Space.Kinds.Zip(Space.Plans)
            .SelectMany(pair => Enum.GetValues<Phase>().Select(phase => Prepare(pair.First, pair.Second[index], phase)))
            .ToArray())];

        _frames = new Frame<T>*[threads];
        for (int worker = 0; worker < threads; worker++)
        {
            _frames[worker] = Space.NewFrame();
        }

        _workers = new Workers(threads, Space.Schedule.Ranges.Length);
        _traffic = problem.Exchange is { } exchange ? new HaloTraffic(Space.Halo, exchange, Space.Arena) : null;
        _work = Work;
    }

    ~Executor() => _workers?.Dispose();

    public Workspace<T> Space { get; }

    public Workers Workers => _workers;

    /// <summary>When set, the first thread adds to it the ticks that it spends in each phase.</summary>
    public long[]? PhaseTicks { get; set; }

    /// <summary>When set, how many of its phases each batch runs. The results of the others are undefined.</summary>
    public byte[]? PhaseCounts { get; set; }

    /// <summary>Runs some rounds of one of the plans.</summary>
    /// <exception cref="InvalidOperationException">Bounds are checked, and a step broke them.</exception>
    public void Run(int plan, ReadOnlyMemory<Round> rounds, StateVector vector, double time)
    {
        (_running, _vector) = (_routines[plan], vector);
        foreach (ElementKind<T> kind in Space.Kinds)
        {
            kind.SetTime(time);
        }

        Phase? sent = null;
        foreach (Round round in rounds.Span)
        {
            _traffic?.Cross(vector, sent, round.Awaits);
            (_jobs, sent) = (round.Jobs, round.Sends);
            if (!round.IsEmpty) _workers.Run(_work, round.SharesOf(PhaseCounts));
        }

        if (_fault is not null)
        {
            throw new InvalidOperationException(_fault);
        }
    }

    public void Dispose()
    {
        _workers.Dispose();
        GC.SuppressFinalize(this);
    }

    private static int LongestPath(Step[] steps) =>
        steps.Sum(step => 1 + step.Bodies.Select(LongestPath).DefaultIfEmpty().Max());

    private Routine Prepare(ElementKind<T> kind, Plan plan, Phase phase)
    {
        Step[] Prepared(Step[] steps) => Array.ConvertAll(steps, step =>
        {
            for (int i = 0; i < step.Bodies.Length; i++)
            {
                step.Bodies[i] = Prepared(step.Bodies[i]);
            }

            step.Prepare();
            return kind.Problem.ChecksBounds && step.Bodies.Length == 0
                ? new CheckedStep<T>((Step<T>)step, store => Space.SizeOf(store, kind), fault => _fault ??= fault)
                : step;
        });

        Phase[] usingVector = [.. Enum.GetValues<Phase>()
            .Where(other => plan.Operands(other).Any(operand => operand.Place.Store == Store.Vector))];
        Step[] steps = plan.Phases[(int)phase];
        return new(new(Prepared(steps)), [.. steps.OfType<OuterStep<T>>()], Math.Max(1, LongestPath(steps)))
        {
            Shared = kind.Shared,
            UsesVector = usingVector.Contains(phase),
            UsesVectorFirst = usingVector is [Phase first, ..] && first == phase,
        };
    }

    [MethodImpl(Jit.Hot)]
    private void Work(int worker, int part, int first, int end)
    {
        Frame<T>* frame = _frames[worker];
        frame->Origins[(int)Store.Vector] = (long)_vector.Data;
        long[]? ticks = worker == 0 ? PhaseTicks : null;
        ReadOnlySpan<Job> jobs = _jobs[part].AsSpan(first..end);
        for (int i = 0, asked = 1, done = 0; i < jobs.Length; i++)
        {
            if (IsSkipped(jobs[i]))
            {
                continue;
            }

            for (asked = Math.Max(asked, i + 1); asked < jobs.Length && asked <= i + jobs[i].Lookahead; asked++)
            {
                if (!IsSkipped(jobs[asked])) Prefetch(jobs[asked], &frame->Ahead);
            }

            long start = ticks is null ? 0 : Stopwatch.GetTimestamp();
            Run(jobs[i], frame);
            ticks?[(int)jobs[i].Phase] += Stopwatch.GetTimestamp() - start;
            if (done++ % JobsBetweenBeats == 0 && _frames.Length > 1) _workers.Beat(worker);
            if (worker == 0 && done % JobsBetweenPolls == 1) _traffic?.Poll();
        }
    }

    [MethodImpl(Jit.Inline)]
    private bool IsSkipped(Job job) => PhaseCounts is { } counts && (int)job.Phase >= counts[job.Batch];

    [MethodImpl(Jit.Inline)]
    private void Run(Job job, Frame<T>* frame)
    {
        ref readonly Batch<T> batch = ref _batches[job.Batch];
        Routine routine = _running[batch.Kind * Phases + (int)job.Phase];
        frame->Starts[(int)Store.Traces] = (long)batch.Traces;
        frame->Starts[(int)Store.Terms] = (long)batch.Terms;
        frame->Starts[(int)Store.Vector] = (long)batch.In(_vector);
        frame->Starts[(int)Store.Resident] = (long)batch.Metric;
        frame->Starts[(int)Store.Shared] = (long)routine.Shared;
        frame->Ahead.Spread(routine.Length);
        switch (job.Phase)
        {
            case Phase.Project:
                routine.Steps.Run<Size5>(batch, frame);
                break;
            case Phase.Integrate:
                routine.Steps.Run<Size2>(batch, frame);
                break;
            default:
                routine.Steps.Run<Size3>(batch, frame);
                break;
        }

        frame->Ahead.Flush();
    }

    /// <summary>
    /// Queues what a job will need from memory. The processor's guesses fail, because the phases hop between arrays.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void Prefetch(Job job, Prefetcher* ahead)
    {
        ref readonly Batch<T> batch = ref _batches[job.Batch];
        Routine routine = _running[batch.Kind * Phases + (int)job.Phase];
        if (job.Phase == Phase.Project)
        {
            // A later batch's record, which this method will read.
            int later = Math.Min(job.Batch + 4, _batches.Length - 1);
            ahead->Add(Unsafe.AsPointer(ref _batches[later]), Unsafe.SizeOf<Batch<T>>());
        }
        else if (job.Resumes)
        {
            Store slot = job.Phase == Phase.Integrate ? Store.Traces : Store.Terms;
            ahead->Add(slot == Store.Traces ? batch.Traces : batch.Terms, Space.Placement.SizeOf(slot) * sizeof(T));
        }

        if (job.Resumes ? routine.UsesVector : routine.UsesVectorFirst)
        {
            ahead->Add(batch.In(_vector), batch.Length * sizeof(T));
        }

        if (job.Resumes || job.Phase == Phase.Project)
        {
            batch.PrefetchGeometry(ahead);
        }

        if (job.Phase == Phase.Integrate)
        {
            ahead->Add(batch.Faces->Sources, Space.Kinds[batch.Kind].Faces * 4 * sizeof(FaceSource));
        }

        foreach (OuterStep<T> step in routine.Outer)
        {
            step.Prefetch(batch, ahead);
        }
    }

    /// <summary>One phase of one plan on one kind of element.</summary>
    private sealed class Routine(Sequence<T> steps, OuterStep<T>[] outer, int length)
    {
        public readonly Sequence<T> Steps = steps;

        /// <summary>Those that name further memory.</summary>
        public OuterStep<T>[] Outer { get; } = outer;

        /// <summary>How many steps may run, bodies included.</summary>
        public int Length { get; } = length;

        public T* Shared { get; init; }

        public bool UsesVector { get; init; }

        public bool UsesVectorFirst { get; init; }
    }
}
