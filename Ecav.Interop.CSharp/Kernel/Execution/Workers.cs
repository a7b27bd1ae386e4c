using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ecav.Kernels;

/// <summary>Does the jobs of a part from `first` up to `end`.</summary>
internal delegate void PartTask(int worker, int part, int first, int end);

/// <summary>
/// Threads that share out the parts of a task, without allocating. The caller is worker 0. A part's jobs run in order,
/// so only one worker holds it at a time. Nobody waits for a worker that holds none.
/// </summary>
/// <remarks>
/// Where a cut of the <see cref="Shares"/> falls inside a part, the worker before it starts with the head of that part,
/// and the worker after it ends with the tail. A worker that is done with its share takes any part that is free.
/// </remarks>
internal sealed class Workers : IDisposable
{
    private const long Resting = long.MaxValue;
    private const int SpinsBetweenLooks = 32;

    /// <summary>
    /// How long an idle helper only yields. If it slept at once, Linux might wake two workers on one core, which
    /// halves the speed.
    /// </summary>
    private static readonly long Patience = Stopwatch.Frequency / 100;

    /// <summary>
    /// A worker that is silent for so long has lost its core. Those that wait then sleep, and so offer it theirs.
    /// Linux would not move a thread that ran within the last half millisecond.
    /// </summary>
    private static readonly long Silence = Stopwatch.Frequency * 6 / 10_000;

    /// <summary>For each part, 2n once it is taken in task n, and 2n - 1 while its tail is free again.</summary>
    private readonly Line[] _taken;

    /// <summary>For each part, where that tail starts.</summary>
    private readonly int[] _tails;

    /// <summary>For each worker, when it last showed that it runs.</summary>
    private readonly Line[] _beats;

    private readonly Counter _started = new(), _finished = new();
    private PartTask? _task;
    private Shares? _shares;
    private volatile bool _disposed;

    /// <param name="size">How many workers there are.</param>
    /// <param name="parts">How many parts each task has.</param>
    public Workers(int size, int parts)
    {
        (Size, _taken, _tails, _beats) = (size, new Line[parts], new int[parts], new Line[size]);
        Array.Fill(_beats, new Line { Value = Resting });
        for (int worker = 1; worker < size; worker++)
        {
            new Thread(state => Serve((int)state!)) { IsBackground = true, Name = "Ecav worker" }.Start(worker);
        }
    }

    public int Size { get; }

    public int Parts => _taken.Length;

    /// <summary>Returns when every job has been done once.</summary>
    public void Run(PartTask task, Shares shares)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (Size == 1)
        {
            for (int part = 0; part < Parts; part++)
            {
                task(0, part, 0, shares.Starts[part + 1] - shares.Starts[part]);
            }

            return;
        }

        (_task, _shares) = (task, shares);
        Beat(0);
        long number = _started.Value + 1, all = number * Parts;
        _started.Add(wakesAt: number);
        TakeShare(0, number);

        // A yield could give this core away for a whole time slice, and everything waits for this thread.
        for (int spin = 1; _finished.Value < all; spin++)
        {
            Thread.SpinWait(8);
            if (spin % SpinsBetweenLooks != 0) continue;

            TakeAny(0, number, Parts);
            Beat(0);
            if (IsAnySilent()) _finished.SleepUntil(all);
        }

        Rest(0);
        shares.Learn();
        _task = null;
    }

    /// <summary>A task calls it several times in a millisecond, to show that its worker has a core.</summary>
    public void Beat(int worker) => Volatile.Write(ref _beats[worker].Value, Stopwatch.GetTimestamp());

    public void Dispose()
    {
        _disposed = true;
        _started.Add(wakesAt: 0);
    }

    private void Rest(int worker) => Volatile.Write(ref _beats[worker].Value, Resting);

    private void Serve(int worker)
    {
        for (long seen = 0; ;)
        {
            long start = Stopwatch.GetTimestamp();
            for (int spin = 1; _started.Value == seen; spin++)
            {
                Thread.Yield();
                if (spin % SpinsBetweenLooks != 0) continue;

                // A tail may have come free since this worker last looked.
                if (_finished.Value < seen * Parts) TakeAny(worker, seen, Parts);

                Rest(worker);
                if (Stopwatch.GetTimestamp() - start > Patience || IsAnySilent()) _started.SleepUntil(seen + 1);
            }

            seen = _started.Value;
            if (_disposed) return;

            TakeShare(worker, seen);
            Rest(worker);
        }
    }

    /// <summary>A worker that comes after its task has ended may read the cuts of another, but takes nothing.</summary>
    private void TakeShare(int worker, long number)
    {
        Shares shares = _shares!;
        (int[] starts, int from, int to) = (shares.Starts, shares.Cuts[worker], shares.Cuts[worker + 1]);
        int first = 0;
        while (starts[first] < from) first++;

        int end = first;
        while (end < Parts && starts[end + 1] <= to) end++;

        if (end < Parts && starts[end] < to) Take(worker, number, end, head: to - starts[end]);

        for (int part = first; part < end; part++) Take(worker, number, part);

        TakeAny(worker, number, first);
    }

    /// <summary>It goes backwards, because the other workers come to their last parts last.</summary>
    private void TakeAny(int worker, long number, int before)
    {
        for (int i = Parts - 1; i >= 0; i--) Take(worker, number, (before + i) % Parts);
    }

    /// <summary>Not inlined, so that an idle thread holds no reference that keeps the task's owner alive.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Take(int worker, long number, int part, int head = int.MaxValue)
    {
        ref long taken = ref _taken[part].Value;
        long state = Volatile.Read(ref taken);
        if (state >= 2 * number || Interlocked.CompareExchange(ref taken, 2 * number, state) != state) return;

        Shares shares = _shares!;
        int length = shares.Starts[part + 1] - shares.Starts[part], first = state % 2 == 0 ? 0 : _tails[part];
        int end = Math.Clamp(head, first, length);
        if (first < end)
        {
            long start = Stopwatch.GetTimestamp();
            Volatile.Write(ref _beats[worker].Value, start);
            _task!(worker, part, first, end);
            shares.Note(worker, end - first, Stopwatch.GetTimestamp() - start);
        }

        if (end == length)
        {
            _finished.Add(wakesAt: number * Parts);
            return;
        }

        _tails[part] = end;
        Volatile.Write(ref taken, 2 * number - 1);
    }

    private bool IsAnySilent()
    {
        long since = Stopwatch.GetTimestamp() - Silence;
        foreach (ref Line beat in _beats.AsSpan())
        {
            if (Volatile.Read(ref beat.Value) < since) return true;
        }

        return false;
    }

    /// <summary>A number with its cache lines to itself.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 128)]
    private struct Line
    {
        [FieldOffset(64)]
        public long Value;
    }

    /// <summary>A count that threads can sleep on. The library's events allocate when a thread first does.</summary>
    private sealed class Counter
    {
        private readonly object _gate = new();
        private Line _count;
        private int _sleepers;

        public long Value => Volatile.Read(ref _count.Value);

        public void Add(long wakesAt)
        {
            if (Interlocked.Increment(ref _count.Value) < wakesAt || Volatile.Read(ref _sleepers) == 0) return;

            lock (_gate)
            {
                Monitor.PulseAll(_gate);
            }
        }

        public void SleepUntil(long count)
        {
            lock (_gate)
            {
                // Counted before the check, so that the thread which adds either sees a sleeper or is seen by it.
                Interlocked.Increment(ref _sleepers);
                while (Value < count) Monitor.Wait(_gate);

                Interlocked.Decrement(ref _sleepers);
            }
        }
    }
}
