using Ecav.IO.Formulas;

namespace Ecav.IO.Cases;

/// <summary>Reads [define], and then the tables that give a state as formulas.</summary>
internal sealed class FormulaReader
{
    private const int ExcerptRadius = 40;

    private readonly Equation equation;
    private readonly Scope scope;

    public FormulaReader(Setting? definitions, Equation equation)
    {
        this.equation = equation;
        var texts = definitions?.Table.ToDictionary(entry => entry.Key, entry => TextOf(entry.Value)) ?? [];
        try
        {
            scope = new Scope(EquationTable.Constants(equation), texts);
        }
        catch (FormulaException error)
        {
            throw Located(error, error.Definition is { } name ? definitions![name]! : definitions!);
        }
    }

    /// <summary>Reads a formula for each primitive variable. The table may also have the other keys.</summary>
    public StateFormula State(Setting table, params string[] otherKeys)
    {
        table.AllowKeys([.. equation.PrimitiveNames, .. otherKeys]);
        Formula[] formulas = [.. equation.PrimitiveNames.Select(name => Parse(table.Required(name, "1")))];
        return new StateFormula(table, equation, scope.Compile(formulas));
    }

    /// <summary>Reads a formula for how often to halve the cells. Its value is rounded down.</summary>
    public Func<double[], int> Levels(Setting setting)
    {
        CompiledFormulas formula = scope.Compile([Parse(setting)]);
        if (formula.DependsOnTime) throw setting.Error("the mesh is fixed, so this cannot depend on t");

        double[] value = [0];
        return x =>
        {
            formula.Evaluate(x[0], x.ElementAtOrDefault(1), x.ElementAtOrDefault(2), 0, value);
            return value[0] >= 0 && value[0] < Mesh.MaxLevels + 1 ? (int)value[0] : throw setting.Error(
                $"the value is {Text.number(value[0])} at {Text.point(x)}. It must be from 0 to {Mesh.MaxLevels}");
        };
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

    private Formula Parse(Setting setting)
    {
        try
        {
            return scope.Parse(TextOf(setting));
        }
        catch (FormulaException error)
        {
            throw Located(error, setting);
        }
    }
}
