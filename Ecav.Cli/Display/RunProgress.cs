using System.Diagnostics;
using Ecav.IO;
using Spectre.Console;
using static System.FormattableString;

namespace Ecav.Cli.Display;

/// <summary>Shows how far a run is: a bar on a screen, and plain lines in a log.</summary>
internal static class RunProgress
{
    /// <summary>
    /// Calls <paramref name="run"/> with the observer that it must keep informed. For one of many runs, a log gets
    /// only the lines that show a long run to be alive.
    /// </summary>
    public static RunResult Show(
        Terminal terminal, Case problem, Func<RunObserver, RunResult> run, bool oneOfMany = false)
    {
        if (terminal.Screen is not { } screen) return run(new Lines(terminal.Output, problem.EndTime, !oneOfMany));

        return screen.Progress()
            .AutoClear(true)
            .Columns(
                new ProgressBarColumn { Width = 20 },
                new PercentageColumn(),
                new RemainingTimeColumn(),
                new TaskDescriptionColumn { Alignment = Justify.Left })
            .Start(context => run(new Bar(context.AddTask("starting", maxValue: 1), problem.EndTime)));
    }

    private static double Fraction(Simulation simulation, double endTime) =>
        endTime > 0 ? simulation.Time / endTime : 1;

    private static string Status(Simulation simulation) => Invariant(
        $"t = {simulation.Time,-9:G4} step {simulation.StepsAccepted,-6} dt = {simulation.StepSize:0.00e+00}");

    private sealed class Bar(ProgressTask task, double endTime) : RunObserver
    {
        private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

        private readonly Stopwatch sinceUpdate = Stopwatch.StartNew();

        public override void OnStep(RunState state)
        {
            var simulation = state.Simulation;
            if (sinceUpdate.Elapsed < Interval && simulation.Time < endTime) return;

            sinceUpdate.Restart();
            task.Value = Fraction(simulation, endTime);
            task.Description = Status(simulation);
        }
    }

    /// <summary>A line at each tenth of the run, and often enough in between to show that it is alive.</summary>
    private sealed class Lines(TextWriter log, double endTime, bool atTenths) : RunObserver
    {
        private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(30);

        private readonly Stopwatch clock = Stopwatch.StartNew();
        private TimeSpan lastLine;
        private int lastTenth;

        public override void OnStep(RunState state)
        {
            var simulation = state.Simulation;
            int percent = (int)(100 * Fraction(simulation, endTime));
            if ((!atTenths || percent / 10 == lastTenth) && clock.Elapsed - lastLine < LongestSilence) return;

            (lastTenth, lastLine) = (percent / 10, clock.Elapsed);
            log.WriteLine(Invariant($"{percent,3}%  {Status(simulation)}  {lastLine.TotalSeconds:F1} s"));
        }
    }
}
