using Ecav.IO;

namespace Ecav.Cli.Paper;

/// <summary>One case in both formulations and with both gradients.</summary>
internal sealed record Variants(
    ExperimentRun ModalLdg, ExperimentRun ModalBr1, ExperimentRun NodalLdg, ExperimentRun NodalBr1)
{
    /// <summary>Runs all four. The measurement follows the modal LDG run only.</summary>
    public static Variants Run(ExperimentRunner runner, string caseName, Measurement? measurement = null) => new(
        runner.Run("modal LDG", caseName, [], measurement),
        runner.Run("modal BR-1", caseName, ["scheme.gradient=br1"]),
        runner.Run("nodal LDG", caseName, ["scheme.formulation=nodal"]),
        runner.Run("nodal BR-1", caseName, ["scheme.formulation=nodal", "scheme.gradient=br1"]));

    public ExperimentRun[] All => [ModalLdg, ModalBr1, NodalLdg, NodalBr1];

    /// <summary>The count of accepted steps, within 2% of the paper's.</summary>
    public static Check StepCheck(ExperimentRun run, int paper) =>
        new($"steps, {run.Label}", run.Steps, paper, Tolerance.Percent(2, paper), "0");

    /// <summary>A panel for each formulation. LDG is drawn last, so that BR-1's spikes do not hide it.</summary>
    public LineChart[] Panels(Func<ExperimentRun[], LineChart> chart, double floor = double.NegativeInfinity) =>
        Charts.OnOneScale([chart([ModalBr1, ModalLdg]), chart([NodalBr1, NodalLdg])], floor);
}
