namespace Ecav.Kernels;

/// <summary>
/// Which of a round's jobs each worker sets out to do. The parts lie end to end, and are cut into a stretch for each
/// worker. After each run the cuts move, so that a slow core, or one with costly elements, gets less the next time.
/// </summary>
internal sealed class Shares
{
    /// <summary>How far one run moves the cuts. The rest is memory, which damps the noise.</summary>
    private const double Gain = 0.25;

    /// <summary>Each worker's fraction of the jobs.</summary>
    private readonly double[] _fractions;

    /// <summary>What each worker did in the run that is under way.</summary>
    private readonly (int Jobs, long Ticks)[] _done;

    /// <param name="lengths">How many jobs each part has.</param>
    /// <param name="workers">How many workers there are.</param>
    public Shares(int[] lengths, int workers)
    {
        Starts = new int[lengths.Length + 1];
        for (int part = 0; part < lengths.Length; part++) Starts[part + 1] = Starts[part] + lengths[part];

        (_fractions, _done) = ([.. Enumerable.Repeat(1.0 / workers, workers)], new (int, long)[workers]);
        Cuts = lengths.Length == workers ? Starts : new int[workers + 1];
        if (Cuts != Starts) Cut();
    }

    /// <summary>Where each part starts, and where the last ends.</summary>
    public int[] Starts { get; }

    /// <summary>Likewise for the workers. With only one part for each, there is nothing to move.</summary>
    public int[] Cuts { get; }

    public void Note(int worker, int jobs, long ticks) =>
        _done[worker] = (_done[worker].Jobs + jobs, _done[worker].Ticks + ticks);

    /// <summary>Moves the cuts towards those at which all workers of the last run would have ended together.</summary>
    public void Learn()
    {
        double all = 0;
        for (int worker = 0; worker < _done.Length; worker++) all += Speed(worker);

        if (all > 0 && Cuts != Starts)
        {
            for (int worker = 0; worker < _done.Length; worker++)
            {
                _fractions[worker] += Gain * (Speed(worker) / all - _fractions[worker]);
            }

            Cut();
        }

        Array.Clear(_done);
    }

    private double Speed(int worker) => _done[worker].Jobs / (_done[worker].Ticks + 1.0);

    private void Cut()
    {
        double sum = 0;
        for (int worker = 0; worker < _fractions.Length; worker++)
        {
            sum += _fractions[worker];
            Cuts[worker + 1] = Math.Min(Starts[^1], (int)Math.Round(sum * Starts[^1]));
        }
    }
}
