using Ecav.IO.Runs;
using static System.FormattableString;

namespace Ecav.IO;

/// <summary>The lines on a mesh's worst cells, and on the one that limits the step.</summary>
internal static class MeshReport
{
    private const int CellsOfAMeasure = 3;

    public static List<string> Lines(Mesh mesh, Simulation simulation)
    {
        List<string> lines = [];
        if (mesh.Dimension > 1)
        {
            CellQuality[] cells = [.. CellQuality.Of(mesh)];
            lines.AddRange(Worst(mesh, "aspect ratio", cells, cell => cell.AspectRatio));
            lines.AddRange(Worst(mesh, "scaled Jacobian", cells, cell => cell.ScaledJacobian));
            lines.AddRange(Worst(mesh, "Jacobian ratio", cells, cell => cell.JacobianRatio));
        }

        if (double.IsFinite(simulation.StableStep))
        {
            var limit = StepLimit.Of(simulation);
            string cause = limit.ByDiffusion ? "diffusion" : "waves";
            lines.Add(RunText.RowOf(
                "stable step", $"{simulation.StableStep:0.00e+00}, set by {cause} in {Named(mesh, limit.Element)}"));
        }

        return lines;
    }

    /// <summary>The cells farthest from 1. Of those that print the same figure only the first is shown.</summary>
    private static IEnumerable<string> Worst(
        Mesh mesh, string label, CellQuality[] cells, Func<CellQuality, double> measure) =>
        Enumerable.Range(0, cells.Length)
            .OrderByDescending(cell => Math.Round(Math.Abs(Math.Log(Math.Max(measure(cells[cell]), 0))), 6))
            .Take(CellsOfAMeasure)
            .Select(cell => (Cell: cell, Figure: Figure(measure(cells[cell]))))
            .DistinctBy(worst => worst.Figure)
            .Where(worst => worst.Figure != "1")
            .Select((worst, i) => RunText.RowOf(i == 0 ? label : "", $"{worst.Figure} in {Named(mesh, worst.Cell)}"));

    private static string Figure(double value) => value < 100 ? Invariant($"{value:G3}") : Invariant($"{value:F0}");

    private static string Named(Mesh mesh, int element)
    {
        int index = mesh.Cells.BlockOfElement(element);
        var block = mesh.Cells.Blocks[index];
        double[] place = block.Place(mesh.Cells.Coordinates, element - mesh.Cells.FirstElement(index));
        double[] centre = block.Mapping.Positions([Shapes.centre(block.Shape)]).Invoke(place);
        double noise = 1e-12 * place.Max(Math.Abs);
        string point = Text.point(Array.ConvertAll(centre, x => Math.Abs(x) < noise ? 0 : x));
        return Invariant($"element {mesh.ElementNumber(element)} at {point}");
    }
}
