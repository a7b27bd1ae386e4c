using Ecav.Simd;
using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Kernels;

/// <summary>Prepares matrices of a reference element, in factors where a grid of nodes makes that pay.</summary>
internal sealed class MapMaker<T>(Arena arena, ElementOperators element, int variables) where T : unmanaged, ILanes<T>
{
    /// <summary>For a matrix whose columns go by node.</summary>
    public LinearMap<T> FromNodes(Matrix<double> matrix, bool adds = false) =>
        LinearMap<T>.OfFactors(arena, variables, adds, Factors(matrix) ?? [matrix]);

    /// <summary>For a matrix whose rows go by node.</summary>
    public LinearMap<T> ToNodes(Matrix<double> matrix, bool adds = false) => LinearMap<T>.OfFactors(
        arena, variables, adds,
        [.. Enumerable.Reverse(Factors(matrix.Transpose()) ?? [matrix.Transpose()]).Select(a => a.Transpose())]);

    /// <summary>For a matrix whose columns go by volume point.</summary>
    public LinearMap<T> FromPoints(Matrix<double> matrix) => element.IsCollocated ? FromNodes(matrix) : Sum(matrix);

    /// <summary>For a matrix that adds to rows that go by volume point.</summary>
    public LinearMap<T> AddToPoints(Matrix<double> matrix) =>
        element.IsCollocated ? ToNodes(matrix, adds: true) : new(arena, variables, adds: true, matrix);

    /// <summary>For a sum of matrices that are sparse each in its own way.</summary>
    public LinearMap<T> Sum(params Matrix<double>[] terms) => new(arena, variables, adds: false, terms);

    private Matrix<double>[]? Factors(Matrix<double> matrix) =>
        SumFactorisation.Of(matrix, element.Line, element.NodeCount);
}
