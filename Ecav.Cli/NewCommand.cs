using System.CommandLine;
using Ecav.Cli.Display;
using Ecav.IO;
using Ecav.IO.Formulas;
using Ecav.IO.Output;

namespace Ecav.Cli;

/// <summary><c>ecav new</c>: copies a built-in case, with its mesh, as a start for the user's own.</summary>
internal static class NewCommand
{
    public static Command Create(Terminal terminal)
    {
        var name = new Argument<string?>("NAME")
        {
            Description = "A built-in case. Leave it out to list them.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var folder = new Option<string>("--out") { HelpName = "DIR", Description = "Where to put it. Default: here." };
        var command = new Command("new", "Copy a built-in case, with its mesh if it has one.") { name, folder };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(name) is { } wanted) Copy(wanted, parsed.GetValue(folder) ?? "", terminal);
            else List(terminal);
        });
        return command;
    }

    private static IEnumerable<string> CaseNames =>
        Embedded.CaseFiles.Where(file => Path.GetExtension(file) == ".toml").Select(file => file[..^".toml".Length]);

    private static void List(Terminal terminal)
    {
        foreach (string name in CaseNames)
        {
            var comment = Embedded.Text($"cases/{name}.toml").Split('\n').TakeWhile(line => line.StartsWith('#'));
            string about = string.Join(' ', comment.Select(line => line.Trim('#', ' ', '\r')));
            terminal.Output.WriteLine($"{name,-26}{about.Split(". ")[0].TrimEnd('.')}");
        }
    }

    private static void Copy(string wanted, string folder, Terminal terminal)
    {
        string stem = Path.GetFileNameWithoutExtension(wanted);
        string name = CaseNames.FirstOrDefault(known => known.Equals(stem, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                wanted, null, $"there is no such built-in case. {Spelling.Advice(stem, CaseNames, "cases")}");

        string[] files = [.. Embedded.CaseFiles.Where(file => Path.GetFileNameWithoutExtension(file) == name)];
        if (files.Select(file => Path.Combine(folder, file)).FirstOrDefault(Path.Exists) is { } taken)
        {
            throw new InputException(taken, null, "this file exists already. Move it, or choose a folder with --out.");
        }

        OutputFolder.Open(folder.Length > 0 ? folder : ".", () =>
        {
            foreach (string file in files)
            {
                using var source = Embedded.Open($"cases/{file}");
                AtomicFile.Write(Path.Combine(folder, file), source.CopyTo);
                terminal.Output.WriteLine($"Wrote {Path.Combine(folder, file)}");
            }
        });

        string path = Path.Combine(folder, $"{name}.toml");
        terminal.Output.WriteLine($"Run it with: ecav run {(path.Contains(' ') ? $"\"{path}\"" : path)}");
    }
}
