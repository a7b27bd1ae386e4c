namespace Ecav.Cluster;

/// <summary>What Linux says of how this process was started. Elsewhere nothing is known.</summary>
/// <param name="Id">The process's number.</param>
/// <param name="HasTerminal">Whether it runs under a terminal, however its streams are redirected.</param>
/// <param name="Programs">The paths of the programs that led to it, the nearest first.</param>
internal sealed record Parentage(string Id, bool HasTerminal, string[] Programs)
{
    private const int Parent = 1, Terminal = 4, Generations = 6;

    public static Parentage OfThisProcess()
    {
        (bool hasTerminal, List<string> programs) = (false, []);
        try
        {
            string[] status = Status("self");
            hasTerminal = status[Terminal] != "0";
            for (; programs.Count < Generations && status[Parent] != "0"; status = Status(status[Parent]))
            {
                programs.Add(new FileInfo($"/proc/{status[Parent]}/exe").LinkTarget ?? "");
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is no /proc, or the line has reached another user's process.
        }

        return new(FormattableString.Invariant($"{Environment.ProcessId}"), hasTerminal, [.. programs]);
    }

    /// <summary>The fields after the program's name, which may itself hold spaces and brackets.</summary>
    private static string[] Status(string process)
    {
        string text = File.ReadAllText($"/proc/{process}/stat");
        return text[(text.LastIndexOf(')') + 2)..].Split(' ');
    }
}
