namespace Ecav.Cli.Paper.Experiments;

/// <summary>The viscosity leaves a contact discontinuity at rest alone.</summary>
internal static class Contact
{
    private const string SetUp =
        "Two jumps in density rest on 80 cells until t = 4, with a fixed step of 5e-4. Between them the density is "
        + "either constant or a sine wave. The error is absolute, over all conserved variables, by N + 6 Gauss "
        + "points. The paper gives plots only.";

    private static readonly Tolerance RoundOff = Tolerance.Below(2e-11);

    private static readonly (int Degree, Tolerance Smooth)[] Targets =
    [
        (2, Tolerance.Percent(2, 1.821e-4)),
        (4, Tolerance.Percent(2, 1.390e-7)),
        (6, Tolerance.Below(2e-10)),
        (8, Tolerance.Below(2e-10)),
    ];

    public static Findings Perform(ExperimentRunner runner)
    {
        var error = new Measurement(Every: 40, (solution, problem) => solution.L2Error(problem.Exact!).Absolute);
        ExperimentRun[] Sweep(string caseName) =>
        [
            .. Targets.Select(target =>
                runner.Run($"N = {target.Degree}", caseName, [$"scheme.degree={target.Degree}"], error)),
        ];

        var (constant, smooth) = (Sweep("contact"), Sweep("contact-smooth"));
        Check[] checks =
        [
            .. constant.Select(run => FinalError("piecewise constant", run, RoundOff)),
            .. smooth.Zip(Targets, (run, target) => FinalError("piecewise smooth", run, target.Smooth)),
        ];
        return new Findings(SetUp, checks,
        [
            Exhibit.Of(
                "error", "The error over time. Values below about 1e-11 are accumulated round-off.",
                Charts.Error("piecewise constant", constant), Charts.Error("piecewise smooth", smooth)),
        ]);
    }

    private static Check FinalError(string state, ExperimentRun run, Tolerance tolerance) =>
        new($"error, {state}, {run.Label}", run.AtEnd(_ => run.Measured.Y[^1]), null, tolerance);
}
