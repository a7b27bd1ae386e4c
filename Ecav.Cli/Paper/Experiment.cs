using Ecav.Cli.Output;
using Ecav.Cli.Paper.Experiments;

namespace Ecav.Cli.Paper;

/// <summary>What the user chose.</summary>
internal sealed record PaperOptions(bool Quick, ReferenceProfile? Reference);

/// <summary>One of the paper's numerical experiments.</summary>
internal sealed record Experiment(string Name, string Title, Func<ExperimentRunner, PaperOptions, Findings> Perform)
{
    /// <summary>The vortex comes last, because it takes longer than all the others together.</summary>
    public static IReadOnlyList<Experiment> All { get; } =
    [
        new("burgers", "Burgers' equation: LDG against BR-1", (runner, _) => BurgersHump.Perform(runner)),
        new("contact", "Stationary contact", (runner, _) => Contact.Perform(runner)),
        new("shock-vortex", "Shock-vortex interaction", (runner, _) => ShockVortex.Perform(runner)),
        new("density-wave", "Density wave: ECAV against shock capturing",
            (runner, _) => DensityWave.Perform(runner)),
        new("shu-osher", "Shu-Osher problem", (runner, options) => ShuOsher.Perform(runner, options.Reference)),
        new("vortex", "Isentropic vortex: convergence", (runner, options) => Vortex.Perform(runner, options.Quick)),
    ];

    public static IEnumerable<string> Names => All.Select(experiment => experiment.Name);
}

/// <summary>What an experiment found, and a paragraph on how it was set up.</summary>
internal sealed record Findings(string SetUp, IReadOnlyList<Check> Checks, IReadOnlyList<Exhibit> Exhibits);

/// <summary>An experiment that is done, with the list of its runs.</summary>
internal sealed record Section(Experiment Experiment, Findings Findings, Table Runs);
