using Ecav.IO.Cases;
using Ecav.IO.Equations;
using Ecav.IO.Formulas;

namespace Ecav.IO;

/// <summary>An equation as data, in TOML. Reading it runs no code.</summary>
public static class EquationFile
{
    /// <summary>Reads an equation.</summary>
    /// <param name="path">The file.</param>
    /// <param name="parameters">Values that replace those under [parameters].</param>
    /// <exception cref="InputException">The file is at fault, or has no such parameter.</exception>
    public static Equation Load(string path, params (string Name, double Value)[] parameters)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        return Build(Read(path), path, parameters);
    }

    internal static Equation Build(EquationReader file, string path, params (string Name, double Value)[] parameters)
    {
        var definition = file.Definition;
        var values = new OrderedDictionary<string, double>(definition.Parameters.ToDictionary());
        foreach (var (name, value) in parameters)
        {
            values[name] = values.ContainsKey(name) ? value : throw new InputException(
                path, null, $"there is no parameter '{name}'. {Spelling.Advice(name, values.Keys, "parameters")}");
        }

        return definition.With([.. definition.Parameters.Select(parameter => new Real(values[parameter.Name]))]);
    }

    /// <summary>
    /// Writes an equation's formulas. Its parameters become numbers in them, and a case gives the values of its fields.
    /// </summary>
    /// <param name="equation">Any equation whose variables have names that a formula can hold.</param>
    /// <param name="path">The file.</param>
    /// <param name="states">For <c>ecav verify</c>, the range of each primitive variable.</param>
    /// <exception cref="ArgumentException">No equation file can hold it. Nothing is written then.</exception>
    public static void Save(Equation equation, string path, params (double Low, double High)[] states)
    {
        ArgumentNullException.ThrowIfNull(equation);
        ArgumentNullException.ThrowIfNull(states);
        if (states.Length != 0 && states.Length != equation.Variables.Count)
        {
            throw new ArgumentException("Give one range for each primitive variable, or none.", nameof(states));
        }

        string text = new EquationWriter(equation).Write(states);
        try
        {
            _ = new EquationReader(SettingsReader.Read(text, path, []));
        }
        catch (InputException error)
        {
            throw new ArgumentException($"{equation.Name} does not fit an equation file: {error.Cause}", error);
        }

        AtomicFile.Write(path, System.Text.Encoding.UTF8.GetBytes(text));
    }

    internal static EquationReader Read(string path) =>
        new(SettingsReader.Read(SettingsReader.ReadText(path, "an equation file"), path, []));
}
