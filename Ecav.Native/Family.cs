using Ecav.Recorded;

namespace Ecav.Native;

/// <summary>An equation that the library holds, for any values of its parameters.</summary>
/// <param name="Name">What ecav_host_create calls it.</param>
/// <param name="Dimension">1, 2 or 3.</param>
/// <param name="Parameters">With their defaults. NaN means that there is none.</param>
/// <param name="Make">The equation for some values, which may be unknowns.</param>
internal sealed record Family(
    string Name, int Dimension, (string Name, double Value)[] Parameters, Func<Real[], Equation> Make)
{
    private static readonly (string, double) Air = ("gamma", 1.4);

    public static IEnumerable<Family> BuiltIn => Enumerable.Range(1, 3).SelectMany(d => new Family[]
    {
        new("burgers", d, [], _ => new Burgers(d)),
        new("euler", d, [Air], p => Gas(d, p[0])),
        new("euler-gravity", d, [Air, .. "xyz"[..d].Select(axis => ($"gravity_{axis}", 0.0))],
            p => new Gravity(Gas(d, p[0]), new Vec(p[1..]))),
        new("navier-stokes", d, [Air, ("prandtl", 0.72), ("mu", double.NaN)], p =>
            p[0].Symbol is not null ? new NavierStokes(d, p[0], p[1], Real.One, _ => p[2])
            : p[2].Value >= 0 ? new NavierStokes(d, p[0].Value, p[1].Value, 1.0, _ => p[2])
            : throw new ArgumentException("navier-stokes needs a mu that is not negative.")),
        new("mhd", d, [("gamma", 5.0 / 3), ("cleaning_speed", double.NaN)],
            p => p[0].Symbol is null ? new Mhd(d, p[0].Value, p[1].Value) : new Mhd(d, p[0], p[1])),
        new("shallow-water", d, [("g", 9.81)],
            p => p[0].Symbol is null ? new ShallowWater(d, p[0].Value) : ShallowWater.Of(d, p[0])),
    }).Where(family => family is not { Name: "shallow-water", Dimension: 3 });

    public static Family Of(Definition file) => new(file.Name, file.Dimension, file.Parameters, file.With);

    public Real[] Unknowns() => [.. Parameters.Select(_ => Real.Unknown())];

    /// <summary>
    /// The name under which the generator files a loop and the library looks it up. With the ports in it, a loop whose
    /// sizes follow the element cannot get another size's code.
    /// </summary>
    public string KeyOf(Loop loop) => $"{Name} {Dimension}: {loop.Key}";

    private static Euler Gas(int dimension, Real gamma) =>
        gamma.Symbol is null ? new Euler(dimension, gamma.Value) : new Euler(dimension, gamma);
}
