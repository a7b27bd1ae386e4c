using System.CommandLine;
using Ecav.Cli.Display;
using Ecav.Cli.Output;
using Ecav.Cli.Runs;
using Ecav.Cluster;
using Ecav.IO;
using static System.FormattableString;

namespace Ecav.Cli;

/// <summary><c>ecav run</c>: runs one case and writes its results to a folder.</summary>
internal static class RunCommand
{
    public static Command Create(Terminal terminal, Ranks ranks)
    {
        var command = new Command("run", "Run a case and write its solution, plots, history and summary.");
        var options = new CaseOptions(command);
        var resume = new Option<bool>("--resume") { Description = "Go on from the checkpoint in the results folder." };
        command.Add(resume);
        command.SetAction(parsed =>
        {
            using var rehearsal = ranks.IsFirst ? new Rehearsal() : null;
            var problem = options.Load(ranks, parsed);
            string folder = options.Folder(parsed, problem);

            // Starting can still refuse the input, so it comes before the folder is touched.
            using var run = ranks.Together(() => parsed.GetValue(resume)
                ? Resume(problem, folder, options.Threads(parsed), terminal)
                : new Run(problem, options.Threads(parsed)));
            return (int)Finish(run, problem, folder, terminal);
        });
        return command;
    }

    private static Run Resume(Case problem, string folder, int threads, Terminal terminal)
    {
        if (problem.Ranks.Any(problem.Ranks.IsFirst && ResultFolder.WasCutShort(folder)))
        {
            terminal.Note("the earlier run ended before its first checkpoint, so this one starts at t = 0.");
            return new Run(problem, threads);
        }

        string path = Path.Combine(folder, ResultFolder.CheckpointName);
        return Path.Exists(path)
            ? new Run(problem, threads, path)
            : throw new InputException(path, null, "there is no checkpoint. Check --out, or run without --resume.");
    }

    private static ExitCode Finish(Run run, Case problem, string path, Terminal terminal)
    {
        using var interruption = new Interruption();
        var ranks = problem.Ranks;
        var files = ranks.Together<IRunObserver>(() => ranks.IsFirst
            ? new ResultFolder(path, problem, run.Saved, terminal.Note)
            : new PartWriter(path, problem, run.Saved));
        using var folder = files as ResultFolder;

        Report.Opening(terminal, problem);
        if (folder?.CheckpointTime is { } start) terminal.Output.WriteLine(Invariant($"Resuming at t = {start:G6}"));
        IRunObserver[] watches =
            [new PaceWatch(problem, terminal.Note), new EntropyWatch(terminal.Warn), new FixedStepWatch(terminal.Warn)];
        var record = RunProgress.Show(
            terminal, problem, progress => run.Finish([files, progress, .. watches], interruption.Token));
        Report.Closing(terminal, record, path);

        if (record.Failure is null) return ExitCode.Success;
        terminal.ReportError(record.Failure);
        if (record.CanGoOn && folder?.CheckpointTime is { } time)
        {
            terminal.Errors.WriteLine(Invariant($"To go on from t = {time:G6}, repeat the command with --resume."));
        }

        return ExitCode.RunFailed;
    }
}
