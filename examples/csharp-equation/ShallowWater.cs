using Ecav;

namespace CSharpEquation;

/// <summary>The state is the depth h and the discharge hq, and the entropy is the energy.</summary>
internal class ShallowWater(double g) : ConservationLaw("shallow water", 2, "h", "hu", "hv")
{
    public override IReadOnlyList<string> PrimitiveNames => ["h", "u", "v"];

    protected override IEnumerable<(string, double)> Constants => [("g", g)];

    protected override IEnumerable<(string, int[])> Vectors => [("velocity", [1, 2])];

    protected override IEnumerable<(string, Func<Vec, Vec, Vec, Vec>)> StableFluxes => [("Rusanov", Rusanov)];

    public override Vec Flux(Vec u, Vec n) => [Vec.Dot(u[1..], n), .. Speed(u, n) * u[1..] + Pressure(u) * n];

    public override Real Entropy(Vec u) => 0.5 * Vec.Dot(u[1..], Velocity(u)) + Pressure(u);

    public override Real EntropyFlux(Vec u, Vec n) => Speed(u, n) * (Entropy(u) + Pressure(u));

    public override Vec EntropyVariables(Vec u) => [g * u[0] - 0.5 * Vec.Dot(Velocity(u), Velocity(u)), .. Velocity(u)];

    public override Vec ConservedVariables(Vec v) =>
        FromPrimitive([(v[0] + 0.5 * Vec.Dot(v[1..], v[1..])) / g, .. v[1..]]);

    public override Real Potential(Vec u, Vec n) => Pressure(u) * Speed(u, n);

    public override Real WaveSpeed(Vec u, Vec n) => Real.Abs(Speed(u, n)) + Real.Sqrt(g * u[0]);

    public override Vec ToPrimitive(Vec u) => [u[0], .. Velocity(u)];

    public override Vec FromPrimitive(Vec primitive) => [primitive[0], .. primitive[0] * primitive[1..]];

    protected override IEnumerable<(string, Real)> PositiveQuantities(Vec u) => [("depth", u[0])];

    protected override Vec Reflection(Vec u, Vec n) => [u[0], .. u[1..] - 2 * Vec.Dot(u[1..], n) * n];

    protected override Real? PressureOnWall(Vec u) => Pressure(u);

    /// <summary>Fjordholm, Mishra and Tadmor (2011).</summary>
    protected override Vec EntropyConservativeFlux(Vec left, Vec right, Vec n)
    {
        Vec velocity = 0.5 * (Velocity(left) + Velocity(right));
        Real mass = 0.5 * (left[0] + right[0]) * Vec.Dot(velocity, n);
        return [mass, .. mass * velocity + 0.5 * (Pressure(left) + Pressure(right)) * n];
    }

    private static Vec Velocity(Vec u) => u[1..] / u[0];

    private static Real Speed(Vec u, Vec n) => Vec.Dot(Velocity(u), n);

    private Real Pressure(Vec u) => 0.5 * g * u[0] * u[0];

    private Vec Rusanov(Vec left, Vec right, Vec n)
    {
        (Real a, Real b) = (WaveSpeed(left, n), WaveSpeed(right, n));
        return EntropyConservativeFlux(left, right, n) - 0.5 * Real.Select(a > b, a, b) * (right - left);
    }
}
