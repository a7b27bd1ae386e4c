using Microsoft.FSharp.Core;

namespace Ecav.IO.Gauges;

/// <summary>Integrals of formulas over a rank's elements, by the scheme's own quadrature. Not thread safe.</summary>
internal sealed class Integrals
{
    private readonly Discretisation discretisation;
    private readonly PointFunction integrands;
    private readonly bool needsSlopes;
    private readonly int variables, dimension;

    /// <param name="discretisation">The problem.</param>
    /// <param name="formulas">A function of x, y, z, t, the primitive variables and their derivatives.</param>
    public Integrals(Discretisation discretisation, Tape formulas)
    {
        var equation = discretisation.Equation;
        (this.discretisation, variables, dimension) = (discretisation, equation.Variables.Count, equation.Dimension);
        var toPrimitive = FuncConvert.FromFunc<Vec, Vec>(equation.ToPrimitive);
        Vec place = Vec.Unknown(4), u = Vec.Unknown(variables);
        Vec[] slopes = [.. Enumerable.Range(0, dimension).Select(_ => Vec.Unknown(variables))];
        Real[] values = formulas.Replay([.. place, .. equation.ToPrimitive(u),
            .. slopes.SelectMany(slope => Notation.derivative(toPrimitive, u, slope))]).Items;
        needsSlopes = Tape.Unknowns(values).Overlaps(slopes.SelectMany(slope => slope).Select(x => x.Symbol));
        integrands = new(Tape.Record([.. place, .. u, .. slopes.SelectMany(slope => slope)], values));
    }

    public void AddTo(Span<double> sums, Solution solution)
    {
        int width = variables * dimension;
        double[] input = new double[4 + variables + width], values = new double[sums.Length];
        input[3] = solution.Time;
        foreach (var block in discretisation.Blocks)
        {
            var patch = discretisation.Domain.Patches[block.Index];
            var samples = solution.Sample(block, block.Element.VolumePoints, needsSlopes);
            double[] weights = patch.Operators.Weights;
            for (int point = 0; point < block.Count * weights.Length; point++)
            {
                Array.Copy(samples.Positions, point * dimension, input, 0, dimension);
                Array.Copy(samples.States, point * variables, input, 4, variables);
                if (needsSlopes) Array.Copy(samples.Gradients, point * width, input, 4 + variables, width);
                integrands.Evaluate(input, values);
                var (cell, q) = Math.DivRem(point, weights.Length);
                for (int k = 0; k < sums.Length; k++) sums[k] += weights[q] * patch.Jacobian(cell, q) * values[k];
            }
        }
    }
}
