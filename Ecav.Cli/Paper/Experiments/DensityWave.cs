using Ecav.Cli.Output;
using Ecav.IO;
using Ecav.IO.Gauges;

namespace Ecav.Cli.Paper.Experiments;

/// <summary>On a smooth flow ECAV is as accurate as plain DG, while shock capturing smears it.</summary>
internal static class DensityWave
{
    private const string SetUp =
        "A smooth wave travels until t = 25 at degree 5. Errors are absolute, over all conserved variables, by the "
        + "scheme's own N + 2 Gauss points. The time tolerances are 1e-10 and 1e-8, tighter than the paper's, whose "
        + "numbers for K = 16 and 24 hold some error of the time stepper. ECAV − DG is the norm of the difference "
        + "between the two solutions. From K = 16 on, shock capturing amplifies round-off until its error varies by "
        + "up to 4%, so those two checks allow 5%.";

    private static readonly Target[] Targets =
    [
        new(8, (3.142e-2, 3.143e-2), (3.140e-2, 3.141e-2), (6.979e-5, Tolerance.Percent(1, 6.979e-5)), 0.1832),
        new(16, (8.835e-4, 8.834e-4), (8.831e-4, 8.830e-4), (2.690e-5, Tolerance.Below(2.690e-5)), 0.1393),
        new(24, (7.503e-5, 6.827e-5), (7.438e-5, 6.827e-5), (9.754e-6, Tolerance.Below(9.754e-6)), 0.1154),
    ];

    public static Findings Perform(ExperimentRunner runner)
    {
        Comparison[] meshes = [.. Targets.Select(target => Compare(runner, target))];
        var (coarse, title) = (meshes[0], $"K = {Targets[0].Cells}");
        var errors = new Table(
            ["K", "ECAV", "DG", "ECAV − DG", "shock capturing"],
            meshes.Select(mesh => (Entry[])[mesh.Target.Cells, .. mesh.Checks.Select(c => Entry.Number(c.Value))]));
        return new Findings(SetUp, [.. meshes.SelectMany(mesh => mesh.Checks)],
        [
            new Exhibit("errors", "The errors at t = 25.", errors),
            Exhibit.Of(
                "viscosity", "The largest coefficient of any element. A gap means that it is zero.",
                Charts.Viscosity(coarse.Ecav, coarse.Capturing) with { Title = title }),
            Exhibit.Of("error", "The error over time.", Charts.Error(title, coarse.Ecav, coarse.Capturing)),
            Exhibit.Of(
                "density", "The density at t = 25.",
                Charts.Density(title, [coarse.Ecav.Density, coarse.Capturing.Density, .. Exact(coarse.Ecav)])),
        ]);
    }

    private static Comparison Compare(ExperimentRunner runner, Target target)
    {
        var error = new Measurement(Every: 20, (solution, problem) => Distance(solution, problem.Exact!));
        ExperimentRun Run(string label, string viscosity) => runner.Run(
            label, "density-wave", [$"mesh.cells={target.Cells}", $"scheme.viscosity={viscosity}"], error);
        Check Error(ExperimentRun run, double? paper, Tolerance tolerance) =>
            new($"error, {run.Label}, K = {target.Cells}", run.AtEnd(_ => run.Measured.Y[^1]), paper, tolerance);

        var (ecav, plain) = (Run("ECAV", "ecav"), Run("DG", "none"));
        var capturing = Run("shock capturing", "shock-capturing");
        double difference = ecav.AtEnd(first => plain.AtEnd(second => Distance(first, second)));
        return new Comparison(target, ecav, capturing,
        [
            Error(ecav, target.Ecav.Paper, Tolerance.Percent(0.2, target.Ecav.Tight)),
            Error(plain, target.Plain.Paper, Tolerance.Percent(0.2, target.Plain.Tight)),
            new($"ECAV − DG, K = {target.Cells}", difference, target.Difference.Paper, target.Difference.Tolerance),
            Error(capturing, null, Tolerance.Percent(target.Cells >= 16 ? 5 : 2, target.Capturing)),
        ]);
    }

    private static double Distance(Solution solution, Func<double[], double, double[]> other) =>
        LineError.ByGauss(solution, other, solution.Discretisation.Scheme.Degree + 2).Absolute;

    private static double Distance(Solution first, Solution second)
    {
        double[] values = [.. first.Values.Zip(second.Values, (a, b) => a - b)];
        double[] zero = new double[first.Discretisation.Equation.Variables.Count];
        return Distance(
            new Solution(first.Discretisation, first.Time, values, first.Viscosity, first.Residual), (_, _) => zero);
    }

    private static Series[] Exact(ExperimentRun run) => run.Final is { } final
        ? [SolutionProfiles.Charts(final, run.Result.Case.Exact)[0].Series[1] with { IsReference = true }]
        : [];

    private sealed record Target(
        int Cells,
        (double Paper, double Tight) Ecav,
        (double Paper, double Tight) Plain,
        (double Paper, Tolerance Tolerance) Difference,
        double Capturing);

    private sealed record Comparison(Target Target, ExperimentRun Ecav, ExperimentRun Capturing, Check[] Checks);
}
