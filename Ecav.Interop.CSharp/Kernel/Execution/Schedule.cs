namespace Ecav.Kernels;

internal enum Phase : byte
{
    /// <summary>Entropy variables, face states and the limiter.</summary>
    Project,

    /// <summary>The residual, the coefficient, and every term but the neighbours' share of the viscous flux.</summary>
    Integrate,

    /// <summary>That share, and what the caller does with the rate.</summary>
    Finish,
}

internal readonly record struct Job(int Batch, Phase Phase)
{
    /// <summary>Whether the batch has waited so long since its last phase that it has left the cache.</summary>
    public bool Resumes { get; init; }

    /// <summary>How many later jobs it fetches memory for. The second phase has most work to hide that.</summary>
    public int Lookahead => Phase == Phase.Integrate ? 4 : 2;
}

/// <summary>What a batch waits for: itself and its neighbours, and perhaps the halo.</summary>
internal readonly record struct Neighbourhood(int[] Batches, bool Halo);

/// <summary>Each worker's jobs between two meetings of the threads.</summary>
/// <param name="Jobs">By worker.</param>
/// <param name="Awaits">The phase whose halo data must have come before the round, if any.</param>
/// <param name="Sends">The phase whose halo data is ready after it, if any.</param>
internal sealed record Round(Job[][] Jobs, Phase? Awaits, Phase? Sends);

/// <summary>
/// The order in which each worker runs the phases of its batches. A phase needs the phase before it from all
/// neighbouring batches. It runs as soon as it has that, while the data is still in cache, and only work that waits
/// on another worker or on the halo is put off to a later round.
/// </summary>
internal sealed class Schedule
{
    private const int CacheBytes = 1 << 20;

    private readonly Neighbourhood[] _around;

    /// <summary>How many jobs it takes to push a batch out of the cache.</summary>
    private readonly long _cachedJobs;

    /// <summary>For each phase and batch, how many of its neighbourhood have yet to finish that phase.</summary>
    private readonly int[][] _missing;

    /// <summary>Where each batch's latest job stands.</summary>
    private readonly (List<Job>? Jobs, int Place)[] _lastJobs;

    private List<Job> _crossings = [];

    /// <summary>To overlap, batches at the halo go first, and half of the others run during each exchange.</summary>
    public Schedule(Neighbourhood[] around, int workers, bool overlap, long batchBytes)
    {
        (_around, _cachedJobs) = (around, CacheBytes / batchBytes);
        _lastJobs = new (List<Job>?, int)[around.Length];
        _missing =
            [.. Enum.GetValues<Phase>().Select(_ => around.Select(a => a.Batches.Length + (a.Halo ? 1 : 0)).ToArray())];
        (Traces, Terms) = (new(around.Length, workers), new(around.Length, workers));
        Ranges = [.. Enumerable.Range(0, workers)
            .Select(w => ((int)((long)around.Length * w / workers), (int)((long)around.Length * (w + 1) / workers)))];

        bool IsEarly(int batch) => !overlap || around[batch].Batches.Any(other => around[other].Halo);
        bool InFirstHalf(int batch) => Ranges[WorkerOf(batch)] is var (first, end) && batch - first < end - batch;
        Rounds = overlap
            ?
            [
                NextRound(IsEarly, sends: Phase.Project),
                NextRound(batch => !IsEarly(batch) && InFirstHalf(batch)),
                NextRound(awaits: Phase.Project, sends: Phase.Integrate),
                NextRound(batch => !IsEarly(batch) && !InFirstHalf(batch)),
                NextRound(awaits: Phase.Integrate), NextRound(),
            ]
            :
            [
                NextRound(IsEarly, sends: Phase.Project),
                NextRound(awaits: Phase.Project, sends: Phase.Integrate),
                NextRound(awaits: Phase.Integrate),
            ];
    }

    public Round[] Rounds { get; }

    /// <summary>The consecutive batches of each worker.</summary>
    public (int First, int End)[] Ranges { get; }

    /// <summary>Where each batch keeps what its first phase gives.</summary>
    public SlotPool Traces { get; }

    /// <summary>Where each batch keeps what its second phase gives.</summary>
    public SlotPool Terms { get; }

    /// <summary>One phase on every batch in turn, for a plan that needs nothing from neighbours.</summary>
    public Round Sweep(Phase phase) => new([.. Ranges.Select(range =>
        Enumerable.Range(range.First, range.End - range.First).Select(batch => new Job(batch, phase)).ToArray())],
            null, null);

    private int WorkerOf(int batch) => Array.FindIndex(Ranges, range => batch < range.End);

    private Round NextRound(Func<int, bool>? starts = null, Phase? awaits = null, Phase? sends = null)
    {
        ILookup<int, Job> arrived = _crossings.ToLookup(news => WorkerOf(news.Batch));
        _crossings = [];
        var jobs = new Job[Ranges.Length][];
        foreach ((int worker, (int first, int end)) in Ranges.Index())
        {
            List<Job> own = [];
            foreach (Job news in arrived[worker])
            {
                Tell(news, worker, own);
            }

            for (int batch = first; batch < end; batch++)
            {
                if (awaits is Phase phase && _around[batch].Halo)
                {
                    Tell(new(batch, phase), worker, own);
                }

                if (starts?.Invoke(batch) == true)
                {
                    Run(new(batch, Phase.Project), worker, own);
                }
            }

            jobs[worker] = [.. own];
        }

        return new(jobs, awaits, sends);
    }

    private void Run(Job job, int worker, List<Job> jobs)
    {
        ref (List<Job>? Jobs, int Place) last = ref _lastJobs[job.Batch];
        bool resumes = job.Phase != Phase.Project && (last.Jobs != jobs || jobs.Count - last.Place > _cachedJobs);
        last = (jobs, jobs.Count);
        jobs.Add(job with { Resumes = resumes });
        if (job.Phase == Phase.Finish)
        {
            Traces.Release(job.Batch, worker);
        }
        else
        {
            (job.Phase == Phase.Project ? Traces : Terms).Take(job.Batch, worker);
        }

        foreach (int neighbour in _around[job.Batch].Batches)
        {
            if (neighbour >= Ranges[worker].First && neighbour < Ranges[worker].End)
            {
                Tell(job with { Batch = neighbour }, worker, jobs);
            }
            else
            {
                _crossings.Add(job with { Batch = neighbour });
            }
        }
    }

    /// <summary>Tells a batch that one more of its neighbourhood has finished a phase.</summary>
    private void Tell(Job news, int worker, List<Job> jobs)
    {
        if (--_missing[(int)news.Phase][news.Batch] > 0)
        {
            return;
        }

        if (news.Phase == Phase.Finish)
        {
            Terms.Release(news.Batch, worker);
        }
        else
        {
            Run(news with { Phase = news.Phase + 1 }, worker, jobs);
        }
    }
}

/// <summary>
/// Temporary storage of batches. The slot released last, and so still in cache, is the next one taken.
/// </summary>
internal sealed class SlotPool(int batches, int workers)
{
    private readonly Stack<int>[] _free = [.. Enumerable.Range(0, workers).Select(_ => new Stack<int>())];
    private readonly int[] _slots = new int[batches];

    public int Count { get; private set; }

    /// <summary>The slot of a batch. Numbers past the last batch stand for the halo, whose slots come last.</summary>
    public int this[int batch] => batch < batches ? _slots[batch] : Count + batch - batches;

    public void Take(int batch, int worker) => _slots[batch] = _free[worker].TryPop(out int slot) ? slot : Count++;

    public void Release(int batch, int worker) => _free[worker].Push(_slots[batch]);
}
