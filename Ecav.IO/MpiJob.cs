using Ecav.Cluster;

namespace Ecav.IO;

/// <summary>What the command needs of the ranks that it was launched on: who speaks, and how they all end.</summary>
internal sealed class MpiJob
{
    private readonly Ranks ranks;

    public MpiJob(Communicator communicator) => ranks = communicator.Ranks;

    private MpiJob() => ranks = Ranks.Alone;

    public static MpiJob Alone { get; } = new();

    /// <summary>Whether this process is the first, by the launcher's word alone. It loads no MPI.</summary>
    public static bool IsLaunchedFirst => Launcher.Find() is not { IsFirst: false };

    public int Rank => ranks.Rank;

    public int Size => ranks.Size;

    public bool IsFirst => ranks.IsFirst;

    /// <summary>Whether the ranks are out of step, so that the job can only be aborted.</summary>
    public bool IsBroken => ranks.IsBroken;

    public Case Load(string path, string[] overrides) => Case.Load(ranks, path, overrides);

    /// <summary>Takes a failure of shared work. One that the other ranks do not know of breaks the job.</summary>
    public void Fail(Exception error)
    {
        if (!ranks.IsShared(error)) ranks.Break();
    }

    /// <summary>The worst exit code of all ranks.</summary>
    public int AgreeOn(int exitCode) => IsBroken ? exitCode : (int)ranks.Max(exitCode);
}
