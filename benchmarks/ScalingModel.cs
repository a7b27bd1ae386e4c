using Ecav.Kernels;
using MathNet.Numerics.Statistics;
using static Ecav.Benchmarks.Problems;

namespace Ecav.Benchmarks;

/// <summary>
/// Predicts a step on many ranks. It makes one rank's real part of a periodic box of hexes, times the kernel on it and
/// counts its messages. Only the network is assumed, and no credit is taken for overlap. Parts of one size are timed
/// once, so that rows which share them differ by the network alone and not by the clock's noise.
/// </summary>
internal static class ScalingModel
{
    /// <summary>Bytes that a rank sends in a second.</summary>
    private const double Fast = 2.5e9, Slow = 0.25e9;

    private const double LatencySeconds = 2e-6;
    private const int Stages = 4, RoundsInAStep = 5, Turns = 41;

    public static void Print()
    {
        using var serial = new Clocked(On(Box(Shape.Hex, 16)), exchange: null);
        Share large = Measure(16, serial), medium = Measure(8, serial), small = Measure(4, serial);
        double secondsPerNode = 1e-9 * new[] { large, medium, small }.SelectMany(share => share.Serial).Median();

        Console.WriteLine($"The serial kernel takes {1e9 * secondsPerNode:F0} ns a node.\n");
        Console.WriteLine("| Hexes | Ranks | Nodes on a rank | kB sent | Kernel, against serial | Step, ms "
            + "| Efficiency | On a slow network |\n|---|---|---|---|---|---|---|---|");
        foreach ((Share share, int along) in
            new[] { (large, 3), (large, 10), (large, 22), (medium, 20), (small, 20) })
        {
            int ranks = along * along * along;
            double slowdown = share.Slowdowns.Median(), ideal = secondsPerNode * share.Nodes;
            double bytes = share.Messages.Sum(), latency = share.Messages.Length * share.Neighbours * LatencySeconds;
            double rounds = RoundsInAStep * 2 * Math.Ceiling(Math.Log2(ranks)) * LatencySeconds;
            double Step(double bandwidth) => Stages * (slowdown * ideal + latency + bytes / bandwidth) + rounds;
            Console.WriteLine($"| {share.Side * along}³ | {ranks:N0} | {share.Nodes:N0} | {bytes / 1e3:F0} "
                + $"| {slowdown:F2} ({share.Slowdowns.LowerQuartile():F2} to {share.Slowdowns.UpperQuartile():F2}) "
                + $"| {1e3 * Step(Fast):F1} | {Stages * ideal / Step(Fast):F2} | {Stages * ideal / Step(Slow):F2} |");
        }
    }

    /// <summary>The middle one of 27 cubes. In any larger cube of cubes, each has the same cells and faces.</summary>
    private static Share Measure(int side, Clocked serial)
    {
        var rank = new Bystander(13, 27);
        int[] cells = [3 * side, 3 * side, 3 * side];
        Discretisation part =
            On(Mesh.OfPiece(rank, BoxPiece.generate(Box(Shape.Hex, 1), cells, [4, 2, 1], rank.Rank, rank.Size)));
        var echo = new Echo(part.Domain.HaloFaces);
        using var work = new Clocked(part, echo);
        (double Part, double Serial)[] times =
            [.. Enumerable.Range(0, Turns + 2).Select(_ => (work.Time(), serial.Time())).Skip(2)];
        return new(side, part.NodeCount, part.Mesh.Part.HaloRanks.Distinct().Count(), [.. echo.Sizes],
            [.. times.Select(pair => pair.Part / pair.Serial)], [.. times.Select(pair => pair.Serial)]);
    }

    /// <summary>A rank's cube, its messages in bytes, and each turn's ratio to the serial time beside it.</summary>
    private sealed record Share(
        int Side, int Nodes, int Neighbours, long[] Messages, double[] Slowdowns, double[] Serial);

    /// <summary>The kernel by processor time: the model takes absolute times, and the machine may be busy.</summary>
    private sealed class Clocked : IWork
    {
        private readonly Kernel _kernel;
        private readonly IWork _owner;
        private readonly Pass _pass;
        private readonly int _nodes;

        public Clocked(Discretisation on, IExchange? exchange)
        {
            (_kernel, _nodes) = (Kernel.Create(Problem.Of(on) with { Exchange = exchange }, 1), on.NodeCount);
            _owner = RightHandSide(on, _kernel, out _pass);
        }

        public double Time()
        {
            (TimeSpan start, int count) = (Environment.CpuUsage.TotalTime, Work.Repetitions(4 * _nodes));
            for (int i = 0; i < count; i++) _kernel.Run(_pass);

            return (Environment.CpuUsage.TotalTime - start).TotalNanoseconds / count / _nodes;
        }

        public void Dispose() => _owner.Dispose();
    }

    private sealed record Bystander(int Rank, int Size) : IRanks
    {
        public void Sum(Span<double> values) => throw new NotSupportedException();
    }

    /// <summary>Returns each message to its sender, and notes the sizes of an evaluation's messages.</summary>
    private sealed unsafe class Echo(int faces) : IExchange
    {
        public HashSet<long> Sizes { get; } = [];

        public void Start(double* outgoing, double* incoming, int numbersPerFace)
        {
            long bytes = (long)faces * numbersPerFace * sizeof(double);
            Buffer.MemoryCopy(outgoing, incoming, bytes, bytes);
            Sizes.Add(bytes);
        }

        public void Poll()
        {
        }

        public void Wait()
        {
        }
    }
}
