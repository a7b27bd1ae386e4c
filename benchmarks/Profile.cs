using Ecav.Kernels;
using Ecav.Simd;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using static Ecav.Benchmarks.Problems;

namespace Ecav.Benchmarks;

/// <summary>Each phase's share of a right-hand side, and how near the whole comes to the core's peaks.</summary>
internal static unsafe class Profile
{
    public static void Print()
    {
        (double arithmetic, double bandwidth) = (Peaks.Arithmetic(), Peaks.Bandwidth());
        Console.WriteLine($"Peaks of one core: {arithmetic:F0} GFLOP/s and {bandwidth:F0} GB/s.\n");
        Console.WriteLine("| Mesh | ns | Project | Integrate | Finish | Operations | Of peak | Of bandwidth |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        foreach ((Shape shape, int cells) in new[] { (Shape.Triangle, 64), (Shape.Quad, 128), (Shape.Hex, 16),
            (Shape.Tet, 10) })
        {
            Discretisation discretisation = On(Box(shape, cells));
            var kernel = Kernel.Create(Problem.Of(discretisation), 1);
            using IWork work = RightHandSide(discretisation, kernel, out _);
            double time = Enumerable.Range(0, 15).Select(_ => work.Time()).Median();
            long[] ticks = new long[3];
            kernel.PhaseTicks = ticks;
            work.Time();

            // The least traffic that there can be: the state is read and the rate written.
            double operations = PointwiseOperations(discretisation) + MatrixOperations(discretisation);
            double bytes = 2.0 * sizeof(double) * discretisation.Equation.Variables.Count;
            Console.WriteLine($"| {shape}, {cells} a side | {time:F1} | "
                + string.Concat(ticks.Select(t => $"{100.0 * t / ticks.Sum():F0}% | "))
                + $"{operations:F0} | {100 * operations / time / arithmetic:F0}% | "
                + $"{100 * bytes / time / bandwidth:F0}% |");
        }
    }

    /// <summary>Per node, counted in the loops that one evaluation runs.</summary>
    private static double PointwiseOperations(Discretisation discretisation)
    {
        double total = 0;
        PointLoop Counting(Loop loop, int lanes)
        {
            var program = new LaneProgram(loop);
            int each = program.CountUses().Index().Where(uses => uses.Item > 0 && program.Varies(uses.Index))
                .Sum(uses => program.Instructions[uses.Index].Code switch
                {
                    >= LaneCode.MultiplyAdd => 2,
                    >= LaneCode.Add and <= LaneCode.Max => 1,
                    _ => 0,
                });
            PointLoop code = LoopEmitter.Compile(loop, lanes);
            return (ports, points, faces) =>
            {
                total += (double)each * points * faces * lanes;
                code(ports, points, faces);
            };
        }

        var kernel = Kernel.Create(Problem.Of(discretisation, Counting), 1);
        using IWork work = RightHandSide(discretisation, kernel, out Pass pass);
        kernel.Run(pass);
        return total / discretisation.NodeCount;
    }

    /// <summary>Per node, from the entries that are not zero. LDG lifts and projects on half of the faces.</summary>
    private static double MatrixOperations(Discretisation discretisation)
    {
        static int Entries(Matrix<double> a) => Matrices.tidy(a).Enumerate().Count(x => x != 0);
        ElementOperators element = discretisation.Blocks[0].Element.Operators;
        int dense = element.IsCollocated ? 0 : Entries(element.Values) + Entries(element.Projection)
            + Entries(element.InverseMass);
        double axes = element.Normals.Average(normal => normal.Count(x => x != 0));
        double lift = axes * Entries(element.Values * element.InverseMass * element.Trace.Transpose());
        double entries = dense + 2 * element.Derivatives.Sum(Entries) + 3 * Entries(element.Trace) + lift;
        return 2 * entries * discretisation.Equation.Variables.Count / element.NodeCount;
    }
}
