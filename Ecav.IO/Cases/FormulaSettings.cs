using Ecav.IO.Formulas;

namespace Ecav.IO.Cases;

/// <summary>Formulas that stand in a file, with each fault put at its line.</summary>
internal static class FormulaSettings
{
    private const int ExcerptRadius = 40;

    /// <summary>The definitions are the entries of some tables.</summary>
    public static Scope ScopeOf(
        IReadOnlyDictionary<string, double> constants, IEnumerable<string> arguments, params Setting?[] tables)
    {
        Dictionary<string, Setting> definitions = [];
        foreach (var (name, setting) in tables.SelectMany(table => table?.Table ?? []))
        {
            if (!definitions.TryAdd(name, setting)) throw setting.Error($"{definitions[name].Name} has this name too");
        }

        try
        {
            return new Scope(constants, definitions.ToDictionary(entry => entry.Key, e => TextOf(e.Value)), arguments);
        }
        catch (FormulaException error)
        {
            throw Located(error, error.Definition is { } name ? definitions[name] : tables.OfType<Setting>().First());
        }
    }

    /// <summary>A formula that may read the given names, and no other of the scope's arguments.</summary>
    public static Formula Read(this Scope scope, Setting setting, ICollection<string> names)
    {
        try
        {
            var formula = scope.ParseWith(names, TextOf(setting));
            return scope.ArgumentsOf(formula, names).FirstOrDefault(name => !names.Contains(name)) is { } stray
                ? throw setting.Error($"this cannot depend on {stray}")
                : formula;
        }
        catch (FormulaException error)
        {
            throw Located(error, setting);
        }
    }

    private static string TextOf(Setting setting) => setting.Value switch
    {
        string => setting.Text,
        long or double => setting.Number.ToString("R", System.Globalization.CultureInfo.InvariantCulture),
        _ => throw setting.Mismatch("a number or a formula in quotes"),
    };

    /// <summary>Adds the setting's line, and an excerpt of the formula with a mark under the fault.</summary>
    private static InputException Located(FormulaException error, Setting setting)
    {
        var plain = setting.Error(error.Message);
        if (error.Position is not { } position) return plain;

        string text = TextOf(setting);
        int start = Math.Max(position - ExcerptRadius, 0), end = Math.Min(position + ExcerptRadius, text.Length);
        string excerpt = string.Concat(text[start..end].Select(letter => char.IsControl(letter) ? ' ' : letter));
        string before = start > 0 ? "  ..." : "  ", after = end < text.Length ? "..." : "";
        string mark = new string(' ', before.Length + position - start) + $"^ character {position + 1}";
        return new InputException(plain.File, plain.Line, $"{plain.Cause}\n{before}{excerpt}{after}\n{mark}");
    }
}
