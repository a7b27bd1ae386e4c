using System.Globalization;
using Ecav.Cluster;
using Ecav.IO.Equations;
using Microsoft.FSharp.Core;

namespace Ecav.IO.Cases;

/// <summary>Reads [equation].</summary>
internal static class EquationTable
{
    private const double GammaOfAir = 1.4, GravityOnEarth = 9.81;

    private static readonly (string, Kind)[] Kinds =
    [
        ("euler", new("the Euler equations have", ["gamma", "gravity"], ReadEuler)),
        ("burgers", new("Burgers' equation has", [], (_, dimension) => new Burgers(dimension))),
        ("shallow-water", new("shallow water has", ["g"], ReadShallowWater)),
        ("mhd", new("MHD has", ["gamma", "gravity", "cleaning_speed"], (table, d) => ReadMhd(table, d, 0))),
    ];

    /// <summary>The equation as far as the table alone gives it, which is enough to read formulas.</summary>
    public static Equation Read(Setting table, int dimension, string folder, Ranks ranks)
    {
        if (table["file"] is { } file) return ReadFile(table, file, dimension, folder, ranks);

        var kind = table.Required("name", "\"euler\"").Choice(Kinds);
        return table.Table.Keys.Except(["name", .. kind.Keys]).FirstOrDefault() is { } key
            ? throw table[key]!.Error($"{kind.Subject} no {key}")
            : kind.Read(table, dimension);
    }

    /// <summary>The equation with all that the case adds to it.</summary>
    public static Equation Complete(
        Setting table, Equation equation, FormulaReader formulas, StateFormula initial, Mesh mesh)
    {
        if (equation is Mhd && table["cleaning_speed"] is null)
        {
            equation = ReadMhd(table, mesh.Dimension, FastestWave(equation, initial.Reusing(), mesh));
        }

        if (table["file"] is null && table["gravity"] is { } gravity)
        {
            equation = new Gravity(equation, gravity.PerAxis(mesh.Dimension).Select(item => item.Number).ToArray());
        }

        if (formulas.Fields() is { } fields) equation = new Placed(equation, fields);
        return formulas.Source() is { } source ? new Forced(equation, source) : equation;
    }

    /// <summary>The equation's parameters, by the names that formulas use.</summary>
    public static Dictionary<string, double> Constants(Equation equation) => equation.Parameters
        .Where(parameter => equation is not Mhd || parameter.Item1 != "cleaning_speed")
        .ToDictionary(parameter => parameter.Item1, parameter => parameter.Item2);

    private static double Gamma(Setting table, double usual) => table["gamma"] switch
    {
        null => usual,
        { Number: > 1 } gamma => gamma.Number,
        var gamma => throw gamma.Mismatch("a number above 1"),
    };

    private static Euler ReadEuler(Setting table, int dimension) => new(dimension, Gamma(table, GammaOfAir));

    private static ShallowWater ReadShallowWater(Setting table, int dimension) => dimension > 2
        ? throw table["name"]!.Error("shallow water needs a mesh in 1D or 2D")
        : new(dimension, table["g"]?.PositiveNumber ?? GravityOnEarth);

    private static Mhd ReadMhd(Setting table, int dimension, double usualCleaning) =>
        new(dimension, Gamma(table, 5.0 / 3), table["cleaning_speed"] switch
        {
            null => usualCleaning,
            { Number: >= 0 } speed => speed.Number,
            var speed => throw speed.Mismatch("a speed that is not negative"),
        });

    /// <summary>Relative to the gas, at the start. It has two digits, so that round-off does not reach it.</summary>
    private static double FastestWave(Equation mhd, Func<double[], double, double[]> initial, Mesh mesh)
    {
        Vec Speeds(Vec u) => [.. Axes.all(mesh.Dimension).Select(n =>
            mhd.WaveSpeed(u, n) - Real.Abs(Vec.Dot(u.Slice(1, n.Length), n) / u[0]))];
        var speeds = new PointFunction(mhd.Variables.Count, FuncConvert.FromFunc<Vec, Vec>(Speeds));
        double fastest = 0;
        foreach (var block in mesh.Cells.Blocks)
        {
            var centreOf = block.Mapping.Positions([Shapes.centre(block.Shape)]);
            for (int cell = 0; cell < block.Count; cell++)
            {
                double[] centre = centreOf.Invoke(block.Place(mesh.Cells.Coordinates, cell));
                fastest = Math.Max(fastest, speeds.At(initial(centre, 0)).Max());
            }
        }

        fastest = Ranks.Of(mesh).OfLeast(-fastest, fastest);
        return double.Parse(fastest.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    private static Equation ReadFile(Setting table, Setting file, int dimension, string folder, Ranks ranks)
    {
        if (table["name"] is { } name) throw name.Error("give either a name or a file, not both");

        string path = Path.Combine(folder, file.Text.Replace('\\', '/'));
        string text = ranks.Broadcast(ranks.IsFirst ? SettingsReader.ReadText(path, "an equation file") : null);
        var definition = new EquationReader(SettingsReader.Read(text, path, [])).Definition;
        if (definition.Dimension != dimension)
        {
            throw file.Error($"this equation is in {definition.Dimension}D, and the mesh in {dimension}D");
        }

        table.AllowKeys(["file", .. definition.Parameters.Select(parameter => parameter.Name)]);
        return definition.With([.. definition.Parameters.Select(p => new Real(table[p.Name]?.Number ?? p.Value))]);
    }

    private sealed record Kind(string Subject, string[] Keys, Func<Setting, int, Equation> Read);
}
