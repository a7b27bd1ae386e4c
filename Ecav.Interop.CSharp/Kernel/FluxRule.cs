using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Kernels;

/// <summary>The rule of a patch's volume term, where that is not the rule of its mass matrix.</summary>
/// <param name="Weights">They may be negative.</param>
/// <param name="Values">At its points, from the unknowns.</param>
/// <param name="Derivatives">The same along each reference axis.</param>
internal sealed record FluxRule(double[] Weights, Matrix<double> Values, Matrix<double>[] Derivatives)
{
    /// <summary>For each curved element of the patch, its metric at each point.</summary>
    public double[]?[] Metrics { get; init; } = [];
}
