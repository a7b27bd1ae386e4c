using System.CommandLine;
using Ecav.Cli.Display;
using Ecav.IO;
using Ecav.Properties;

namespace Ecav.Cli;

/// <summary><c>ecav verify</c>: tries the laws on an equation file.</summary>
internal static class VerifyCommand
{
    /// <summary>A positive range this wide is drawn by orders of magnitude.</summary>
    private const double Wide = 100;

    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string>("FILE") { Description = "An equation file." };
        var seed = new Option<ulong>("--seed")
        {
            HelpName = "N",
            Description = "Picks the random cases.",
            DefaultValueFactory = _ => 1,
        };
        var command = new Command("verify", "Check an equation file against the laws of entropy stability.")
        {
            file,
            seed,
        };
        command.SetAction(parsed => (int)Verify(parsed.GetValue(file)!, parsed.GetValue(seed), terminal));
        return command;
    }

    private static ExitCode Verify(string path, ulong seed, Terminal terminal)
    {
        var file = EquationFile.Read(path);
        var equation = EquationFile.Build(file, path);
        var ranges = file.Ranges;
        if (ranges.Length == 0)
        {
            throw new InputException(path, null, "the table [states] is missing. Give it a range for each variable, "
                + $"as in {equation.PrimitiveNames[0]} = [0.1, 10].");
        }

        var states = States.ofPrimitive(equation, [.. ranges.Select(range =>
            range.Low > 0 && range.High >= Wide * range.Low
                ? States.positive(range.Low, range.High)
                : States.between(range.Low, range.High))]);
        var report = Laws.checkWith(seed, 1, Laws.all(equation, states));
        terminal.Output.WriteLine(
            report.ToString().Replace($"with seed {seed}UL", $"with --seed {seed}", StringComparison.Ordinal));
        return report.Passed ? ExitCode.Success : ExitCode.Miss;
    }
}
