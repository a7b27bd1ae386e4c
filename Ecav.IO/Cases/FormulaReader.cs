using Ecav.IO.Formulas;
using Ecav.IO.Gauges;

namespace Ecav.IO.Cases;

/// <summary>Reads [define] and [fields], and then the tables that give formulas.</summary>
internal sealed class FormulaReader
{
    private readonly Equation equation;
    private readonly Setting root;
    private readonly Scope scope;

    public FormulaReader(Setting root, Equation equation)
    {
        (this.root, this.equation) = (root, equation);
        var constants = EquationTable.Constants(equation);
        foreach (var (name, value) in equation.Fields.Where(field => !IsDefined(field.Item1)))
        {
            constants[name] = value.Value;
        }

        bool picturesMore = root["output"]?["pictures"]?.Items
            .Any(item => !SolutionField.Quantities(equation).Any(item.Is)) == true;
        var ofFlow = picturesMore || root["output"]?["integrals"] is not null ? FlowFormulas.Names(equation)
            : root["source"] is not null ? equation.PrimitiveNames
            : [];
        string[] arguments = [.. Scope.Arguments, .. ofFlow.Where(name => !IsDefined(name))];
        scope = FormulaSettings.ScopeOf(constants, arguments, root["define"], root["fields"]);
    }

    /// <summary>The names beyond the usual ones of which there can be a picture.</summary>
    public IEnumerable<string> Quantities =>
    [
        .. FlowQuantities.names(equation), .. (root["define"]?.Table ?? []).Keys, .. (root["fields"]?.Table ?? []).Keys,
    ];

    /// <summary>Formulas in x, y, z and t, of which a missing one is 0.</summary>
    public CompiledFormulas Values(Setting?[] settings) =>
        scope.Compile([.. settings.Select(setting => setting is null ? scope.Parse("0") : Parse(setting))]);

    /// <summary>Reads a formula for each primitive variable. The table may also have the other keys.</summary>
    public StateFormula State(Setting table, params string[] otherKeys)
    {
        table.AllowKeys([.. equation.PrimitiveNames, .. otherKeys]);
        var defaults = equation.PrimitiveDefaults.ToDictionary(entry => entry.Item1, entry => entry.Item2);
        Formula[] formulas = [.. equation.PrimitiveNames.Select(name => Parse(
            table[name] is null && defaults.TryGetValue(name, out double value)
                ? new Setting(name, value, table.Origin)
                : table.Required(name, "1")))];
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

    /// <summary>Whether a formula reads no coordinate but the given ones.</summary>
    public bool ReadsOnly(Setting setting, params string[] axes) =>
        scope.ArgumentsOf(Parse(setting)).All(axes.Contains);

    /// <summary>Reads a formula for each coordinate of a point's new place.</summary>
    public Func<double[], double[]> Map(IReadOnlyList<Setting> settings)
    {
        string[] axes = MeshTable.Axes[..settings.Count];
        CompiledFormulas formulas = scope.Compile([.. settings.Select(setting => scope.Read(setting, axes))]);
        return x =>
        {
            double[] values = new double[axes.Length];
            formulas.Evaluate(x[0], x.ElementAtOrDefault(1), x.ElementAtOrDefault(2), 0, values);
            return Array.FindIndex(values, value => !double.IsFinite(value)) is int i and >= 0
                ? throw settings[i].Error($"the new {axes[i]} is {Text.number(values[i])} at {Text.point(x)}")
                : values;
        };
    }

    /// <summary>The equation's fields as a function of position, or null if the case gives none of them.</summary>
    public Func<double[], double[]>? Fields()
    {
        string[] names = [.. equation.Fields.Select(field => field.Item1)];
        if (names.Select(name => root["define"]?[name]).OfType<Setting>().FirstOrDefault() is { } misplaced)
        {
            throw misplaced.Error("this is a field of the equation. Move it to [fields]");
        }

        if (root["fields"] is not { } table) return null;

        // A misspelt field would leave the true one at its default.
        if (names.Any(name => table[name] is null)) table.AllowKeys(names);
        foreach (var setting in table.Table.Values) scope.Read(setting, Scope.Arguments[..3]);
        if (names.Length == 0) return null;

        CompiledFormulas formulas = scope.Compile([.. names.Select(name => scope.Parse(name))]);
        return x =>
        {
            double[] values = new double[names.Length];
            formulas.Evaluate(x[0], x.ElementAtOrDefault(1), x.ElementAtOrDefault(2), 0, values);
            return Array.FindIndex(values, value => !double.IsFinite(value)) is int i and >= 0
                ? throw table[names[i]]!.Error($"the value is {Text.number(values[i])} at {Text.point(x)}")
                : values;
        };
    }

    /// <summary>[source] as a function of x, y, z, t and the primitive variables, or null.</summary>
    public Tape? Source()
    {
        if (root["source"] is not { } table) return null;

        table.AllowKeys([.. equation.Variables]);
        return Record([.. equation.Variables.Select(name => table[name])], equation.PrimitiveNames);
    }

    /// <summary>Formulas that may read the flow and its derivatives.</summary>
    public FlowFormulas OfFlow(params Setting[] settings) => FlowFormulas.Of(
        equation, EquationTable.GasConstant(root["equation"]!), Record(settings, FlowFormulas.Names(equation)));

    private Tape Record(Setting?[] settings, IReadOnlyList<string> ofFlow)
    {
        string[] names = [.. Scope.Arguments, .. ofFlow];
        Real[] inputs = [.. names.Select(_ => Real.Unknown())];
        var given = names.Zip(inputs).Where(input => !IsDefined(input.First)).ToDictionary();
        Formula Read(Setting setting)
        {
            var formula = scope.Read(setting, given.Keys);
            return formula.Names.Intersect(equation.PrimitiveNames).FirstOrDefault(IsDefined) is { } name
                ? throw setting.Error($"'{name}' is both a primitive variable and a definition. Rename the definition")
                : formula;
        }

        Formula[] formulas = [.. settings.Select(setting => setting is null ? scope.Parse("0") : Read(setting))];
        return Tape.Record(inputs, scope.Lower(formulas, given).Items);
    }

    private bool IsDefined(string name) => (root["define"]?[name] ?? root["fields"]?[name]) is not null;

    private Formula Parse(Setting setting) => scope.Read(setting, Scope.Arguments);
}
