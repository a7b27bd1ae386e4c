using Ecav.IO.Runs;

namespace Ecav.IO.Output;

/// <summary>What the other ranks do while the first keeps the <see cref="ResultFolder"/>, call for call.</summary>
internal sealed class PartWriter : RunObserver
{
    private readonly Case problem;
    private readonly string folder;
    private readonly SolutionFiles solutions;

    public PartWriter(string folder, Case problem, SavedRun? saved)
    {
        (this.folder, this.problem) = (folder, problem);
        solutions = new SolutionFiles(folder, owned: null, problem);
        solutions.Continue(saved?.OutputTimes ?? []);
    }

    public override void OnStep(RunState state) => solutions.OnStep(state.Simulation);

    public override void OnOutput(Solution solution) => solutions.Add(solution);

    internal override void OnRest(Simulation simulation, RunStatistics statistics, bool isLast)
    {
        // Only the first rank's clock counts.
        if (problem.Ranks.Any(isLast)) Checkpoint.Save(Path.Combine(folder, ResultFolder.CheckpointName), simulation);
    }
}
