using System.Diagnostics;
using Ecav.Cluster;
using static System.FormattableString;

namespace Ecav.IO.Runs;

/// <summary>The loop over the steps and output times of a case. Files and the console are its observers.</summary>
internal sealed class RunLoop : IDisposable
{
    private const int GoOn = 0, Stop = 1, Interrupt = 2;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Case problem;
    private readonly Simulation? simulation;
    private double? lastOutputTime;
    private Exception? failure;
    private bool isStopped;

    /// <exception cref="InputException">A boundary state is not physical.</exception>
    public RunLoop(Case problem, int threads)
    {
        this.problem = problem;
        try
        {
            simulation = problem.Start(threads);
        }
        catch (SimulationException error)
        {
            failure = error;
        }
    }

    /// <summary>Goes on from a checkpoint.</summary>
    /// <exception cref="InputException">It is damaged, or does not fit the case.</exception>
    public RunLoop(Case problem, int threads, string checkpoint)
    {
        this.problem = problem;
        (Saved, simulation) = SavedRun.Read(checkpoint, problem, threads);
        if (Saved.OutputTimes is [.., var last]) lastOutputTime = last;
    }

    /// <summary>What came before, in a run that was resumed.</summary>
    public SavedRun? Saved { get; }

    private double WallSeconds => clock.Elapsed.TotalSeconds + (Saved?.Statistics.WallSeconds ?? 0);

    private bool CanGoOn =>
        failure is null or OperationCanceledException or SimulationException { Kind: FailureKind.StepBudget }
        || SystemFailure.OfWriting(failure) is not null;

    /// <summary>Runs to the end, or as far as possible. A failure is in the result, and is not thrown.</summary>
    public RunResult Finish(
        IReadOnlyList<RunObserver> observers, RunOptions options, IReadOnlyList<RunMessage> messages,
        CancellationToken cancellation)
    {
        RunStatistics? statistics = null;
        Solution? last = null;
        ErrorNorms? error = null;
        if (simulation is not null)
        {
            statistics = new RunStatistics(simulation, Saved?.Statistics, () => WallSeconds);
            Attempt(() => Advance(simulation, statistics, observers, cancellation));
            statistics.Close(simulation);

            // The checkpoint comes first: a job that got SIGTERM has little time left.
            if (CanGoOn) Attempt(() => Rest(simulation, statistics, observers, isLast: true));
            bool isEarly = isStopped || failure is not null;
            if (isEarly && lastOutputTime != simulation.Time) Attempt(() => Output(simulation, observers));
            if (options.KeepsSolution) Attempt(() => last = simulation.Snapshot());
            if (problem.Exact is { } exact) Attempt(() => error = (last ?? simulation.Snapshot()).L2Error(exact));
        }

        foreach (var observer in observers) Attempt(() => observer.OnEnd(Result()));
        return Result();

        RunResult Result() => new(problem)
        {
            Failure = failure is null ? null : options.Describe(failure),
            Cause = failure,
            CanGoOn = CanGoOn,
            Statistics = statistics,
            Solution = last,
            Error = error,
            WallSeconds = WallSeconds,
            Messages = [.. messages],
        };
    }

    public void Dispose() => simulation?.Dispose();

    private static void Rest(
        Simulation running, RunStatistics statistics, IReadOnlyList<RunObserver> observers, bool isLast)
    {
        for (int i = 0; i < observers.Count; i++) observers[i].OnRest(running, statistics, isLast);
    }

    private void Advance(
        Simulation running, RunStatistics statistics, IReadOnlyList<RunObserver> observers, CancellationToken cancel)
    {
        var state = new RunState(running, problem.Gauges);
        Observe();
        foreach (double time in problem.OutputTimes.SkipWhile(time => time < running.Time || time == lastOutputTime))
        {
            StepTo(time);
            if (isStopped) return;

            Output(running, observers);
        }

        StepTo(problem.EndTime);

        void StepTo(double time)
        {
            while (running.Time < time)
            {
                int wish = cancel.IsCancellationRequested ? Interrupt : state.IsStopWanted ? Stop : GoOn;
                wish = (int)problem.Ranks.Max(wish);
                if (wish == Interrupt)
                {
                    throw new OperationCanceledException(
                        Invariant($"the run was interrupted at t = {running.Time:G6}."));
                }

                isStopped = wish == Stop;
                if (isStopped) return;

                Rest(running, statistics, observers, isLast: false);
                running.Step(time);
                Observe();
            }
        }

        void Observe()
        {
            statistics.Include(running);
            state.ReadGauges();
            for (int i = 0; i < observers.Count; i++) observers[i].OnStep(state);
        }
    }

    private void Output(Simulation running, IReadOnlyList<RunObserver> observers)
    {
        lastOutputTime = running.Time;
        var solution = running.Snapshot();
        foreach (var observer in observers) observer.OnOutput(solution);
    }

    /// <summary>Keeps the first failure and carries on, so that whatever can still be saved is.</summary>
    private void Attempt(Action action)
    {
        try
        {
            problem.Ranks.Together(action);
        }
        catch (Exception error) when (!problem.Ranks.IsBroken)
        {
            // The user knows of an interruption, but must learn that its checkpoint was not written.
            if (failure is null or OperationCanceledException) failure = error;
        }
    }
}
