using Ecav.IO;

namespace Ecav.Cli.Paper.Experiments;

/// <summary>A strong shock, where the viscosity limits the step.</summary>
internal static class ShuOsher
{
    private const string SetUp =
        "A Mach 3 shock runs into a density wave on 100 cells of degree 3, until t = 1.8. In the norm ratio of "
        + "Lemma 4, δv is v(u) less its mean over an element, and Π is the L² projection.";

    public static Findings Perform(ExperimentRunner runner, ReferenceProfile? reference)
    {
        var normRatio = new Measurement(Every: 1, (solution, _) => NormRatio.Largest(solution));
        var runs = Variants.Run(runner, "shu-osher", normRatio);
        var ratio = runs.ModalLdg.Measured;
        double distance = reference is null ? double.NaN : runs.ModalLdg.AtEnd(reference.L1Distance);
        Check[] checks =
        [
            Variants.StepCheck(runs.ModalLdg, 4218),
            Variants.StepCheck(runs.ModalBr1, 7483),
            Variants.StepCheck(runs.NodalLdg, 4063),
            Variants.StepCheck(runs.NodalBr1, 4116),
            new("largest norm ratio, modal LDG", runs.ModalLdg.AtEnd(_ => ratio.Y.Max()), null,
                Tolerance.Below(1.31), "0.000"),
            new("L1 distance to the reference, modal LDG", distance, null, Tolerance.Percent(1, 0.2394), "0.0000")
            {
                SkippedBecause = reference is null ? "needs --reference" : null,
            },
        ];

        Series[] behind = reference is null ? [] : [reference.Curve];
        var densities = runs.Panels(pair => Charts.Density("", [.. behind, .. pair.Select(run => run.Density)]));
        var viscosities = runs.All.Select(run => Charts.Viscosity(run));
        var ratioChart = new LineChart(Charts.Time, "largest ‖δv‖² / ‖Πδv‖²", [ratio with { Name = "" }])
        {
            Title = ratio.Name,
        };
        return new Findings(SetUp, checks,
        [
            Exhibit.Of(
                "density", "The density at t = 1.8, and below it the waves behind the shock.",
                [.. densities, .. Charts.OnOneScale(densities.Select(BehindShock))]),
            Exhibit.Of(
                "viscosity", "The largest coefficient of any element. The axis leaves out the least values.",
                Charts.OnOneScale(viscosities, floor: 1e-6)),
            Exhibit.Of("norm_ratio", "The factor in the bound of Lemma 4, in the worst element.", ratioChart),
        ]);
    }

    private static LineChart BehindShock(LineChart chart)
    {
        static Series Part(Series series)
        {
            var points = series.X.Zip(series.Y).Where(point => point.First is >= 0.4 and <= 2.3);
            return series with { X = [.. points.Select(p => p.First)], Y = [.. points.Select(p => p.Second)] };
        }

        return chart with { Title = "detail", Series = [.. chart.Series.Select(Part)] };
    }
}
