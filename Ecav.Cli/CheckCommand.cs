using System.CommandLine;
using Ecav.Cli.Display;
using Ecav.IO;
using Ecav.IO.Runs;

namespace Ecav.Cli;

/// <summary><c>ecav check</c>: does all that a run does before its first step, and writes no results.</summary>
internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "check", "Validate a case, and print its mesh's size, sides and worst cells, its step and its memory.");
        var options = new CaseOptions(command, runs: false);
        var picture = Picture();
        command.Add(picture);
        command.SetAction(parsed =>
        {
            var problem = options.Load(parsed);
            var mesh = problem.Discretisation.Mesh;
            List<string> cells;
            using (var simulation = problem.Start(threads: 1)) cells = MeshReport.Lines(mesh, simulation);

            terminal.Print(RunText.Opening(problem));
            foreach (string note in RunText.Notes(problem)) terminal.Note(note);
            terminal.Print([.. RunText.Sizes(problem), .. cells]);
            if (parsed.GetValue(picture) is { } path)
            {
                AtomicFile.Write(path, MeshPicture.ToPng(mesh));
                terminal.Print([RunText.RowOf("picture", $"{path}")]);
            }

            terminal.Output.WriteLine("The case is ready to run.");
        });
        return command;
    }

    private static Option<string> Picture()
    {
        var option = new Option<string>("--picture")
        {
            HelpName = "FILE.png",
            Description = "Draw the mesh with its sides named.",
        };

        // The next word may be the case or the mesh, and must not be overwritten.
        option.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: var path }] && !path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
            {
                result.AddError($"--picture {path}: expected a name that ends in .png.");
            }
        });
        return option;
    }
}
