using System.Runtime.CompilerServices;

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

/// <summary>Jobs in parts that need nothing from one another, so that any thread may run any part.</summary>
/// <param name="Jobs">By part.</param>
/// <param name="Awaits">The phase whose halo data must have come before the round, if any.</param>
/// <param name="Sends">The phase whose halo data is ready after it, if any.</param>
/// <param name="Workers">How many threads share it.</param>
internal sealed record Round(Job[][] Jobs, Phase? Awaits, Phase? Sends, int Workers)
{
    private readonly Shares _ofAll = new([.. Jobs.Select(jobs => jobs.Length)], Workers);
    private readonly ConditionalWeakTable<byte[], Shares> _ofSome = [];

    public bool IsEmpty { get; } = Jobs.All(jobs => jobs.Length == 0);

    /// <summary>Each choice of phases to leave out has costs of its own, and so learns shares of its own.</summary>
    public Shares SharesOf(byte[]? phaseCounts) => phaseCounts is null || Workers == 1 ? _ofAll
        : _ofSome.TryGetValue(phaseCounts, out Shares? known) ? known
        : AddShares(phaseCounts);

    private Shares AddShares(byte[] phaseCounts) =>
        _ofSome.GetValue(phaseCounts, _ => new([.. Jobs.Select(jobs => jobs.Length)], Workers));
}

/// <summary>
/// The order in which each part runs the phases of its batches. A phase needs the phase before it from all
/// neighbouring batches. It runs as soon as it has that, while the data is still in cache, and only work that waits
/// on another part or on the halo is put off to a later round.
/// </summary>
internal sealed class Schedule
{
    private const int CacheBytes = 1 << 20, FewestInAPart = 32;

    /// <summary>The fraction of batches that may lie at a border between parts before it costs about 2%.</summary>
    private const double CheapBorders = 0.1;

    private readonly Neighbourhood[] _around;
    private readonly int _workers;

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
        (_around, _workers, _cachedJobs) = (around, workers, CacheBytes / batchBytes);
        _lastJobs = new (List<Job>?, int)[around.Length];
        _missing =
            [.. Enum.GetValues<Phase>().Select(_ => around.Select(a => a.Batches.Length + (a.Halo ? 1 : 0)).ToArray())];
        Ranges = Cut(PartCount());
        (Traces, Terms) = (new(around.Length, Ranges.Length), new(around.Length, Ranges.Length));

        bool IsEarly(int batch) => !overlap || around[batch].Batches.Any(other => around[other].Halo);
        bool InFirstHalf(int batch) => Ranges[PartOf(batch)] is var (first, end) && batch - first < end - batch;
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

    /// <summary>The consecutive batches of each part.</summary>
    public (int First, int End)[] Ranges { get; }

    /// <summary>Where each batch keeps what its first phase gives.</summary>
    public SlotPool Traces { get; }

    /// <summary>Where each batch keeps what its second phase gives.</summary>
    public SlotPool Terms { get; }

    /// <summary>One phase on every batch in turn, for a plan that needs nothing from neighbours.</summary>
    public Round Sweep(Phase phase) => new([.. Ranges.Select(range =>
        Enumerable.Range(range.First, range.End - range.First).Select(batch => new Job(batch, phase)).ToArray())],
            null, null, _workers);

    /// <summary>
    /// With more parts than workers, work can move to a faster one. But each border puts work off until it has left the
    /// cache, so only a large mesh gets many, and a tiny one gets none to spare.
    /// </summary>
    private int PartCount()
    {
        bool IsCheap(int parts) => CheapBorders * _around.Length >= Cut(parts).Sum(range =>
            _around[range.First..range.End].Count(own => own.Batches.Any(b => b < range.First || b >= range.End)));

        int parts = _workers + _workers / 2;
        if (_workers == 1 || _around.Length < parts * FewestInAPart) return _workers;

        while (parts <= 3 * _workers && _around.Length >= 2 * parts * FewestInAPart && IsCheap(2 * parts)) parts *= 2;

        return parts;
    }

    private (int First, int End)[] Cut(int parts) => [.. Enumerable.Range(0, parts)
        .Select(i => ((int)((long)_around.Length * i / parts), (int)((long)_around.Length * (i + 1) / parts)))];

    private int PartOf(int batch) => Array.FindIndex(Ranges, range => batch < range.End);

    private Round NextRound(Func<int, bool>? starts = null, Phase? awaits = null, Phase? sends = null)
    {
        ILookup<int, Job> arrived = _crossings.ToLookup(news => PartOf(news.Batch));
        _crossings = [];
        var jobs = new Job[Ranges.Length][];
        foreach ((int part, (int first, int end)) in Ranges.Index())
        {
            List<Job> own = [];
            foreach (Job news in arrived[part])
            {
                Tell(news, part, own);
            }

            for (int batch = first; batch < end; batch++)
            {
                if (awaits is Phase phase && _around[batch].Halo)
                {
                    Tell(new(batch, phase), part, own);
                }

                if (starts?.Invoke(batch) == true)
                {
                    Run(new(batch, Phase.Project), part, own);
                }
            }

            jobs[part] = [.. own];
        }

        return new(jobs, awaits, sends, _workers);
    }

    private void Run(Job job, int part, List<Job> jobs)
    {
        ref (List<Job>? Jobs, int Place) last = ref _lastJobs[job.Batch];
        bool resumes = job.Phase != Phase.Project && (last.Jobs != jobs || jobs.Count - last.Place > _cachedJobs);
        last = (jobs, jobs.Count);
        jobs.Add(job with { Resumes = resumes });
        if (job.Phase == Phase.Finish)
        {
            Traces.Release(job.Batch, part);
        }
        else
        {
            (job.Phase == Phase.Project ? Traces : Terms).Take(job.Batch, part);
        }

        foreach (int neighbour in _around[job.Batch].Batches)
        {
            if (neighbour >= Ranges[part].First && neighbour < Ranges[part].End)
            {
                Tell(job with { Batch = neighbour }, part, jobs);
            }
            else
            {
                _crossings.Add(job with { Batch = neighbour });
            }
        }
    }

    /// <summary>Tells a batch that one more of its neighbourhood has finished a phase.</summary>
    private void Tell(Job news, int part, List<Job> jobs)
    {
        if (--_missing[(int)news.Phase][news.Batch] > 0)
        {
            return;
        }

        if (news.Phase == Phase.Finish)
        {
            Terms.Release(news.Batch, part);
        }
        else
        {
            Run(news with { Phase = news.Phase + 1 }, part, jobs);
        }
    }
}

/// <summary>
/// Temporary storage of batches. The slot released last, and so still in cache, is the next one taken.
/// </summary>
internal sealed class SlotPool(int batches, int parts)
{
    private readonly Stack<int>[] _free = [.. Enumerable.Range(0, parts).Select(_ => new Stack<int>())];
    private readonly int[] _slots = new int[batches];

    public int Count { get; private set; }

    /// <summary>The slot of a batch. Numbers past the last batch stand for the halo, whose slots come last.</summary>
    public int this[int batch] => batch < batches ? _slots[batch] : Count + batch - batches;

    public void Take(int batch, int part) => _slots[batch] = _free[part].TryPop(out int slot) ? slot : Count++;

    public void Release(int batch, int part) => _free[part].Push(_slots[batch]);
}
