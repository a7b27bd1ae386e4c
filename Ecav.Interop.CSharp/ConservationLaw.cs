using System.Diagnostics.CodeAnalysis;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace Ecav;

/// <summary>
/// An <see cref="Equation"/> to write in C#. Each optional member whose type is F#'s has a plain one in its place.
/// </summary>
/// <param name="name">What messages call it.</param>
/// <param name="dimension">1, 2 or 3.</param>
/// <param name="variables">The names of the conserved variables.</param>
[SuppressMessage("Naming", "CA1725", Justification = "F# gives no names to the arguments that its defaults ignore.")]
public abstract class ConservationLaw(string name, int dimension, params string[] variables)
    : Equation(name, dimension, variables)
{
    /// <inheritdoc/>
    public sealed override FSharpList<Tuple<string, double>> Parameters => Pairs(Constants);

    /// <inheritdoc/>
    public sealed override FSharpList<Tuple<string, FSharpList<int>>> PrimitiveVectors =>
        Pairs(Vectors.Select(vector => (vector.Name, ListModule.OfArray(vector.Components))));

    /// <inheritdoc/>
    public sealed override FSharpList<Tuple<string, Func<Vec, Vec, Vec, Vec>>> RiemannSolvers => Pairs(StableFluxes);

    /// <inheritdoc/>
    public sealed override FSharpList<Tuple<string, Real>> Fields => Pairs(FieldValues);

    /// <inheritdoc/>
    public sealed override FSharpList<Tuple<string, double>> PrimitiveDefaults => Pairs(Defaults);

    /// <inheritdoc/>
    public sealed override FSharpOption<EntropyClaim>? SourceClaim => ClaimOfSource is { } claim ? new(claim) : null;

    /// <summary>What <see cref="Fields"/> gives.</summary>
    protected virtual IEnumerable<(string Name, Real Value)> FieldValues => [];

    /// <summary>What <see cref="PrimitiveDefaults"/> gives.</summary>
    protected virtual IEnumerable<(string Name, double Value)> Defaults => [];

    /// <summary>What <see cref="SourceClaim"/> gives, or null.</summary>
    protected virtual EntropyClaim? ClaimOfSource => null;

    /// <summary>What <see cref="Parameters"/> gives.</summary>
    protected virtual IEnumerable<(string Name, double Value)> Constants => [];

    /// <summary>What <see cref="PrimitiveVectors"/> gives.</summary>
    protected virtual IEnumerable<(string Name, int[] Components)> Vectors => [];

    /// <summary>What <see cref="RiemannSolvers"/> gives.</summary>
    protected virtual IEnumerable<(string Name, Func<Vec, Vec, Vec, Vec> Flux)> StableFluxes => [];

    /// <inheritdoc/>
    public sealed override FSharpList<Tuple<string, Real>> Positive(Vec u) => Pairs(PositiveQuantities(u));

    /// <inheritdoc/>
    public sealed override FSharpOption<Vec>? Reflect(Vec u, Vec n) => Option(Reflection(u, n));

    /// <inheritdoc/>
    public sealed override FSharpOption<Vec>? ConservativeFlux(Vec left, Vec right, Vec n) =>
        Option(EntropyConservativeFlux(left, right, n));

    /// <inheritdoc/>
    public sealed override FSharpOption<Real>? WallPressure(Vec u) => PressureOnWall(u) is Real p ? new(p) : null;

    /// <inheritdoc/>
    public sealed override FSharpOption<Vec>? Product(Vec u, Vec change, Vec n) =>
        Option(NonConservativeProduct(u, change, n));

    /// <inheritdoc/>
    public sealed override FSharpOption<Vec>? Source(Vec u, Vec x, Real t) => Option(SourceTerm(u, x, t));

    /// <inheritdoc/>
    public sealed override FSharpList<Tuple<string, Vec>> SteadyStates(Vec u, Vec x) => Pairs(Equilibria(u, x));

    /// <inheritdoc/>
    public sealed override FSharpOption<Vec[]>? Diffusion(Vec u, Vec[] gradient) =>
        DiffusiveFlux(u, gradient) is { } flux ? new(flux) : null;

    /// <summary>What <see cref="Diffusion"/> gives, or null.</summary>
    protected virtual Vec[]? DiffusiveFlux(Vec u, Vec[] gradient) => null;

    /// <summary>What <see cref="Product"/> gives, or null.</summary>
    protected virtual Vec? NonConservativeProduct(Vec u, Vec change, Vec n) => null;

    /// <summary>What <see cref="Source"/> gives, or null.</summary>
    protected virtual Vec? SourceTerm(Vec u, Vec x, Real t) => null;

    /// <summary>What <see cref="SteadyStates"/> gives.</summary>
    protected virtual IEnumerable<(string Name, Vec State)> Equilibria(Vec u, Vec x) => [];

    /// <summary>What <see cref="Positive"/> gives.</summary>
    protected virtual IEnumerable<(string Name, Real Value)> PositiveQuantities(Vec u) => [];

    /// <summary>What <see cref="Reflect"/> gives, or null.</summary>
    protected virtual Vec? Reflection(Vec u, Vec n) => null;

    /// <summary>What <see cref="ConservativeFlux"/> gives, or null.</summary>
    protected virtual Vec? EntropyConservativeFlux(Vec left, Vec right, Vec n) => null;

    /// <summary>What <see cref="WallPressure"/> gives, or null.</summary>
    protected virtual Real? PressureOnWall(Vec u) => null;

    private static FSharpOption<Vec>? Option(Vec? value) => value is null ? null : new(value);

    private static FSharpList<Tuple<string, T>> Pairs<T>(IEnumerable<(string, T)> pairs) =>
        ListModule.OfSeq(pairs.Select(pair => pair.ToTuple()));
}
