namespace Ecav.Native;

/// <summary>What an ecav_host stands for. C names elements by number.</summary>
internal sealed class Description
{
    private static readonly Family[] Families = [.. Family.BuiltIn, .. UserEquations.All.Select(Family.Of)];

    private readonly Family _family;
    private readonly double[] _parameters;

    public Description(string name, int dimension, params (string Name, double Value)[] given)
    {
        _family = Find(name, dimension);
        string[] names = [.. _family.Parameters.Select(parameter => parameter.Name)];
        _parameters = [.. _family.Parameters.Select(parameter => parameter.Value)];
        foreach ((string key, double value) in given)
        {
            _parameters[Array.IndexOf(names, key) is int i and >= 0 ? i : throw new ArgumentException(
                $"{name} has no parameter \"{key}\". It has: {string.Join(", ", names)}.")] = value;
        }

        // A built-in equation has its own words for a value that is missing or out of range.
        Equation equation = _family.Make([.. _parameters.Select(value => new Real(value))]);
        if (Array.FindIndex(_parameters, value => !double.IsFinite(value)) is int lacking and >= 0)
        {
            throw new ArgumentException($"{name} needs a finite value for the parameter {names[lacking]}.");
        }

        Host = new(new Placed(equation, x => FieldsAt?.Invoke(x) ?? equation.FieldsAt(x)));
    }

    public HostDiscretisation Host { get; }

    /// <summary>Null leaves the fields at their defaults.</summary>
    public Func<double[], double[]>? FieldsAt { get; set; }

    public List<HostElement> Elements { get; } = [];

    public Plugin NewPlugin(PluginOptions? options) =>
        new(Host, options, CompiledLoops.For(_family, _parameters), _family.Make(_family.Unknowns()));

    public HostElement Element(int number) =>
        Elements.ElementAtOrDefault(number) ?? throw new ArgumentException($"Element {number} has not been added.");

    public void Check()
    {
        if (Host.Check() is [_, ..] findings)
        {
            throw new RefusalException(Status.BadDescription, string.Join('\n', findings));
        }
    }

    private static Family Find(string name, int dimension) => dimension is < 1 or > 3
        ? throw new ArgumentException($"dimension is 1, 2 or 3, not {dimension}.")
        : Array.Find(Families, family => (family.Name, family.Dimension) == (name, dimension))
            ?? throw new ArgumentException($"The library has no equation \"{name}\" in {dimension}D. It has: "
                + string.Join(", ", Families.Where(family => family.Dimension == dimension).Select(f => f.Name))
                + ". ECAV_EQUATIONS adds files when it is built.");
}
