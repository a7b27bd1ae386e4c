using Ecav.IO;

namespace Ecav.Cli.Paper.Experiments;

/// <summary>BR-1's gradient can vanish where the solution is not constant, and its viscosity then blows up.</summary>
internal static class BurgersHump
{
    private const string SetUp =
        "A Gaussian hump steepens into a shock on 2 × 30² triangles of degree 3. The interface flux conserves "
        + "entropy, so the viscosity is the only dissipation. With LDG it stays small. With BR-1 it blows up: "
        + "the modal run needs far more steps, and the nodal run stalls.";

    public static Findings Perform(ExperimentRunner runner)
    {
        var runs = Variants.Run(runner, "burgers");
        var stopped = runs.NodalBr1.Result;
        double stall = stopped.Kind == FailureKind.Stalled ? stopped.Statistics!.Time : double.NaN;
        double slowdown = runs.ModalBr1.Steps / runs.ModalLdg.Steps;
        Check[] checks =
        [
            Variants.StepCheck(runs.ModalLdg, 474),
            Variants.StepCheck(runs.NodalLdg, 640),
            new("steps, modal BR-1", runs.ModalBr1.Steps, 20932, Tolerance.Above(20 * 474), "0"),
            new("steps, modal BR-1 over modal LDG", slowdown, 20932.0 / 474, Tolerance.Above(20), "0.0"),
            new("time of the stall, nodal BR-1", stall, 0.39897, Tolerance.Between(0.39, 0.41), "0.00000"),
        ];
        return new Findings(SetUp, checks,
        [
            Exhibit.Of(
                "viscosity", "The largest coefficient of any element. The nodal BR-1 curve ends at its stall.",
                runs.Panels(Charts.Viscosity, floor: 1e-10)),
            Exhibit.Of(
                "entropy_rate", "The semi-discrete rate of the total entropy. By Lemma 2 it is never positive.",
                runs.Panels(EntropyRate)),
        ]);
    }

    private static LineChart EntropyRate(ExperimentRun[] runs) =>
        new(Charts.Time, "entropy rate dS/dt", [.. runs.Select(run => run.EntropyRate)]) { PadX = true };
}
