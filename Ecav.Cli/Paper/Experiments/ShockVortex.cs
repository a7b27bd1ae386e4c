using Ecav.IO;

namespace Ecav.Cli.Paper.Experiments;

/// <summary>A vortex keeps its shape through a weak shock.</summary>
internal static class ShockVortex
{
    private const string SetUp =
        "A vortex passes through a Mach 1.1 shock on 2 × 128 × 64 triangles of degree 2, between slip walls and "
        + "periodic in x. The paper gives pictures only. The range of the density is taken at the quadrature points. "
        + "At t = 0 the shock lies on element edges, where the Schlieren picture sees no gradient.";

    /// <summary>In points. Two pictures stand side by side, and their labels must stay legible.</summary>
    private const int Width = 480;

    public static Findings Perform(ExperimentRunner runner)
    {
        var run = runner.Run("", "shock-vortex", []);
        double least = run.AtEnd(solution => Densities(solution).Min());
        double greatest = run.AtEnd(solution => Densities(solution).Max());
        Check[] checks =
        [
            new("steps", run.Steps, null, Tolerance.Percent(3, 510), "0"),
            new("least density at t = 0.7", least, null, Tolerance.Within(0.002, 0.968), "0.0000"),
            new("greatest density at t = 0.7", greatest, null, Tolerance.Within(0.002, 1.249), "0.0000"),
        ];
        return new Findings(SetUp, checks, [.. Pictures(run.Outputs)]);
    }

    private static double[] Densities(Solution solution)
    {
        var block = solution.Discretisation.Blocks.Single();
        double[] states = solution.Sample(block, block.Element.VolumePoints, false).States;
        return PrimitiveStates.Column(states, solution.Discretisation.Equation.Variables.Count, 0);
    }

    private static IEnumerable<Exhibit> Pictures(IReadOnlyList<Solution> solutions)
    {
        FieldPicture[] densities = [.. solutions.Select(solution => SolutionField.Picture(solution, "rho", Width))];
        var range = Scale.Range(densities.SelectMany(picture => new[] { picture.Range.Low, picture.Range.High }));
        foreach (var (i, solution) in solutions.Index())
        {
            string time = QuantityLabel.Time(solution);
            yield return Exhibit.Of(
                $"density_{i}", $"Density at {time}, on one scale for all times.", densities[i] with { Range = range });
            yield return Exhibit.Of(
                $"schlieren_{i}", $"Schlieren at {time}: exp(−10 g), with g = |∇ρ| scaled to [0, 1].",
                SolutionField.Picture(solution, SolutionField.Schlieren, Width));
        }
    }
}
