using System.Globalization;
using Ecav.Recorded;
using Microsoft.FSharp.Core;

namespace Ecav.IO.Equations;

/// <summary>Writes the text of an equation file from an equation's members.</summary>
internal sealed class EquationWriter
{
    private readonly Equation equation;
    private readonly ArgumentNames names;
    private readonly OrderedDictionary<string, Real> inputs = [];
    private readonly List<string> lines = [];

    public EquationWriter(Equation original)
    {
        var outline = new Definition(original.Name, original.Dimension, [.. original.Variables])
        {
            Primitives = [.. original.PrimitiveNames],
            Fields = [.. original.Fields.Select(known => (known.Item1, known.Item2.Value))],
        };
        names = new(outline, [.. Enumerable.Range(1, original.FieldTerms.Length).Select(k => $"term{k}")]);
        foreach (string name in names.All.Concat(outline.Primitives)) inputs.TryAdd(name, Real.Unknown());
        equation = original.At([.. outline.Fields.Select(known => inputs[known.Name])]);
    }

    public string Write(IReadOnlyList<(double Low, double High)> states)
    {
        (Member Member, string Name, Vec Values)[] formulas = [.. Formulas()];
        var printer = new FormulaPrinter(
            Tape.Record([.. inputs.Values], [.. formulas.SelectMany(formula => formula.Values)]), inputs.Keys);
        var texts = new Queue<string>(printer.Outputs);
        var entries = formulas.Select(formula => (formula.Member, formula.Name, Text: formula.Member.IsVector
            ? List([.. formula.Values.Select(_ => texts.Dequeue())])
            : Quoted(texts.Dequeue()))).ToArray();

        string[] primitives = names.Definition.Primitives;
        lines.AddRange(equation.Parameters.Select(p => $"# The formulas hold {Quoted(p.Item1)} = {Number(p.Item2)}."));
        lines.AddRange([$"name = {Quoted(equation.Name)}", $"dimension = {equation.Dimension}"]);
        lines.Add($"variables = {List(equation.Variables)}");
        if (HasPrimitives) lines.Add($"primitive_names = {List(primitives)}");
        if (equation.SourceClaim is { } claim) lines.Add($"source_claim = \"{claim.Value}\"".ToLowerInvariant());
        lines.AddRange(entries.Where(entry => !entry.Member.IsTable).Select(e => $"{e.Member.Key} = {e.Text}"));
        foreach (var table in entries.Where(entry => entry.Member.IsTable).GroupBy(entry => entry.Member.Key))
        {
            Table(table.Key, table.Select(entry => (entry.Name, entry.Text)));
        }

        Table("primitive_vectors",
            equation.PrimitiveVectors.Select(v => (v.Item1, List(v.Item2.Select(k => primitives[k])))));
        Table("primitive_labels", primitives.Where(name => equation.PrimitiveLabel(name) != name)
            .Select(name => (name, Quoted(equation.PrimitiveLabel(name)))));
        Table("primitive_defaults", equation.PrimitiveDefaults.Select(entry => (entry.Item1, Number(entry.Item2))));
        Table("fields", names.Definition.Fields.Select(known => (known.Name, Number(known.Value))));
        Table("states",
            primitives.Zip(states, (name, range) => (name, $"[{Number(range.Low)}, {Number(range.High)}]")));
        Table("define", printer.Definitions.Select(definition => (definition.Name, Quoted(definition.Text))));
        return string.Join('\n', lines) + '\n';
    }

    private bool HasPrimitives =>
        !equation.PrimitiveNames.SequenceEqual(equation.Variables) || Overrides("ToPrimitive");

    private static string Number(double x) =>
        x.ToString(Math.Abs(x) < 1e15 ? "R" : "E16", CultureInfo.InvariantCulture);

    private static string List(IEnumerable<string> texts) => $"[{string.Join(", ", texts.Select(Quoted))}]";

    private static string Quoted(string text) => $"\"{string.Concat(text.Select(letter =>
        letter is '"' or '\\' || char.IsControl(letter) ? $"\\u{(int)letter:X4}" : $"{letter}"))}\"";

    private void Table(string key, IEnumerable<(string Name, string Text)> entries)
    {
        static string Key(string name) => name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_') ? name : Quoted(name);
        string[] rows = [.. entries.Select(entry => $"{Key(entry.Name)} = {entry.Text}")];
        if (rows.Length > 0) lines.AddRange(["", $"[{key}]", .. rows]);
    }

    /// <summary>What Ecav derives is left to the reader of the file.</summary>
    private bool Overrides(string method) => equation.GetType().GetMethods()
        .Any(found => found is { IsVirtual: true } && found.Name == method && found.DeclaringType != typeof(Equation));

    private IEnumerable<(Member, string, Vec)> Formulas()
    {
        Vec Of(Argument argument) => [.. names.Of(argument).Select(name => inputs[name])];
        Vec? Own(string method, Func<Vec> values) => Overrides(method) ? values() : null;

        var e = equation;
        var (u, n, x, left, right) =
            (Of(Argument.State), Of(Argument.Normal), Of(Argument.Position), Of(Argument.Left), Of(Argument.Right));
        Vec[] gradient = [.. Of(Argument.Gradient).Chunk(u.Length).Select(slope => new Vec(slope))];
        (Member Member, Vec? Values)[] single =
        [
            (Member.Flux, e.Flux(u, n)),
            (Member.Entropy, [e.Entropy(u)]),
            (Member.EntropyFlux, [e.EntropyFlux(u, n)]),
            (Member.WaveSpeed, [e.WaveSpeed(u, n)]),
            (Member.EntropyVariables, Own(nameof(e.EntropyVariables), () => e.EntropyVariables(u))),
            (Member.ConservedVariables, e.HasInverse ? e.ConservedVariables(Of(Argument.Entropy)) : null),
            (Member.Potential, Own(nameof(e.Potential), () => [e.Potential(u, n)])),
            (Member.DuDv, Own(nameof(e.DuDv), () => e.DuDv(u, Of(Argument.Along)))),
            (Member.EntropyScale, Own(nameof(e.EntropyScale), () => [e.EntropyScale(u)])),
            (Member.Product, e.Product(u, Of(Argument.Change), n)?.Value),
            (Member.Source, e.Source(u, x, inputs["t"])?.Value),
            (Member.Diffusion, e.Diffusion(u, gradient) is { } flux ? Diffusion.combine(n, flux.Value) : null),
            (Member.Diffusivity, e.Diffuses ? Own(nameof(e.Diffusivity), () => [e.Diffusivity(u)]) : null),
            (Member.Reflect, e.Reflect(u, n)?.Value),
            (Member.ShockIndicator, Own(nameof(e.ShockIndicator), () => [e.ShockIndicator(u)])),
            (Member.ConservativeFlux, e.ConservativeFlux(left, right, n)?.Value),
            (Member.WallPressure, e.WallPressure(u) is FSharpOption<Real> pressure ? [pressure.Value] : null),
            (Member.ToPrimitive, HasPrimitives ? e.ToPrimitive(u) : null),
            (Member.FromPrimitive, HasPrimitives ? e.FromPrimitive(Of(Argument.Primitive)) : null),
        ];
        return
        [
            .. single.Where(formula => formula.Values is not null)
                .Select(formula => (formula.Member, "", formula.Values!)),
            .. e.Positive(u).Select(quantity => (Member.Positive, quantity.Item1, Vec.Create([quantity.Item2]))),
            .. e.FieldTerms.Select((term, k) => (Member.FieldTerms, names.FieldTerms[k], Vec.Create([term]))),
            .. e.RiemannSolvers.Select(solver => (Member.RiemannSolvers, solver.Item1, solver.Item2(left, right, n))),
            .. e.SteadyStates(u, x).Select(steady => (Member.SteadyStates, steady.Item1, steady.Item2)),
        ];
    }
}
