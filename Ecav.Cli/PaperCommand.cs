using System.CommandLine;
using Ecav.Cli.Display;
using Ecav.Cli.Paper;
using Ecav.IO.Cases;
using Ecav.IO.Formulas;

namespace Ecav.Cli;

/// <summary><c>ecav paper</c>: repeats the paper's experiments and compares the results with it.</summary>
internal static class PaperCommand
{
    private static readonly string DefaultFolder = Path.Combine("out", "paper");

    public static Command Create(Terminal terminal)
    {
        var name = new Argument<string?>("NAME")
        {
            Arity = ArgumentArity.ZeroOrOne,
            Description = $"One of {Spelling.List(Experiment.Names)}. Default: all.",
        };
        var quick = new Option<bool>("--quick")
        {
            Description = "Leave out the vortex's two finest meshes, and two checks that vary with round-off.",
        };
        var reference = new Option<string>("--reference")
        {
            HelpName = "FILE",
            Description = "A CSV file of x and the density of a fine Shu-Osher solution, to compare with.",
        };
        var (folder, threads) = (Flags.Folder("out/paper"), Flags.Threads());
        var command = new Command("paper", "Repeat the paper's experiments and check the results against it.")
        {
            name, quick, folder, threads, reference,
        };
        command.SetAction(parsed =>
        {
            var experiments = Select(parsed.GetValue(name));
            var profile = parsed.GetValue(reference) is { } file ? ReferenceProfile.Read(file) : null;
            var options = new PaperOptions(parsed.GetValue(quick), profile);
            var results = new PaperFolder(parsed.GetValue(folder) ?? DefaultFolder, experiments, options.Quick);
            return (int)Run(experiments, options, results, parsed.GetValue(threads), terminal);
        });
        return command;
    }

    private static IReadOnlyList<Experiment> Select(string? name)
    {
        if (name is null) return Experiment.All;
        if (Experiment.All.FirstOrDefault(experiment => experiment.Name == name) is { } found) return [found];

        string advice = Spelling.Advice(name, Experiment.Names, "experiments");
        throw new Origin(name, null).Error(
            name.StartsWith('-') ? "there is no such option. See 'ecav paper --help'"
            : $"there is no such experiment. {advice}");
    }

    private static ExitCode Run(
        IReadOnlyList<Experiment> experiments, PaperOptions options, PaperFolder results, int threads,
        Terminal terminal)
    {
        using var interruption = new Interruption();
        var series = new RunSeries(terminal, threads, interruption.Token);
        foreach (var experiment in experiments)
        {
            terminal.Output.WriteLine(experiment.Title);
            var runner = new ExperimentRunner(series, terminal.Output);
            var findings = experiment.Perform(runner, options);
            results.Add(new Section(experiment, findings, runner.Log));
            foreach (var check in findings.Checks) terminal.Output.WriteLine($"  {check}");
        }

        terminal.Output.WriteLine($"{Check.Tally(results.Checks)} The report is {results.ReportPath}");
        string[] misses =
        [
            .. from section in results.Sections
               from check in section.Findings.Checks
               where check.Status == CheckStatus.Miss
               select $"{section.Experiment.Name}: {check.Quantity} {check.Complaint}.",
        ];
        foreach (string miss in misses) terminal.ReportError(miss);
        return misses.Length == 0 ? ExitCode.Success : ExitCode.Miss;
    }
}
