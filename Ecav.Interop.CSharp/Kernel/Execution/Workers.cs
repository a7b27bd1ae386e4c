using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Ecav.Kernels;

/// <summary>Threads that run the same job side by side, without allocating. The caller is worker 0.</summary>
internal sealed class Workers : IDisposable
{
    /// <summary>
    /// How long a waiting thread only yields. If it slept at once, Linux might wake two workers on one core,
    /// which halves the speed.
    /// </summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(10);

    // A Barrier would allocate when a thread first sleeps on it.
    private readonly object _gate = new();
    private Action<int>? _job;
    private long _arrivals;
    private int _sleepers;
    private bool _disposed;

    public Workers(int size)
    {
        Size = size;
        for (int worker = 1; worker < size; worker++)
        {
            new Thread(state => Serve((int)state!)) { IsBackground = true, Name = "Ecav worker" }.Start(worker);
        }
    }

    public int Size { get; }

    public void Run(Action<int> job)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        _job = job;
        Barrier();
        job(0);
        Barrier();
        _job = null;
    }

    /// <summary>Waits until every worker has come here.</summary>
    public void Barrier()
    {
        if (Size == 1)
        {
            return;
        }

        long arrival = Interlocked.Increment(ref _arrivals), all = (arrival + Size - 1) / Size * Size;
        if (arrival < all)
        {
            WaitFor(all);
        }
        else if (Volatile.Read(ref _sleepers) > 0)
        {
            lock (_gate)
            {
                Monitor.PulseAll(_gate);
            }
        }
    }

    /// <summary>Wakes the threads with no job, which ends them.</summary>
    public void Dispose()
    {
        if (!_disposed)
        {
            _disposed = true;
            Barrier();
        }
    }

    private void WaitFor(long arrivals)
    {
        long start = Stopwatch.GetTimestamp();
        var spinner = new SpinWait();
        while (Stopwatch.GetElapsedTime(start) < Patience)
        {
            if (Volatile.Read(ref _arrivals) >= arrivals)
            {
                return;
            }

            spinner.SpinOnce(sleep1Threshold: -1);
        }

        lock (_gate)
        {
            // Counted before the check, so that the last to arrive either sees a sleeper or is seen by it.
            Interlocked.Increment(ref _sleepers);
            while (Volatile.Read(ref _arrivals) < arrivals)
            {
                Monitor.Wait(_gate);
            }

            Interlocked.Decrement(ref _sleepers);
        }
    }

    private void Serve(int worker)
    {
        for (Barrier(); RunJob(worker); Barrier())
        {
            Barrier();
        }
    }

    /// <summary>
    /// A method of its own, so that an idle thread holds no reference that keeps the job's owner alive.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool RunJob(int worker)
    {
        _job?.Invoke(worker);
        return _job is not null;
    }
}
