using MathNet.Numerics.Statistics;
using static Ecav.Benchmarks.Problems;

namespace Ecav.Benchmarks;

/// <summary>The ratios that Ecav is held to. Both sides of each take turns, so that both meet the same noise.</summary>
internal static class Table
{
    private const int Turns = 21;

    public static void Print(IEnumerable<Row> rows, string only)
    {
        int lanes = Kernels.Kernel.WidestLanes;
        Console.WriteLine($"{lanes} lanes. Times are in ns per node, and the spread runs between the quartiles.\n");
        Console.WriteLine("| Work | ns | Against | ns | Ratio | Spread | At most |\n|---|---|---|---|---|---|---|");
        foreach (Row row in rows.Where(row => row.Mentions(only)))
        {
            try
            {
                Print(row);
            }
            catch (UnavailableException error)
            {
                Console.WriteLine($"| {row.Name} | | {row.Against} | | skipped | | {row.Target} |");
                Console.Error.WriteLine(error.Message);
            }
        }
    }

    private static void Print(Row row)
    {
        using IWork theirs = row.Theirs(), ours = row.Ours();
        (double Ours, double Theirs)[] times =
            [.. Enumerable.Range(0, Turns + 2).Select(_ => (ours.Time(), theirs.Time())).Skip(2)];
        double[] ratios = [.. times.Select(pair => pair.Ours / pair.Theirs)];
        Console.WriteLine(
            $"| {row.Name} | {times.Select(t => t.Ours).Median():F1} | {row.Against} "
            + $"| {times.Select(t => t.Theirs).Median():F1} "
            + $"| {ratios.Median():F2} | {ratios.LowerQuartile():F2} to {ratios.UpperQuartile():F2} | {row.Target} |");
    }

    public static IEnumerable<Row> Rows()
    {
        IWork Ours(Shape shape, int cells, Viscosity viscosity = Viscosity.Ecav) =>
            RightHandSide(On(Box(shape, cells), viscosity));

        foreach ((string name, Shape shape, int cells) in
            new[] { ("quads, 128²", Shape.Quad, 128), ("hexes, 16³", Shape.Hex, 16) })
        {
            IWork Lobatto() => new Peer("lobatto", shape, cells);
            IWork Gauss() => new Peer("gauss", shape, cells);

            yield return new($"ECAV, nodal {name}", "step-67, Lobatto", 1.1, () => Ours(shape, cells), Lobatto);
            yield return new($"No viscosity, nodal {name}", "step-67, Lobatto", shape == Shape.Quad ? 1 : null,
                () => Ours(shape, cells, Viscosity.None), Lobatto);
            yield return new($"The defaults, {name}", "step-67", null, () => WithDefaults(Box(shape, cells)), Gauss);
            yield return new($"The shock sensor, {name}", "the limiter alone", null,
                () => WithDefaults(Box(shape, cells)), () => WithDefaults(Box(shape, cells), Limiter.Positivity));
            yield return new($"ECAV, nodal {name}", "step-67", 1.25, () => Ours(shape, cells), Gauss);

            IWork Stage(string variant, string work = "stage", bool scalar = false) =>
                new Peer(variant, shape, cells, work, scalar);
            yield return new($"A stage of step-67 with ECAV, {name}", "without", 2,
                () => Stage("ecav"), () => Stage("gauss"));
            yield return new($"A stage with the limiter too, {name}", "without", null,
                () => Stage("ecav", "limited"), () => Stage("gauss"));
            yield return new($"A stage of scalar step-67 with ECAV, {name}", "without", 2,
                () => Stage("ecav", scalar: true), () => Stage("gauss", scalar: true));
        }

        foreach ((Shape shape, Formulation formulation, int cells) in new[]
        {
            (Shape.Quad, Formulation.Nodal, 128), (Shape.Hex, Formulation.Nodal, 16),
            (Shape.Quad, Formulation.Modal, 128), (Shape.Triangle, Formulation.Modal, 64),
        })
        {
            var euler = new Euler(Shapes.dimension(shape));
            IWork Of(Equation equation) => RightHandSide(new Discretisation(equation, Box(shape, cells),
                new Scheme(3) { Formulation = formulation, Flux = InterfaceFlux.LocalLaxFriedrichs(equation) }));
            yield return new($"Euler from four members, {formulation} {shape}", "the built-in one",
                formulation == Formulation.Nodal ? 1.2 : 2, () => Of(new FourMembers(euler)), () => Of(euler));
        }

        Discretisation OnHexes(Equation gas) => new(gas, Box(Shape.Hex, 16), new Scheme(3)
        {
            Formulation = Formulation.Nodal,
            Flux = InterfaceFlux.LocalLaxFriedrichs(gas),
            Limiter = Limiter.Positivity,
        });
        yield return new("Navier-Stokes with ECAV, nodal hexes", "Euler with ECAV", 1.4,
            () => RightHandSide(OnHexes(new NavierStokes(3, 1e-3))), () => RightHandSide(OnHexes(new Euler(3))));

        var unstructured = new Lazy<Mesh>(() => ShuffledMesh.Create(64));
        yield return new("Gmsh triangles in random order", "a box of as many", 1.2,
            () => RightHandSide(On(unstructured.Value)),
            () => Ours(Shape.Triangle, (int)Math.Sqrt(unstructured.Value.ElementCount / 2.0)));

        // The plugin does all but the interface flux.
        var noFlux = new InterfaceFlux("none", EntropyClaim.Stable, (left, _, _) => 0.0 * left);
        foreach ((string name, Shape shape, int small, int usual) in
            new[] { ("triangles", Shape.Triangle, 45, 64), ("quads", Shape.Quad, 50, 128) })
        {
            IWork Inside() => RightHandSide(On(Box(shape, usual), flux: noFlux));

            yield return new($"Four million nodes, {name}", "forty thousand", 1.4,
                () => Ours(shape, 10 * small), () => Ours(shape, small));
            yield return new($"A whole step, {name}", "its right-hand sides", 1.25,
                () => Step(On(Box(shape, usual))), () => Ours(shape, usual));
            yield return new($"The plugin from C#, {name}", "the same inside", 1.3,
                () => Hosts.InCSharp(On(Box(shape, usual))), Inside);
            yield return new($"The plugin from C, {name}", "the same inside", 1.3,
                () => NativeHost.Of(On(Box(shape, usual))), Inside);
        }

        foreach (Row row in Sharing.Rows()) yield return row;
    }

    internal sealed record Row(string Name, string Against, double? Target, Func<IWork> Ours, Func<IWork> Theirs)
    {
        public bool Mentions(string text) => $"{Name} {Against}".Contains(text, StringComparison.OrdinalIgnoreCase);
    }
}
