namespace Ecav.IO;

/// <summary>The words on plots of a solution.</summary>
internal static class QuantityLabel
{
    public static string Of(Equation equation, string quantity) => quantity switch
    {
        _ when equation.PrimitiveNames.Contains(quantity) => equation.PrimitiveLabel(quantity),
        SolutionField.Viscosity => "viscosity ε",
        SolutionField.ShockViscosity => "the shock sensor's part of ε",
        SolutionField.Schlieren => "Schlieren",
        _ => quantity,
    };

    public static string Time(Solution solution) => $"t = {Scale.Format(solution.Time)}";
}
