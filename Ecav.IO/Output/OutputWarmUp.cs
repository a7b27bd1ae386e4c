using System.Text.Json;
using Ecav.IO.Checkpoints;
using Ecav.IO.Runs;

namespace Ecav.IO.Output;

/// <summary>
/// Loads and compiles the code for pictures and checkpoints on a spare core while a run is set up. Their first use
/// would otherwise be a third of a short run.
/// </summary>
internal sealed class OutputWarmUp : IDisposable
{
    private static readonly Lazy<Task> Once =
        new(() => Environment.ProcessorCount > 1 ? Task.Run(WarmUp) : Task.CompletedTask);

    private readonly Task work = Once.Value;

    /// <summary>The process must not end inside Skia. A failure is left for the real output to report.</summary>
    public void Dispose() => Task.WaitAny(work);

    private static void WarmUp()
    {
        var mesh = Mesh.Box(Shape.Line, [0], [1], [1]);
        var tiny = new Discretisation(new Burgers(1), mesh, new Scheme(1), Boundary.Outflow);
        var solution = new Solution(tiny, 0, [0, 1], [0], [0]);
        SolutionProfiles.Charts(solution, exact: null)[0].ToPng();

        var identity = Identity.Of(tiny, (_, _) => [1], new TimeStepping()).UpTo(0, tiny);
        var json = CheckpointHeader.Json;
        JsonSerializer.SerializeToElement(identity, json);
        json.GetTypeInfo(typeof(SavedRun));
        json.GetTypeInfo(typeof(CheckpointHeader));
    }
}
