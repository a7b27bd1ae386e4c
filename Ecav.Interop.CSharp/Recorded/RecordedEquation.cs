namespace Ecav.Recorded;

/// <summary>An equation whose members play back the formulas of a definition.</summary>
internal sealed class RecordedEquation(Definition definition, Real[] parameters, Real[] fields)
    : ConservationLaw(definition.Name, definition.Dimension, definition.Variables)
{
    public override IReadOnlyList<string> PrimitiveNames => definition.Primitives;

    public override Vec FieldTerms =>
        Of(Member.FieldTerms).Any() ? [.. Each(Member.FieldTerms).Select(term => term.Values[0])] : base.FieldTerms;

    protected override IEnumerable<(string, double)> Constants =>
        definition.Parameters.Select((parameter, i) => (parameter.Name, parameters[i].Value));

    protected override IEnumerable<(string, Real)> FieldValues =>
        definition.Fields.Select((known, i) => (known.Name, fields[i]));

    protected override IEnumerable<(string, int[])> Vectors => definition.Vectors;

    protected override IEnumerable<(string, double)> Defaults => definition.Defaults;

    protected override EntropyClaim? ClaimOfSource => definition.SourceClaim;

    protected override IEnumerable<(string, Func<Vec, Vec, Vec, Vec>)> StableFluxes => Of(Member.RiemannSolvers)
        .Select(entry => (entry.Name, new Func<Vec, Vec, Vec, Vec>((left, right, n) => Play(entry, left, right, n))));

    public override Equation WithFields(Vec values) => new RecordedEquation(definition, parameters, [.. values]);

    public override Vec Flux(Vec u, Vec n) => Call(Member.Flux, u, n)!;

    public override Real Entropy(Vec u) => Call(Member.Entropy, u)![0];

    public override Real EntropyFlux(Vec u, Vec n) => Call(Member.EntropyFlux, u, n)![0];

    public override Real WaveSpeed(Vec u, Vec n) => Call(Member.WaveSpeed, u, n)![0];

    public override Vec EntropyVariables(Vec u) => Call(Member.EntropyVariables, u) ?? base.EntropyVariables(u);

    public override Vec ConservedVariables(Vec v) => Call(Member.ConservedVariables, v) ?? base.ConservedVariables(v);

    public override Real Potential(Vec u, Vec n) => Call(Member.Potential, u, n)?[0] ?? base.Potential(u, n);

    public override Vec DuDv(Vec u, Vec w) => Call(Member.DuDv, u, w) ?? base.DuDv(u, w);

    public override Real EntropyScale(Vec u) => Call(Member.EntropyScale, u)?[0] ?? base.EntropyScale(u);

    public override Real ShockIndicator(Vec u) => Call(Member.ShockIndicator, u)?[0] ?? base.ShockIndicator(u);

    public override Real Diffusivity(Vec u) => Call(Member.Diffusivity, u)?[0] ?? base.Diffusivity(u);

    public override Vec ToPrimitive(Vec u) => Call(Member.ToPrimitive, u) ?? u;

    public override Vec FromPrimitive(Vec primitive) => Call(Member.FromPrimitive, primitive) ?? primitive;

    public override string PrimitiveLabel(string name) =>
        Array.Find(definition.Labels, label => label.Name == name).Label ?? name;

    protected override Vec? NonConservativeProduct(Vec u, Vec change, Vec n) => Call(Member.Product, u, change, n);

    protected override Vec[]? DiffusiveFlux(Vec u, Vec[] gradient) => Of(Member.Diffusion).FirstOrDefault() is { } entry
        ? [.. Axes.all(Dimension).Select(axis => Play(entry, [u, .. gradient, axis]))]
        : null;

    protected override Vec? SourceTerm(Vec u, Vec x, Real t) => Call(Member.Source, u, x, [t]);

    protected override Vec? Reflection(Vec u, Vec n) => Call(Member.Reflect, u, n);

    protected override Real? PressureOnWall(Vec u) => Call(Member.WallPressure, u)?[0];

    protected override Vec? EntropyConservativeFlux(Vec left, Vec right, Vec n) =>
        Call(Member.ConservativeFlux, left, right, n);

    protected override IEnumerable<(string, Real)> PositiveQuantities(Vec u) =>
        Each(Member.Positive, u).Select(quantity => (quantity.Name, quantity.Values[0]));

    protected override IEnumerable<(string, Vec)> Equilibria(Vec u, Vec x) => Each(Member.SteadyStates, u, x);

    private IEnumerable<Entry> Of(Member member) => definition.Formulas.Where(entry => entry.Key == member.Key);

    private Vec Play(Entry entry, params Vec[] arguments) =>
        entry.Tape.Replay([.. arguments.SelectMany(argument => argument), .. parameters, .. fields]);

    private Vec? Call(Member member, params Vec[] arguments) =>
        Of(member).FirstOrDefault() is { } entry ? Play(entry, arguments) : null;

    private IEnumerable<(string Name, Vec Values)> Each(Member member, params Vec[] arguments) =>
        Of(member).Select(entry => (entry.Name, Play(entry, arguments)));
}
