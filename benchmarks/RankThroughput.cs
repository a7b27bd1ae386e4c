using System.Diagnostics;
using MathNet.Numerics.Statistics;
using static Ecav.Benchmarks.Problems;

namespace Ecav.Benchmarks;

/// <summary>Whole steps on a million nodes that the ranks share, against each rank running its share alone.</summary>
/// <remarks>The ratios are of times, so less is better.</remarks>
internal static class RankThroughput
{
    private const int Turns = 15;

    private static readonly (Shape, int[])[] Boxes =
    [
        (Shape.Triangle, [224, 224]), (Shape.Quad, [250, 250]), (Shape.Tet, [20, 20, 22]), (Shape.Hex, [25, 25, 26]),
        (Shape.Prism, [23, 23, 24]), (Shape.Pyramid, [17, 17, 20]),
    ];

    public static void Print()
    {
        using var world = Communicator.World();
        if (world.Size == 1) throw new UnavailableException("Start this with a launcher, as in mpirun -n 2.");

        TextWriter output = world.Rank == 0 ? Console.Out : TextWriter.Null;
        output.WriteLine("| Mesh | Nodes | Shared, ns | Separate, ns | Ratio | Spread | Against the slowest |");
        output.WriteLine("|---|---|---|---|---|---|---|");
        foreach ((Shape shape, int[] cells) in Boxes)
        {
            double[] lower = [.. cells.Select(_ => -1.0)], upper = [.. cells.Select(_ => 1.0)];
            int[] axes = [.. Enumerable.Range(0, cells.Length)];
            Discretisation shared = On(world.Box(shape, lower, upper, cells, axes, new Scheme(3)));
            upper[^1] = -1 + 2.0 / world.Size;
            Discretisation own = On(Periodic(Mesh.Box(shape, lower, upper, [.. cells[..^1], cells[^1] / world.Size])));

            var wave = Wave(own);
            using Simulation together = new(shared, wave, null, 1), alone = new(own, wave, null, 1);
            (Rates Shared, Rates Separate)[] turns =
                [.. Enumerable.Range(0, Turns + 3).Select(_ => (Rate(together, world), Rate(alone, world))).Skip(3)];
            double[] ratios = [.. turns.Select(turn => turn.Separate.Sum / turn.Shared.Sum)];
            output.WriteLine(
                $"| {shape} | {shared.WholeNodeCount} | {1 / turns.Select(turn => turn.Shared.Sum).Median():F1} "
                + $"| {1 / turns.Select(turn => turn.Separate.Sum).Median():F1} "
                + $"| {ratios.Median():F2} | {ratios.LowerQuartile():F2} to {ratios.UpperQuartile():F2} "
                + $"| {turns.Select(turn => world.Size * turn.Separate.Least / turn.Shared.Sum).Median():F2} |");
        }
    }

    /// <summary>The nodes that the ranks evaluate in a nanosecond, over two steps that they start together.</summary>
    private static Rates Rate(Simulation simulation, Communicator world)
    {
        world.Ranks.Agree();
        (long start, long before) = (Stopwatch.GetTimestamp(), simulation.RhsEvaluations);
        simulation.Step(1e6);
        simulation.Step(1e6);
        double nodes = (double)simulation.Discretisation.NodeCount * (simulation.RhsEvaluations - before);
        double own = nodes / Stopwatch.GetElapsedTime(start).TotalNanoseconds;
        Span<double> rates = [own, -own];
        world.Ranks.Reduce(rates, 1);
        return new(rates[0], -rates[1]);
    }

    private readonly record struct Rates(double Sum, double Least);
}
