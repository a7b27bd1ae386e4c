namespace Ecav.Benchmarks;

/// <summary>An equation with only the four members that one needs, so that Ecav derives the rest.</summary>
internal sealed class FourMembers(Equation whole)
    : ConservationLaw("four members", whole.Dimension, [.. whole.Variables])
{
    public override Vec Flux(Vec u, Vec n) => whole.Flux(u, n);

    public override Real Entropy(Vec u) => whole.Entropy(u);

    public override Real EntropyFlux(Vec u, Vec n) => whole.EntropyFlux(u, n);

    public override Real WaveSpeed(Vec u, Vec n) => whole.WaveSpeed(u, n);

    public override Vec FromPrimitive(Vec primitive) => whole.FromPrimitive(primitive);
}
