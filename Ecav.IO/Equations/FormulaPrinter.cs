using System.Globalization;

namespace Ecav.IO.Equations;

/// <summary>Writes a tape as formulas. A part that is long, or used twice, becomes a definition.</summary>
internal sealed class FormulaPrinter
{
    private const int LongestPart = 60;

    /// <summary>How tightly a text binds. A sum's right operand keeps its brackets, and so its round-off.</summary>
    private enum Level { Comparison, Sum, Product, Atom }

    private readonly List<(string Text, Level Level)> slots;

    public FormulaPrinter(Tape tape, IReadOnlyList<string> inputs)
    {
        slots = [.. inputs.Select(name => (name, Level.Atom)), .. tape.Constants.Select(x => (Number(x), Level.Atom))];
        var uses = tape.Instructions.SelectMany(step => new[] { step.A, step.B, step.C }).Concat(tape.Outputs)
            .CountBy(slot => slot).ToDictionary();
        string prefix = "a";
        while (inputs.Any(name => name.StartsWith(prefix, StringComparison.Ordinal))) prefix += "_";
        foreach (Instruction step in tape.Instructions)
        {
            var (text, level) = Print(step);
            if (uses[slots.Count] > 1 || text.Length > LongestPart)
            {
                Definitions.Add(($"{prefix}{Definitions.Count + 1}", text));
                (text, level) = (Definitions[^1].Name, Level.Atom);
            }

            slots.Add((text, level));
        }

        Outputs = [.. tape.Outputs.Select(slot => slots[slot].Text)];
    }

    public List<(string Name, string Text)> Definitions { get; } = [];

    public string[] Outputs { get; }

    private static string Number(double x) => double.IsNaN(x) ? "(0/0)"
        : double.IsNegative(x) ? $"(-{Number(-x)})"
        : double.IsInfinity(x) ? "(1/0)"
        : x.ToString("R", CultureInfo.InvariantCulture);

    private (string, Level) Print(Instruction step)
    {
        string Operand(int slot, Level least) =>
            slots[slot].Level >= least ? slots[slot].Text : $"({slots[slot].Text})";
        (string, Level) Infix(string sign, Level level) =>
            (Operand(step.A, level == Level.Comparison ? Level.Sum : level) + sign + Operand(step.B, level + 1), level);
        (string, Level) Call(string name) => ($"{name}({string.Join(", ",
            new[] { step.A, step.B, step.C }.Where(slot => slot >= 0).Select(slot => slots[slot].Text))})", Level.Atom);

        return step.Operation switch
        {
            Operation.Add => Infix(" + ", Level.Sum),
            Operation.Subtract => Infix(" - ", Level.Sum),
            Operation.Multiply => Infix("*", Level.Product),
            Operation.Divide => Infix("/", Level.Product),
            Operation.Less => Infix(" < ", Level.Comparison),
            Operation.LessOrEqual => Infix(" <= ", Level.Comparison),
            Operation.Equal => Infix(" == ", Level.Comparison),
            Operation.Negate => ($"-{Operand(step.A, Level.Atom)}", Level.Sum),
            Operation.Select => Call("if"),
            Operation.Call => Call(step.Callee.Name),
            var function => Call(function.ToString().ToLowerInvariant()),
        };
    }
}
