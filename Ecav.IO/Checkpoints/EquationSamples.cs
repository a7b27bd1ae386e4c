using Microsoft.FSharp.Core;

namespace Ecav.IO.Checkpoints;

/// <summary>What an equation computes at a few states. It tells apart two equations of the same name.</summary>
internal static class EquationSamples
{
    /// <summary>The entropy's members magnify the last bits of a state, by up to the Mach number squared.</summary>
    private const double Slack = 1e3;

    private static readonly double[] Oblique = [0.6, 0.48, 0.64];

    public static SampleSum OfFlux(Equation equation, double[][] states) => SampleSum.Of(
        equation.Variables.Count, states.Select(state => equation.Flux(state, Oblique[..equation.Dimension])));

    /// <summary>Each member by its name in messages, after those that it may be built from.</summary>
    public static OrderedDictionary<string, SampleSum> OfMembers(Equation e, InterfaceFlux flux, double[][] states)
    {
        double[] direction = Oblique[..e.Dimension];
        var n = Vec.Of([.. direction.Select(x => x / Math.Sqrt(direction.Sum(y => y * y)))]);

        // A run often starts at rest, where most terms vanish. A short step along the flux sets the state moving.
        Vec Stirred(Vec u) => u + 0.25 * e.Flux(u, n) / e.WaveSpeed(u, n);

        (string Name, Func<Vec, IEnumerable<Real>> Values)[] members =
        [
            ("wave speed", u => [e.WaveSpeed(u, n)]),
            ("flux", u => e.Flux(u, n)),
            ("entropy", u => [e.Entropy(u)]),
            ("entropy flux", u => [e.EntropyFlux(u, n)]),
            ("map to entropy variables", e.EntropyVariables),
            ("map from entropy variables", u => e.ConservedVariables(e.EntropyVariables(u))),
            ("entropy potential", u => [e.Potential(u, n)]),
            ("du/dv", u => e.DuDv(u, e.EntropyVariables(u))),
            ("entropy scale", u => [e.EntropyScale(u)]),
            ("mirror image at walls", u => e.Reflect(u, n)?.Value ?? Enumerable.Empty<Real>()),
            ("pressure on walls", u => OptionModule.ToArray(e.WallPressure(u))),
            ("list of positive quantities", u => e.Positive(u).Select(quantity => quantity.Item2)),
            ("shock indicator", u => [e.ShockIndicator(u)]),
            ("map to primitive variables", e.ToPrimitive),
            ("map from primitive variables", u => e.FromPrimitive(e.ToPrimitive(u))),
            ("product", u =>
                e.Product(u, [.. Stirred(u), .. e.FieldTerms.Select((_, k) => new Real(k + 1))], n)?.Value ?? []),
            ("diffusion", u => e.Diffusion(u, [.. Enumerable.Repeat(Stirred(u), e.Dimension)])?.Value[0] ?? []),
            ("interface flux", u => flux.Evaluate(u, Stirred(u), n)),
        ];
        double[][] samples = [.. states, .. states.Select(state => Stirred(Vec.Of(state)).ToArray())];
        return new(members.Select(member =>
            KeyValuePair.Create($"equation's {member.Name}", Sum(e.Variables.Count, member.Values, samples))));
    }

    /// <summary>Round-off goes with the terms and not with the value: an entropy may be zero throughout.</summary>
    private static SampleSum Sum(int width, Func<Vec, IEnumerable<Real>> member, double[][] states)
    {
        PointFunction values, sizes;
        try
        {
            var formula = FuncConvert.FromFunc((Vec u) => new Vec(member(u)));
            values = new(width, formula);
            sizes = new(width, FuncConvert.FromFunc((Vec u) => Slack * Magnitude.ofFormulas(formula, u)));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A user may leave out a member that the run never calls.
            return new([], []);
        }

        return new(
            SampleSum.Of(values.OutputCount, states.Select(values.At)).Weighted,
            SampleSum.Of(values.OutputCount, states.Select(sizes.At)).Absolute);
    }
}
