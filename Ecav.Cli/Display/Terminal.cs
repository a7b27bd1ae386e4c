using Ecav.IO;
using Spectre.Console;

namespace Ecav.Cli.Display;

/// <summary>Where the command talks to its user.</summary>
/// <param name="Output">Progress and results.</param>
/// <param name="Errors">Failures.</param>
/// <param name="Screen">A screen that can be redrawn, or null when the output goes to a log.</param>
internal sealed record Terminal(TextWriter Output, TextWriter Errors, IAnsiConsole? Screen)
{
    /// <summary>For the ranks that leave the talking to the first.</summary>
    public static Terminal Silent { get; } = new(TextWriter.Null, TextWriter.Null, null);

    public static Terminal OfProcess()
    {
        if (!Console.IsOutputRedirected) Console.SetOut(new HangUpWriter(Console.Out));
        if (!Console.IsErrorRedirected) Console.SetError(new HangUpWriter(Console.Error));
        bool live = !Console.IsOutputRedirected
            && AnsiConsole.Profile.Capabilities is { Ansi: true, Interactive: true };
        return new Terminal(Console.Out, Console.Error, live ? AnsiConsole.Console : null);
    }

    public void Print(IEnumerable<string> lines)
    {
        foreach (string line in lines) Output.WriteLine(line);
    }

    public void Note(string message) => Output.WriteLine($"note: {message}");

    public void Tell(RunMessage message) => (message.IsWarning ? Errors : Output).WriteLine(message);

    public void ReportError(string message) => Errors.WriteLine($"error: {message}");
}
