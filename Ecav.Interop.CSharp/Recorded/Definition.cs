namespace Ecav.Recorded;

/// <summary>What a member's formula may be a function of, beside the parameters and the fields.</summary>
internal enum Argument { State, Normal, Entropy, Along, Change, Left, Right, Position, Time, Primitive, Gradient }

/// <summary>A member of <see cref="Equation"/> that is a formula, by its key in an equation file.</summary>
/// <param name="Key">The key.</param>
/// <param name="IsVector">Whether it has a value for each variable, and not just one.</param>
/// <param name="IsTable">Whether the key holds any number of such formulas, by name.</param>
/// <param name="Arguments">In the order of its tape's inputs.</param>
internal sealed record Member(string Key, bool IsVector, bool IsTable, params Argument[] Arguments)
{
    public static readonly Member
        Flux = new("flux", true, false, Argument.State, Argument.Normal),
        Entropy = new("entropy", false, false, Argument.State),
        EntropyFlux = new("entropy_flux", false, false, Argument.State, Argument.Normal),
        WaveSpeed = new("wave_speed", false, false, Argument.State, Argument.Normal),
        EntropyVariables = new("entropy_variables", true, false, Argument.State),
        ConservedVariables = new("conserved_variables", true, false, Argument.Entropy),
        Potential = new("potential", false, false, Argument.State, Argument.Normal),
        DuDv = new("du_dv", true, false, Argument.State, Argument.Along),
        EntropyScale = new("entropy_scale", false, false, Argument.State),
        Product = new("product", true, false, Argument.State, Argument.Change, Argument.Normal),
        Source = new("source", true, false, Argument.State, Argument.Position, Argument.Time),
        Diffusion = new("diffusion", true, false, Argument.State, Argument.Gradient, Argument.Normal),
        Diffusivity = new("diffusivity", false, false, Argument.State),
        Reflect = new("reflect", true, false, Argument.State, Argument.Normal),
        ShockIndicator = new("shock_indicator", false, false, Argument.State),
        ConservativeFlux = new("conservative_flux", true, false, Argument.Left, Argument.Right, Argument.Normal),
        WallPressure = new("wall_pressure", false, false, Argument.State),
        ToPrimitive = new("to_primitive", true, false, Argument.State),
        FromPrimitive = new("from_primitive", true, false, Argument.Primitive),
        Positive = new("positive", false, true, Argument.State),
        FieldTerms = new("field_terms", false, true),
        RiemannSolvers = new("riemann_solvers", true, true, Argument.Left, Argument.Right, Argument.Normal),
        SteadyStates = new("steady_states", true, true, Argument.State, Argument.Position);

    public static readonly Member[] Required = [Flux, Entropy, EntropyFlux, WaveSpeed];

    public static readonly Member[] All =
    [
        .. Required, EntropyVariables, ConservedVariables, Potential, DuDv, EntropyScale, Product, Source, Reflect,
        ShockIndicator, ConservativeFlux, WallPressure, ToPrimitive, FromPrimitive, Positive, FieldTerms,
        RiemannSolvers, SteadyStates, Diffusion, Diffusivity,
    ];
}

/// <summary>One formula. Its tape takes the member's arguments, the parameters and the fields.</summary>
/// <param name="Key">That of its member.</param>
/// <param name="Name">Its name in the member's table, or empty.</param>
/// <param name="Tape">The formula.</param>
internal sealed record Entry(string Key, string Name, Tape Tape);

/// <summary>An equation as data.</summary>
internal sealed record Definition(string Name, int Dimension, string[] Variables)
{
    public (string Name, double Value)[] Parameters { get; init; } = [];

    public (string Name, double Value)[] Fields { get; init; } = [];

    public string[] Primitives { get; init; } = Variables;

    public (string Name, int[] Components)[] Vectors { get; init; } = [];

    public (string Name, string Label)[] Labels { get; init; } = [];

    public (string Name, double Value)[] Defaults { get; init; } = [];

    public EntropyClaim? SourceClaim { get; init; }

    public Entry[] Formulas { get; init; } = [];

    /// <summary>The equation with these values of the parameters, which may be unknowns.</summary>
    public Equation With(Real[] parameters) =>
        new RecordedEquation(this, parameters, [.. Fields.Select(field => new Real(field.Value))]);
}
