using System.CommandLine;
using Ecav.Cli.Convergence;
using Ecav.Cli.Display;
using Ecav.IO;
using Ecav.IO.Cases;
using Ecav.IO.Output;

namespace Ecav.Cli;

/// <summary><c>ecav converge</c>: runs a case on several meshes and degrees, and tabulates errors and orders.</summary>
internal static class ConvergeCommand
{
    // The case's reader knows the limit of each element, and names it.
    private const int MaxDegree = 99;
    private const int MaxHalvings = 20;

    public static Command Create(Terminal terminal)
    {
        var command = new Command("converge", "Tabulate the errors and orders of a case that has an exact solution.");
        var options = new CaseOptions(command);
        var cells = Flags.Counts(
            "--cells", "K...", SizeLimits.MaxElements,
            "Cells along x, as in --cells 8 16 32. Other axes keep their proportion. Default: the case's mesh.");
        var degrees = Flags.Counts("--degrees", "N...", MaxDegree, "As in --degrees 1 2 3. Default: the case's.");
        var halvings = Flags.Counts(
            "--halvings", "H...", MaxHalvings,
            "After the case's mesh, run it with all cells halved so often, as in --halvings 1 2. It suits mesh files.");
        command.Add(cells);
        command.Add(halvings);
        command.Add(degrees);
        command.SetAction(parsed =>
        {
            var original = options.Load(parsed);
            if (original.Exact is null)
            {
                throw new InputException(
                    options.File(parsed), null, "there is no [exact] table to measure the error against. Add one.");
            }

            var variants = Variants(original, Given(degrees), Given(cells), Given(halvings));
            int[] Given(Option<int[]> flag) => parsed.GetValue(flag) ?? [];

            // The last run may be hours away, so every one is checked now. Keeping them would keep their meshes.
            foreach (var variant in variants) Load(options, parsed, variant);
            var cases = variants.Select(variant => Load(options, parsed, variant));
            return (int)Run(cases, options.Folder(parsed, original), options.Threads(parsed), terminal);
        });
        return command;
    }

    private static List<Change[]> Variants(Case original, int[] degrees, int[] cells, int[] halvings)
    {
        if (cells.Length > 0 && halvings.Length > 0)
        {
            throw new InputException("--halvings", null, "give either this or --cells.");
        }

        Change[] Halved(int times) => [new($"--halvings {times}", $"mesh.halvings={original.Halvings + times}")];

        Change[][] schemes = [.. degrees.Select(n => new[] { new Change($"--degrees {n}", $"scheme.degree={n}") })];
        Change[][] meshes = halvings.Length > 0
            ? [[], .. halvings.Select(Halved)]
            : [.. cells.Select(count => new[] { Refinement(original, count) })];
        return
        [
            .. from scheme in schemes.DefaultIfEmpty([])
               from mesh in meshes.DefaultIfEmpty([])
               select scheme.Concat(mesh).ToArray(),
        ];
    }

    private static Change Refinement(Case original, int count)
    {
        string flag = $"--cells {count}";
        var box = original.Cells ?? throw new InputException(
            flag, null, "the case's mesh comes from a file. Refine it with --halvings 1 2 instead.");

        // A mesh of another shape would spoil the order.
        if (box.Any(cells => (long)cells * count % box[0] != 0))
        {
            long unit = box[0] / MathNet.Numerics.Euclid.GreatestCommonDivisor([.. box.Select(cells => (long)cells)]);
            throw new InputException(
                flag, null, $"to keep the proportions of {string.Join(" by ", box)} cells, use a multiple of {unit}.");
        }

        return new Change(flag, $"mesh.cells=[{string.Join(", ", box.Select(n => (long)n * count / box[0]))}]");
    }

    private static Case Load(CaseOptions options, ParseResult parsed, Change[] changes)
    {
        try
        {
            return options.Load(parsed, ["output.times=[]", .. changes.Select(change => change.Setting)]);
        }
        catch (InputException error)
            when (Array.Find(changes, change => error.File == $"--set {change.Setting}") is { } culprit)
        {
            throw new InputException(culprit.Flag, null, error.Cause);
        }
    }

    private static ExitCode Run(IEnumerable<Case> cases, string folder, int threads, Terminal terminal)
    {
        var table = new ConvergenceTable();
        string csv = Path.Combine(folder, "convergence.csv"), picture = Path.Combine(folder, "convergence.png");
        OutputFolder.Open(folder, () =>
        {
            table.Table.WriteCsv(csv);
            HeldFile.Delete(picture);
        });

        using var interruption = new Interruption();
        var series = new RunSeries(terminal, threads, interruption.Token);
        var outcome = ExitCode.Success;
        Print(ConvergenceTable.Headings);
        foreach (var problem in cases)
        {
            var result = series.Run(problem);
            var row = table.Add(result);
            Print(row.Entries.Select(entry => entry.Shown));
            table.Table.WriteCsv(csv);
            AtomicFile.Write(picture, table.Chart().ToPng());
            if (result.Failure is null) continue;

            terminal.ReportError($"degree {row.Degree} on {row.Cells} cells: {result.Failure}");
            outcome = ExitCode.RunFailed;
        }

        terminal.Output.WriteLine($"The table and its plot are in {folder}");
        return outcome;

        void Print(IEnumerable<string> fields) =>
            terminal.Output.WriteLine(string.Concat(fields.Select(field => field.PadLeft(11))));
    }

    /// <summary>An override, and the flag to blame if the case refuses it.</summary>
    private sealed record Change(string Flag, string Setting);
}
