using Ecav.Cli.Display;
using Ecav.IO;
using Ecav.IO.Runs;

namespace Ecav.Cli;

/// <summary>Runs one case after another. A run that fails does not end the series; an interruption does.</summary>
internal sealed class RunSeries(Terminal terminal, int threads, CancellationToken stop)
{
    private static readonly RunOptions Options = new() { Describe = Failures.Describe, KeepsSolution = false };

    /// <exception cref="OperationCanceledException">The user asked to stop.</exception>
    public RunResult Run(Case problem, params RunObserver[] observers)
    {
        using var loop = new RunLoop(problem, threads);
        var pace = new PaceWatch(problem, terminal.Note);
        var result = RunProgress.Show(
            terminal, problem, progress => loop.Finish([.. observers, progress, pace], Options, [], stop),
            oneOfMany: true);
        return stop.IsCancellationRequested
            ? throw new OperationCanceledException("interrupted. The results so far are saved.")
            : result;
    }
}
