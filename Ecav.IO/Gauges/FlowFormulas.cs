using Microsoft.FSharp.Core;

namespace Ecav.IO.Gauges;

/// <summary>Formulas in the position, the time, the state and its gradient.</summary>
/// <param name="Tape">It takes x, y, z and t, the conserved variables, and their derivatives along each axis.</param>
/// <param name="NeedsSlopes">Whether it reads those derivatives.</param>
internal sealed record FlowFormulas(Tape Tape, bool NeedsSlopes)
{
    /// <summary>What such formulas may read beside x, y, z and t. The derivatives are named as in dudx.</summary>
    public static string[] Names(Equation equation) =>
    [
        .. equation.PrimitiveNames,
        .. "xyz"[..equation.Dimension].SelectMany(axis => equation.PrimitiveNames.Select(name => $"d{name}d{axis}")),
        .. FlowQuantities.names(equation),
    ];

    /// <summary>From a tape that takes x, y, z, t and then the <see cref="Names"/>.</summary>
    public static FlowFormulas Of(Equation equation, double gasConstant, Tape formulas)
    {
        var toPrimitive = FuncConvert.FromFunc<Vec, Vec>(equation.ToPrimitive);
        Vec place = Vec.Unknown(4), u = Vec.Unknown(equation.Variables.Count);
        Real[] gradient = Vec.Unknown(u.Length * equation.Dimension).Items;
        Vec[] slopes =
            [.. gradient.Chunk(u.Length).Select(slope => Notation.derivative(toPrimitive, u, new Vec(slope)))];
        Real[] values = formulas.Replay([.. place, .. equation.ToPrimitive(u), .. slopes.SelectMany(slope => slope),
            .. FlowQuantities.all(equation, gasConstant, u, slopes).Select(quantity => quantity.Item2)]).Items;
        return new(Tape.Record([.. place, .. u, .. gradient], values),
            Tape.Unknowns(values).Overlaps(gradient.Select(x => x.Symbol)));
    }

    /// <summary>By point and formula.</summary>
    public double[] At(Solution solution, Samples samples)
    {
        int d = solution.Discretisation.Mesh.Dimension, variables = solution.Discretisation.Equation.Variables.Count;
        var function = new PointFunction(Tape);
        double[] input = new double[Tape.InputCount];
        double[] values = new double[samples.Positions.Length / d * function.OutputCount];
        input[3] = solution.Time;
        for (int point = 0; point * d < samples.Positions.Length; point++)
        {
            Array.Copy(samples.Positions, point * d, input, 0, d);
            Array.Copy(samples.States, point * variables, input, 4, variables);
            if (NeedsSlopes) Array.Copy(samples.Gradients, point * variables * d, input, 4 + variables, variables * d);
            function.Evaluate(input, values.AsSpan(point * function.OutputCount));
        }

        return values;
    }

    /// <summary>Adds their integrals over the rank's elements, by the scheme's own quadrature.</summary>
    public void Integrate(Solution solution, Span<double> sums)
    {
        foreach (var block in solution.Discretisation.Blocks)
        {
            var patch = solution.Discretisation.Domain.Patches[block.Index];
            double[] weights = patch.Operators.Weights;
            double[] values = At(solution, solution.Sample(block, block.Element.VolumePoints, NeedsSlopes));
            for (int i = 0; i < values.Length; i++)
            {
                var (cell, q) = Math.DivRem(i / sums.Length, weights.Length);
                sums[i % sums.Length] += weights[q] * patch.Jacobian(cell, q) * values[i];
            }
        }
    }
}
