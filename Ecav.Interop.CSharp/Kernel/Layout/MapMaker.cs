using Ecav.Simd;
using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Kernels;

/// <summary>Prepares matrices of a reference element, in factors where a grid of nodes makes that pay.</summary>
internal sealed class MapMaker<T>(Arena arena, ElementOperators element, int variables, MapCode code = default)
    where T : unmanaged, ILanes<T>
{
    /// <summary>For a matrix whose columns go by node.</summary>
    public LinearMap<T> FromNodes(Matrix<double> matrix, bool adds = false) =>
        LinearMap<T>.OfFactors(arena, variables, adds, code, Factors(matrix) ?? [matrix]);

    /// <summary>For a matrix whose rows go by node.</summary>
    public LinearMap<T> ToNodes(Matrix<double> matrix, bool adds = false) => LinearMap<T>.OfFactors(
        arena, variables, adds, code,
        [.. Enumerable.Reverse(Factors(matrix.Transpose()) ?? [matrix.Transpose()]).Select(a => a.Transpose())]);

    /// <summary>For a matrix whose columns go by volume point.</summary>
    public LinearMap<T> FromPoints(Matrix<double> matrix) => element.IsCollocated ? FromNodes(matrix) : Sum(matrix);

    /// <summary>For a matrix that adds to rows that go by volume point.</summary>
    public LinearMap<T> AddToPoints(Matrix<double> matrix) =>
        element.IsCollocated ? ToNodes(matrix, adds: true) : new(arena, variables, adds: true, code, matrix);

    /// <summary>For a product of matrices, of which the first applies first.</summary>
    public LinearMap<T> Product(bool adds, params Matrix<double>[] factors) =>
        LinearMap<T>.OfFactors(arena, variables, adds, code, factors);

    /// <summary>For a sum of matrices that are sparse each in its own way.</summary>
    public LinearMap<T> Sum(params Matrix<double>[] terms) => new(arena, variables, adds: false, code, terms);

    /// <summary>For a matrix from the face points to the nodes. Two opposite faces act along the same lines.</summary>
    public LinearMap<T> AddFromFaces(Matrix<double> matrix) =>
        element is not { IsCollocated: true, Line: > 0, IsSplit: false, FaceNodes: null }
        ? ToNodes(matrix, adds: true)
        : new(arena, variables, adds: true, code, [.. Enumerable.Range(0, element.FaceCount)
            .GroupBy(face => element.Opposite(face).Append(face).Min())
            .Select(pair => matrix.MapIndexed((_, p, x) => pair.Contains(p / element.PointsPerFace) ? x : 0))]);

    private Matrix<double>[]? Factors(Matrix<double> matrix) =>
        SumFactorisation.Of(matrix, element.Line, element.NodeCount);
}
