using System.CommandLine;
using Ecav.Cli.Display;
using Ecav.IO.Runs;

namespace Ecav.Cli;

/// <summary><c>ecav check</c>: does all that a run does before its first step, and writes no file.</summary>
internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("check", "Validate a case, and print its mesh's size and sides and its memory.");
        var options = new CaseOptions(command, runs: false);
        command.SetAction(parsed =>
        {
            var problem = options.Load(parsed);
            problem.Start(threads: 1).Dispose();
            terminal.Print(RunText.Opening(problem));
            foreach (string note in RunText.Notes(problem)) terminal.Note(note);
            terminal.Print(RunText.Sizes(problem));
            terminal.Output.WriteLine("The case is ready to run.");
        });
        return command;
    }
}
