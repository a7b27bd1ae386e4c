namespace Ecav.IO.Cases;

/// <summary>Reads [equation].</summary>
internal static class EquationTable
{
    private const double GammaOfAir = 1.4;

    public static Equation Read(Setting table, int dimension)
    {
        var read = table.Required("name", "\"euler\"")
            .Choice<Func<Setting, int, Equation>>(("euler", ReadEuler), ("burgers", ReadBurgers));
        return read(table, dimension);
    }

    /// <summary>The equation's parameters, by the names that formulas use.</summary>
    public static Dictionary<string, double> Constants(Equation equation) =>
        equation.Parameters.ToDictionary(parameter => parameter.Item1, parameter => parameter.Item2);

    private static Euler ReadEuler(Setting table, int dimension) => table["gamma"] switch
    {
        null => new Euler(dimension, GammaOfAir),
        { Number: > 1 } gamma => new Euler(dimension, gamma.Number),
        var gamma => throw gamma.Mismatch("a number above 1"),
    };

    private static Burgers ReadBurgers(Setting table, int dimension) =>
        table["gamma"] is { } gamma ? throw gamma.Error("Burgers' equation has no gamma") : new Burgers(dimension);
}
