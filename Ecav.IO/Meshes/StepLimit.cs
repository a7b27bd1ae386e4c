using Microsoft.FSharp.Core;

namespace Ecav.IO;

/// <summary>What keeps a simulation's next step short. The kernel knows that step, but not its element.</summary>
/// <param name="Element">The index of the element.</param>
/// <param name="Rate">The largest eigenvalue there: the kernel's own figure, or a rough one for diffusion.</param>
/// <param name="ByDiffusion">Whether the equation's diffusion asks for a shorter step than its waves.</param>
internal readonly record struct StepLimit(int Element, double Rate, bool ByDiffusion)
{
    public static StepLimit Of(Simulation simulation)
    {
        var solution = simulation.Snapshot();
        var (discretisation, diagnostics) = (solution.Discretisation, simulation.Diagnostics);
        var equation = discretisation.Equation;
        int n = equation.Variables.Count, d = equation.Dimension;
        bool diffuses = equation.Diffuses && diagnostics.DampedRadius > diagnostics.SpectralRadius;
        Vec Speed(Vec x) =>
            [diffuses ? equation.Diffusivity(x.Slice(0, n)) : equation.WaveSpeed(x.Slice(0, n), x.Slice(n, d))];
        var speedOf = new PointFunction(n + d, FuncConvert.FromFunc<Vec, Vec>(Speed));

        var limit = new StepLimit(0, 0, diffuses);
        double[] meanAndNormal = new double[n + d], speed = [0], values = solution.Values;
        foreach (var block in discretisation.Blocks)
        {
            var patch = discretisation.Domain.Patches[block.Index];
            var operators = patch.Operators;
            double[] straightShares = Shares(operators, operators.Weights);
            for (int cell = 0; cell < block.Count; cell++)
            {
                double[] shares = patch.IsCurved(cell) ? Shares(operators, patch.Weights(cell)) : straightShares;
                var own = values.AsSpan(discretisation.Offset(block, cell), n * shares.Length);
                Array.Clear(meanAndNormal);
                for (int i = 0; i < own.Length; i++) meanAndNormal[i % n] += shares[i / n] * own[i];

                double crossings = 0, area = 0, scale = operators.Stiffness / patch.Volume(cell);
                for (int point = 0; point < operators.FacePointCount; point++)
                {
                    double weight = operators.FaceWeights[point] * patch.Normal(cell, point, meanAndNormal.AsSpan(n));
                    speedOf.Evaluate(meanAndNormal, speed);
                    (crossings, area) = (crossings + weight * speed[0], area + weight);
                }

                double rate = scale * crossings * (diffuses ? scale * area : 1);
                if (rate > limit.Rate) limit = limit with { Element = block.First + cell, Rate = rate };
            }
        }

        return limit;
    }

    /// <summary>Each node's share in an element's mean.</summary>
    private static double[] Shares(ElementOperators operators, double[] weights)
    {
        var (shares, volume) = (new double[operators.NodeCount], weights.Sum());
        for (int q = 0; q < weights.Length; q++)
        {
            for (int k = 0; k < shares.Length; k++) shares[k] += weights[q] / volume * operators.Values[q, k];
        }

        return shares;
    }
}
