using System.Diagnostics;
using Ecav.Kernels;
using static Ecav.Benchmarks.Problems;

namespace Ecav.Benchmarks;

/// <summary>What a second thread gains on every shape, on two idle cores and when one of them is taken.</summary>
internal static class Sharing
{
    private static readonly (string Name, Shape Shape, int Cells)[] Boxes =
    [
        ("triangles", Shape.Triangle, 64), ("quads", Shape.Quad, 128), ("tets", Shape.Tet, 10),
        ("hexes", Shape.Hex, 16), ("prisms", Shape.Prism, 12), ("pyramids", Shape.Pyramid, 10),
    ];

    public static IEnumerable<Table.Row> Rows()
    {
        foreach ((string name, Shape shape, int cells) in Boxes)
        {
            IWork Ours(int threads) => RightHandSide(On(Box(shape, cells)), threads);
            IWork Crowded(int threads) => new BesideABusyCore(On(Box(shape, cells)), threads);

            yield return new($"Two threads, {name}", "two runs at once", 1.11,
                () => Ours(2), () => new SideBySide(Ours(1), Ours(1)));
            yield return new($"Two threads beside a busy core, {name}", "one thread", 1.0,
                () => Crowded(2), () => Crowded(1));
        }
    }

    /// <summary>
    /// Evaluations on two cores, while a thread that knows nothing of them spins on the same two. The time is the mean,
    /// because a median would hide the evaluations that wait for a core.
    /// </summary>
    private sealed class BesideABusyCore : IWork
    {
        /// <summary>Many of the system's time slices.</summary>
        private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(100);

        private readonly Kernel _kernel;
        private readonly Pass _pass;
        private readonly int _nodes;
        private volatile bool _isTiming;

        public BesideABusyCore(Discretisation discretisation, int threads)
        {
            _kernel = OnTwoCores(() => Kernel.Create(Problem.Of(discretisation), threads));
            RightHandSide(discretisation, _kernel, out _pass);
            _nodes = discretisation.NodeCount;
        }

        public double Time() => OnTwoCores(() =>
        {
            _isTiming = true;
            var busy = new Thread(() =>
            {
                while (_isTiming) continue;
            });
            busy.Start();
            _kernel.Run(_pass);

            (long start, int count) = (Stopwatch.GetTimestamp(), 0);
            for (; count < 3 || Stopwatch.GetElapsedTime(start) < Slice; count++) _kernel.Run(_pass);

            double time = Stopwatch.GetElapsedTime(start).TotalNanoseconds / count / _nodes;
            _isTiming = false;
            busy.Join();
            return time;
        });

        public void Dispose() => _kernel.Dispose();

        /// <summary>On Linux this binds the main thread, and the threads that it starts meanwhile.</summary>
        private static T OnTwoCores<T>(Func<T> work)
        {
            nint all = Cores(), rest = all & (all - 1);
            if (rest == 0) throw new UnavailableException("Two threads need two cores.");

            Cores((all & -all) | (rest & -rest));
            try
            {
                return work();
            }
            finally
            {
                Cores(all);
            }
        }

        /// <summary>The cores that the process may run on, after a change if one is given.</summary>
        private static nint Cores(nint? wanted = null)
        {
            using var own = Process.GetCurrentProcess();
            if (OperatingSystem.IsLinux() || OperatingSystem.IsWindows())
            {
                return wanted is { } cores ? own.ProcessorAffinity = cores : own.ProcessorAffinity;
            }

            throw new UnavailableException("This system cannot keep a process to two cores.");
        }
    }
}
