using static System.FormattableString;

namespace Ecav.IO.Checkpoints;

/// <summary>
/// What tells one problem from another, taken from the problem itself and not from the text that described it.
/// Whatever changes how it is computed makes existing checkpoints foreign.
/// </summary>
/// <param name="Settings">Choices, by their keys in a case file where they have one.</param>
/// <param name="Hashes">The parts that are too large to store, by their names in messages.</param>
/// <param name="Sums">The parts that are functions, by their names in messages.</param>
/// <param name="Members">All that the equation computes. Null in the checkpoints of release 0.1.0.</param>
internal sealed record Identity(
    OrderedDictionary<string, string> Settings,
    OrderedDictionary<string, string> Hashes,
    OrderedDictionary<string, SampleSum> Sums,
    OrderedDictionary<string, SampleSum>? Members = null)
{
    internal bool LimitsPositivityAlone => Settings.GetValueOrDefault("scheme.limiter") == "positivity";

    /// <summary>All that does not depend on how far the run has come.</summary>
    public static Identity Of(
        Discretisation discretisation, Func<double[], double, double[]> initial, TimeStepping stepping,
        Digest? digest = null)
    {
        var (equation, prints) = (discretisation.Equation, new Fingerprints(digest ?? Digest.Current));
        double[][] states = Fingerprints.FewStates(discretisation, initial);
        return new(
            SettingsOf(discretisation, stepping),
            new()
            {
                ["mesh"] = prints.OfCells(discretisation.Mesh),
                ["periodicity"] = prints.OfNeighbours(discretisation.Mesh),
                ["choice of boundary conditions"] = prints.OfBoundaryKinds(discretisation),
            },
            new()
            {
                ["initial state"] = prints.OfInitialState(discretisation, initial),
                ["source"] = prints.OfSource(discretisation, initial),
                ["table of fields"] = prints.OfFields(discretisation),
                ["equation's flux"] = EquationSamples.OfFlux(equation, states),
            },
            EquationSamples.OfMembers(equation, discretisation.Scheme.Flux, states));
    }

    /// <summary>This with the boundary states from 0 up to a time.</summary>
    public Identity UpTo(double time, Discretisation discretisation, Digest? digest = null)
    {
        SampleSum states = new Fingerprints(digest ?? Digest.Current).OfBoundaryStates(discretisation, time);
        return this with { Sums = new(Sums) { ["boundary state"] = states } };
    }

    /// <summary>The first difference in words, or null. What the saved one does not mention is not compared.</summary>
    public string? DifferenceFrom(Identity saved)
    {
        var settings =
            from entry in saved.Settings
            let own = Settings.GetValueOrDefault(entry.Key, "not set")
            where own != entry.Value
            select $"{entry.Key} is {entry.Value} in it, and {own} now";
        var parts = saved.Hashes.Where(entry => Hashes.GetValueOrDefault(entry.Key) != entry.Value)
            .Select(entry => entry.Key)
            .Concat(Differing(saved.Sums, Sums))
            .Concat(Differing(saved.Members ?? [], Members ?? []));
        return settings.Concat(parts.Select(name => $"the {name} differs")).FirstOrDefault();
    }

    private static IEnumerable<string> Differing(
        OrderedDictionary<string, SampleSum> saved, OrderedDictionary<string, SampleSum> own) =>
        saved.Where(entry => !entry.Value.Matches(own.GetValueOrDefault(entry.Key))).Select(entry => entry.Key);

    private static OrderedDictionary<string, string> SettingsOf(Discretisation discretisation, TimeStepping stepping)
    {
        static string Word(object? value) => Invariant($"{value ?? "not set"}").ToLowerInvariant();

        var (equation, scheme) = (discretisation.Equation, discretisation.Scheme);
        OrderedDictionary<string, string> settings = new()
        {
            ["equation.name"] = Word(equation.Name),
            ["equation.variables"] = string.Join(' ', equation.Variables),
            ["mesh.elements"] = Word(discretisation.Mesh.WholeElementCount),
            ["scheme.degree"] = Word(scheme.Degree),
            ["scheme.formulation"] = Word(scheme.Formulation),
            ["scheme.flux"] = Word(scheme.Flux.Name),
            ["scheme.viscosity"] = Word(scheme.Viscosity),
            ["scheme.gradient"] = Word(scheme.Gradient),
            ["scheme.limiter"] = Word(scheme.Limiter),
            ["scheme.regulariser"] = Word(scheme.Regulariser),
            ["scheme.viscous_boundary"] = Word(scheme.ViscousBoundary),
            ["scheme.ldg_direction"] = $"[{string.Join(", ", scheme.LdgDirection.Select(x => Word(x)))}]",
            ["time.method"] = Word(stepping.Method),
            ["time.dt"] = Word(stepping.FixedStep),
            ["time.cfl"] = Word(stepping.Cfl),
            ["time.abstol"] = Word(stepping.AbsoluteTolerance),
            ["time.reltol"] = Word(stepping.RelativeTolerance),
        };
        foreach (var (name, value) in equation.Parameters) settings.TryAdd($"equation.{name}", Word(value));

        return settings;
    }
}
