namespace Ecav.Benchmarks;

/// <summary>
/// Whole runs with the defaults against the same with one step size, where 5% of the cells are eight times smaller.
/// </summary>
internal static class Multirate
{
    private const int Cells = 64, Turns = 10;

    private static readonly Euler Gas = new(2);
    private static readonly PointFunction FromPrimitive = PointFunction.FromPrimitive(Gas);

    public static void Print()
    {
        Console.WriteLine("| Flow | Small cells | Multirate, s | One step size, s | Ratio | At most |");
        Console.WriteLine("|---|---|---|---|---|---|");

        // Code that is compiled as it first runs must not count for either side.
        Compare(Blast, 0.01);
        Print("A vortex on the small cells", Vortex, 2);
        Print("A blast from the small cells", Blast, 0.5);
    }

    private static void Print(string name, Func<double[], double, double[]> initial, double end)
    {
        (double share, (double Ours, double Theirs)[] times) = Compare(initial, end);
        (double ours, double theirs) = (times.Sum(turn => turn.Ours), times.Sum(turn => turn.Theirs));
        Console.WriteLine($"| {name} | {share:P1} | {ours:F2} | {theirs:F2} | {ours / theirs:F2} | 0.4 |");
    }

    /// <summary>The two runs take turns, so that both meet the same noise.</summary>
    private static (double Share, (double, double)[] Times) Compare(
        Func<double[], double, double[]> initial, double end)
    {
        // Four cells become 256.
        Mesh mesh = Mesh.Box(Shape.Quad, [-10, -10], [10, 10], [Cells, Cells]).WithPeriodicAxis(0).WithPeriodicAxis(1)
            .Refined(x => Math.Max(Math.Abs(x[0]), Math.Abs(x[1])) < 20.0 / Cells ? 3 : 0);
        var discretisation = new Discretisation(Gas, mesh, new Scheme(3));
        using var ours = new Simulation(discretisation, initial, null, 1);
        using var theirs = new Simulation(discretisation, initial, new TimeStepping { Multirate = false }, 1);
        return (256.0 / mesh.ElementCount, [.. Enumerable.Range(1, Turns)
            .Select(turn => (Seconds(ours, end * turn / Turns, end), Seconds(theirs, end * turn / Turns, end)))]);
    }

    /// <summary>The processor time that it takes to pass a time, with no step cut short but the run's last.</summary>
    private static double Seconds(Simulation simulation, double time, double end)
    {
        TimeSpan start = Environment.CpuUsage.TotalTime;
        while (simulation.Time < Math.Min(time, end)) simulation.Step(end);

        return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
    }

    /// <summary>That of cases/vortex.toml.</summary>
    private static double[] Vortex(double[] x, double time)
    {
        const double Gamma = 1.4;
        double drift = 1 / Math.Sqrt(Gamma);
        double spin = 5 / (2 * Math.PI) * drift * Math.Exp((1 - x[0] * x[0] - x[1] * x[1]) / 2);
        double density = Math.Pow(1 - (Gamma - 1) * spin * spin / 2, 1 / (Gamma - 1));
        return FromPrimitive.At([density, drift - x[1] * spin, drift + x[0] * spin, Math.Pow(density, Gamma) / Gamma]);
    }

    private static double[] Blast(double[] x, double time) =>
        FromPrimitive.At(double.Hypot(x[0], x[1]) < 0.25 ? [8, 0, 0, 10] : [1, 0, 0, 0.8]);
}
