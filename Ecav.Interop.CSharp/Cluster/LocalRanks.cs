namespace Ecav.Cluster;

/// <summary>Finds which ranks compete for memory and for cores.</summary>
internal static class LocalRanks
{
    private const string LinuxStatus = "/proc/self/status";

    /// <summary>How many ranks run on this one's machine, and how many of those on the same set of cores.</summary>
    public static (int OnMachine, int OnCores) Count(Ranks ranks)
    {
        // .NET's own affinity mask ends at 64 cores.
        string[] status = File.Exists(LinuxStatus) ? File.ReadAllLines(LinuxStatus) : [];
        string? cores = Array.Find(status, line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal));
        return (Alike(ranks, Environment.MachineName), Alike(ranks, $"{Environment.MachineName} {cores}"));
    }

    private static int Alike(Ranks ranks, string own)
    {
        string[] all = new string(ranks.Gather<char>(own + '\n')).Split('\n')[..^1];
        Dictionary<string, int> counts = all.CountBy(name => name).ToDictionary();
        return ranks.Broadcast(Array.ConvertAll(all, name => counts[name]))[ranks.Rank];
    }
}
