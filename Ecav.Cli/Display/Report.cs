using Ecav.Cli.Runs;
using Ecav.IO;
using Ecav.IO.Cases;
using static System.FormattableString;

namespace Ecav.Cli.Display;

/// <summary>The lines before and after a run. They are plain text, so no name is read as markup.</summary>
internal static class Report
{
    public static void Opening(Terminal terminal, Case problem)
    {
        var discretisation = problem.Discretisation;
        var (equation, mesh) = (discretisation.Equation, discretisation.Mesh);
        terminal.Output.WriteLine(
            Invariant($"{problem.Name}: {equation.Name} in {equation.Dimension}D, {mesh.WholeElementCount} elements ")
            + Invariant($"of degree {discretisation.Scheme.Degree}, to t = {problem.EndTime}"));
        if (mesh.Outline.InnerSides is [_, ..] inner)
        {
            terminal.Note($"the flow passes through '{string.Join("', '", inner)}' inside the mesh. "
                + "A side there is a wall only if [boundary] names it.");
        }

        if (mesh.Part is not { } part) return;

        terminal.Output.WriteLine(Invariant($"Cut into {problem.Ranks.Size} parts by {part.Partitioner}."));
        if (!problem.Ranks.AllowsThreads) terminal.Note("MPI grants only MPI_THREAD_SINGLE: each rank has one thread.");
    }

    public static void Sizes(Terminal terminal, Case problem)
    {
        void Row(string label, FormattableString value) => WriteRow(terminal, label, value);

        var (discretisation, mesh) = (problem.Discretisation, problem.Discretisation.Mesh);
        var blocks = discretisation.Blocks.Select(block =>
            Invariant($"{block.Count} of shape {block.Element.Shape}").ToLowerInvariant()
            + (block.Order > 1 ? Invariant($" and order {block.Order}") : ""));
        Row("elements", $"{string.Join(", ", blocks)}");
        Row("nodes", $"{discretisation.NodeCount}, with {discretisation.Length} unknowns");
        Row(mesh.Dimension switch { 1 => "length", 2 => "area", _ => "volume" }, $"{mesh.Volume:G12}");

        // A file's side goes by its name and by its number.
        var sides = mesh.SideNames.Union(mesh.PeriodicSideNames).GroupBy(name => string.Join(' ', mesh.FacesOf(name)));
        foreach (var names in sides)
        {
            string periodic = mesh.SideNames.Contains(names.First()) ? "" : ", periodic";
            string faces = Faces(mesh.FacesOf(names.First()).Length);
            Row("side", $"{string.Join(" or ", names.Select(name => $"'{name}'"))}: {faces}{periodic}");
        }

        if (mesh.UnnamedFaceCount > 0) Row("side", $"without a name: {Faces(mesh.UnnamedFaceCount)}");
        double megabytes = Math.Ceiling(problem.MemoryNeeded / 1e6);
        Row("memory", $"about {megabytes} MB of this machine's {SizeLimits.AvailableBytes / 1e6:F0} MB");

        static string Faces(int count) => count == 1 ? "1 face" : Invariant($"{count} faces");
    }

    public static void Closing(Terminal terminal, RunRecord record, string folder)
    {
        void Row(string label, FormattableString value) => WriteRow(terminal, label, value);

        string outcome = record.Failure is null ? "Finished" : "Stopped";
        double time = record.Statistics?.Time ?? 0;
        terminal.Output.WriteLine(Invariant($"{outcome} at t = {time:G6} after {record.WallSeconds:F1} s"));
        if (record.Statistics is { } run)
        {
            Row("steps", $"{run.StepsAccepted} accepted, {run.StepsRejected} rejected");
            if (record.Case.Discretisation.Scheme.Limiter != Limiter.None)
            {
                long elements = record.Case.Discretisation.Mesh.WholeElementCount;
                double share = 100.0 * run.LimiterActions / run.RhsEvaluations / elements;
                Row("limiter", $"acted {run.LimiterActions} times, on {share:0.###}% of the elements in a stage");
            }

            Row("entropy change", $"{run.EntropyFinal - run.EntropyInitial:0.000e+00}");
            Row("largest viscosity", $"{run.MaxViscosity:0.000e+00}");
            foreach (var (i, name) in record.Case.Discretisation.Equation.PositiveNames.Index())
            {
                Row($"least {name}", $"{run.Minima[i]:G4}");
            }

            if (record.Error is { } error)
            {
                Row("L2 error", $"{error.Absolute:0.000e+00} absolute, {error.Relative:0.000e+00} relative");
            }

            double nanoseconds = 1e9 * run.RhsSeconds / run.RhsEvaluations / record.Case.Discretisation.WholeNodeCount;
            string threads = run.Threads == 1 ? "thread" : "threads";
            int digits = nanoseconds < 10 ? 3 : 0;
            string ranks = record.Case.Ranks.Size > 1 ? Invariant($"{record.Case.Ranks.Size} ranks of ") : "";
            string workers = Invariant($"{ranks}{run.Threads} {threads} with {run.Lanes} lanes");
            Row("right-hand side", $"{Math.Round(nanoseconds, digits)} ns a node, on {workers}");
        }

        Row("results", $"{folder}");
    }

    private static void WriteRow(Terminal terminal, string label, FormattableString value) =>
        terminal.Output.WriteLine($"  {label,-18}{Invariant(value)}");
}
