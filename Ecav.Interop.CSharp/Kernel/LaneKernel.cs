using System.Diagnostics;
using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>Runs the schedule's jobs at one SIMD width.</summary>
internal sealed unsafe class Kernel<T> : Kernel where T : unmanaged, ILanes<T>
{
    private const int JobsBetweenPolls = 32;

    private readonly Domain _domain;
    private readonly Workspace<T> _space;
    private readonly Phases[] _phases;
    private readonly Batch<T>[] _batches;

    /// <summary>Where each batch's elements start in an array of unknowns.</summary>
    private readonly int* _starts;

    /// <summary>For each batch, the lanes that the limiter has changed in this step.</summary>
    private readonly uint[] _limitedLanes;

    private readonly Seam _seam;
    private readonly Action<int> _work;
    private Pass _pass = new();
    private int[]? _places;

    public Kernel(Problem problem, int threads) : base(problem, threads)
    {
        _domain = problem.Domain;
        _space = new Workspace<T>(problem, threads, Diagnostics.TallyCount);
        _batches = _space.Batches;
        _phases = [.. _space.Kinds.Select(kind => new Phases(kind, BoundaryStates))];
        _starts = _space.Starts((kind, element) =>
            _domain.FirstNode(kind.Patch) * Variables + (element - _domain.FirstElement(kind.Patch)) * kind.Length);
        _limitedLanes = new uint[_batches.Length];
        _seam = new Seam(Crew, _space.Halo, problem.Exchange, _space.Arena);
        _work = Work;
    }

    public override int Lanes => T.Count;

    public override Field NewField() => new((double*)_space.NewField());

    public override void Import(ReadOnlySpan<double> unknowns, Field field)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(unknowns.Length, _domain.NodeCount * Variables);
        fixed (double* array = unknowns)
        {
            for (nint i = 0; i < _batches.Length; i++)
            {
                _phases[_batches[i].Kind].Unknowns.Read(array, _starts + i * T.Count, _batches[i].In(field));
            }
        }
    }

    public override void Export(Field field, Span<double> unknowns)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(unknowns.Length, _domain.NodeCount * Variables);
        fixed (double* array = unknowns)
        {
            for (nint i = 0; i < _batches.Length; i++)
            {
                _phases[_batches[i].Kind].Unknowns.Write(_batches[i].In(field), array, _starts + i * T.Count);
            }
        }
    }

    public override void Export(Field field, int element, Span<double> unknowns)
    {
        (int index, int lane) = Math.DivRem((_places ??= _space.Places())[element], T.Count);
        ref readonly Batch<T> batch = ref _batches[index];
        LaneLoops<T>.GetLane(batch.In(field), lane, unknowns[..batch.Length]);
    }

    public override void ExportElements(Span<double> viscosity, Span<double> residual) =>
        _space.ExportElements(viscosity, residual);

    public override void Form(Combination combination)
    {
        foreach (ref readonly Batch<T> batch in _batches.AsSpan())
        {
            Combiner<T>.Form(combination, batch, null, batch.In(combination.Target));
        }
    }

    [MethodImpl(Jit.Hot)]
    protected override void RunPhases(Pass pass)
    {
        _pass = pass;
        Crew.Run(_work);

        // Summing batch by batch, on one thread, keeps the bits independent of the number of threads.
        if (pass.Monitored)
        {
            Diagnostics.Collect(
                new ReadOnlySpan<double>(_batches[0].Tallies, _batches.Length * Diagnostics.TallyCount));
        }

        if (!pass.Error.IsEmpty)
        {
            double sum = 0;
            for (long i = 0; i < _batches.Length; i++)
            {
                sum += _batches[0].Tallies[i * Diagnostics.TallyCount + Tally.SquaredError];
            }

            Error = Math.Sqrt(sum / _domain.NodeCount / Variables);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Work(int worker)
    {
        Pass pass = _pass;
        ref readonly Scratch<T> scratch = ref _space.Scratch[worker];
        long[]? ticks = worker == 0 ? PhaseTicks : null;
        Round[] rounds = _space.Schedule.Rounds;
        for (int index = 0; index < rounds.Length; index++)
        {
            if (index > 0)
            {
                _seam.Cross(worker, pass.State, rounds[index - 1].Sends, rounds[index].Awaits);
            }

            Job[] jobs = rounds[index].Jobs[worker];
            for (int i = 0, asked = 1; i < jobs.Length; i++)
            {
                for (; asked < jobs.Length && asked <= i + jobs[i].Lookahead; asked++)
                {
                    Prefetch(scratch.Ahead, pass, jobs[asked]);
                }

                long start = ticks is null ? 0 : Stopwatch.GetTimestamp();
                Run(pass, jobs[i], scratch);
                scratch.Ahead->Flush();
                ticks?[(int)jobs[i].Phase] += Stopwatch.GetTimestamp() - start;
                if (worker == 0 && i % JobsBetweenPolls == 0)
                {
                    _seam.Poll();
                }

            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Run(Pass pass, Job job, in Scratch<T> scratch)
    {
        ref readonly Batch<T> batch = ref _batches[job.Batch];
        T* u = batch.In(pass.State);
        if (job.Phase == Phase.Project)
        {
            Start(pass, job.Batch, batch, scratch, u);
        }
        else if (job.Phase == Phase.Integrate)
        {
            _phases[batch.Kind].Integrate.Run(batch, scratch, pass.State, u, pass.Monitored);
        }
        else
        {
            Finish(pass, job.Batch, batch, scratch, u);
        }
    }

    /// <summary>
    /// Queues what a job will need from memory. The processor's guesses fail, because the phases hop between arrays.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void Prefetch(Prefetcher* ahead, Pass pass, Job job)
    {
        ref readonly Batch<T> batch = ref _batches[job.Batch];
        if (job.Resumes)
        {
            _space.PrefetchSlot(ahead, job);
            ahead->Add(batch.In(pass.State), batch.Length * sizeof(T));
        }

        if (job.Phase == Phase.Project)
        {
            // A later batch's record, which this method will read.
            int later = Math.Min(job.Batch + 4, _batches.Length - 1);
            ahead->Add(Unsafe.AsPointer(ref _batches[later]), Unsafe.SizeOf<Batch<T>>());
            ahead->Add(batch.In(pass.State), batch.Length * sizeof(T));
            batch.PrefetchGeometry(ahead);
            Combiner<T>.Prefetch(ahead, pass.Before, pass.State, batch);
        }
        else if (job.Phase == Phase.Integrate)
        {
            ahead->Add(batch.Faces->Sources, _space.Kinds[batch.Kind].Faces * 4 * sizeof(FaceSource));
        }
        else
        {
            Combiner<T>.Prefetch(ahead, pass.After, pass.State, batch);
            Combiner<T>.Prefetch(ahead, pass.Error, pass.State, batch);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Start(Pass pass, int index, in Batch<T> batch, in Scratch<T> scratch, T* u)
    {
        Phases phases = _phases[batch.Kind];
        Wanted wanted = pass.Monitored ? Wanted.Diagnostics : pass.Limits ? Wanted.Ranges : Wanted.Nothing;
        if (!pass.Before.IsEmpty)
        {
            Combiner<T>.Form(pass.Before, batch, null, batch.In(pass.Before.Target));
        }

        phases.Project.Run(batch, scratch, u, wanted);
        ref uint limited = ref _limitedLanes[index];
        limited = pass.StartsStep ? 0 : limited;
        if (pass.Limits && phases.Limiter?.Run(batch, scratch, u, wanted) is uint lanes and not 0)
        {
            limited |= lanes;
            CountLimited(batch.CountOf(lanes));
        }

        if (pass.Monitored)
        {
            phases.Tallier.OfState(batch, scratch);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Finish(Pass pass, int index, in Batch<T> batch, in Scratch<T> scratch, T* u)
    {
        ElementKind<T> kind = _space.Kinds[batch.Kind];
        _phases[batch.Kind].Integrate.Viscous?.AddOuterShare(batch, scratch.A);
        if (pass.Monitored)
        {
            _phases[batch.Kind].Tallier.OfRate(batch, scratch.A);
        }

        T* rate = kind.Mass.Solve(batch, batch.Terms + kind.Layout.Moments, scratch.A);
        Combiner<T>.Form(pass.After, batch, rate, batch.In(pass.After.Target));
        if (!pass.Error.IsEmpty)
        {
            Combiner<T>.Form(pass.Error, batch, rate, scratch.B);
            if (pass.ErrorHoldsLimiting && _limitedLanes[index] != 0)
            {
                // What the limiter changed is no error of the step, but it leaves the means alone.
                _phases[batch.Kind].Limiter!.Flatten(batch, scratch.B, _limitedLanes[index], scratch.C);
            }

            T* previous = batch.In(pass.Error.Target);
            T sum = LaneLoops<T>.ScaledSquares(
                scratch.B, previous, u, kind.Length, AbsoluteTolerances, RelativeTolerance);
            batch.Tallies[Tally.SquaredError] = LaneLoops<T>.Sum(sum, batch.Elements.Length);
        }
    }

    /// <summary>All that is done to batches of one kind.</summary>
    private sealed class Phases
    {
        public Phases(ElementKind<T> kind, double[] boundaryStates)
        {
            (Project, Integrate) = (new(kind), new(kind, new OuterStates<T>(kind, boundaryStates)));
            Limiter = kind.Problem.Limits ? new(kind, Project) : null;
            (Tallier, Unknowns) = (new(kind, Project), new(Enumerable.Range(0, kind.Length)));
        }

        public ProjectPhase<T> Project { get; }

        public PositivityLimiter<T>? Limiter { get; }

        public IntegratePhase<T> Integrate { get; }

        public Tallier<T> Tallier { get; }

        public Transposer<T> Unknowns { get; }
    }
}
