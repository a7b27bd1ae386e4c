using System.CommandLine;
using Ecav.IO;

namespace Ecav.Cli;

/// <summary>The argument and flags of a verb that reads a case file.</summary>
internal sealed class CaseOptions
{
    private readonly Argument<string> file = new("CASE") { Description = "The case file (TOML)." };

    private readonly Option<string> folder = Flags.Folder("out/<case name>");
    private readonly Option<int> threads = Flags.Threads();

    private readonly Option<string[]> overrides = new("--set")
    {
        HelpName = "key=value",
        Description = "Replace a setting of the case, as in --set scheme.degree=3. May be repeated.",
    };

    public CaseOptions(Command command, bool runs = true)
    {
        command.Add(file);
        if (runs)
        {
            command.Add(folder);
            command.Add(threads);
        }

        command.Add(overrides);

        // The parser takes any word for the argument, and would then blame the file's name for a misspelt flag.
        file.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: ['-', '-', ..] flag }]) result.AddError($"Unrecognized option '{flag}'.");
        });
    }

    public string File(ParseResult parsed) => parsed.GetRequiredValue(file);

    /// <summary>The case with the user's overrides, and then with the verb's own.</summary>
    public Case Load(ParseResult parsed, params string[] further) => Load(MpiJob.Alone, parsed, further);

    public Case Load(MpiJob job, ParseResult parsed, params string[] further) =>
        job.Load(File(parsed), [.. parsed.GetValue(overrides) ?? [], .. further]);

    public string Folder(ParseResult parsed, Case problem) =>
        parsed.GetValue(folder) ?? Path.Combine("out", problem.Name);

    /// <summary>The number of threads, or 0 to leave it to the simulation.</summary>
    public int Threads(ParseResult parsed) => parsed.GetValue(threads);
}
