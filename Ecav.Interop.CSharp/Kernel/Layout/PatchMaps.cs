using Ecav.Simd;
using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Kernels;

/// <summary>
/// The matrix products of the steps. Vectors of fluxes and gradients go point by point, and within a point by
/// reference axis. Maps that give moments include the inverse of a diagonal mass matrix.
/// </summary>
internal sealed class PatchMaps<T> where T : unmanaged, ILanes<T>
{
    public PatchMaps(Arena arena, ElementOperators element, int variables, Matrix<double>? toModes)
    {
        int d = element.Dimension, perFace = element.PointsPerFace;
        LinearMap<T> Assigns(params Matrix<double>[] terms) => new(arena, variables, adds: false, terms);
        LinearMap<T> Adds(Matrix<double> matrix) => new(arena, variables, adds: true, matrix);
        Matrix<double> Weighted(Matrix<double> a) =>
            a.MapIndexed((row, _, x) => element.Weights[row / d] * x).Transpose();
        Matrix<double> Moments(Matrix<double> a) =>
            element.IsCollocated ? a.MapIndexed((node, _, x) => x / element.Weights[node]) : a;
        Matrix<double> Interleaved(Func<int, int, int, double> entry, int columns) =>
            Matrix<double>.Build.Dense(element.PointCount * d, columns, (row, column) =>
                entry(row % d, row / d, column));

        Matrix<double> surface =
            Moments(element.Trace.Transpose().MapIndexed((_, p, x) => element.FaceWeights[p] > 0 ? x : 0));
        Matrix<double> lift =
            element.IsCollocated ? surface : Matrices.tidy(element.Values * element.InverseMass * surface);
        Matrix<double>[] derivatives = [.. Enumerable.Range(0, d).Select(axis =>
            Interleaved((m, q, node) => m == axis ? element.Derivatives[m][q, node] : 0, element.NodeCount))];

        Interpolate = element.IsCollocated ? null : Assigns(element.Values);
        Trace = Assigns(element.Trace);
        Derivative = Assigns(derivatives.Aggregate((a, b) => a + b));
        Divergence = Assigns([.. derivatives.Select(Weighted).Select(Moments)]);
        AddSurface = Adds(surface);
        AddVolume = Adds(Moments(element.Values.MapIndexed((q, _, x) => element.Weights[q] * x).Transpose()));
        ToModes = toModes is null ? null : new(arena, 1, adds: false, toModes);
        Faces = [.. Enumerable.Range(0, element.FaceCount).Select(f =>
        {
            Matrix<double> liftedJump = Interleaved(
                (m, q, p) =>
                    lift[q, f * perFace + p] * element.FaceWeights[f * perFace + p] * element.Normals[f][m], perFace);
            return new FaceMaps(
                Adds(liftedJump), Assigns(Weighted(liftedJump)),
                    Adds(-surface.SubMatrix(0, element.NodeCount, f * perFace, perFace)));
        })];
    }

    /// <summary>Null where the nodes are the volume points.</summary>
    public LinearMap<T>? Interpolate { get; }

    public LinearMap<T> Trace { get; }

    public LinearMap<T> Derivative { get; }

    /// <summary>Integrals of a flux against the test functions' derivatives.</summary>
    public LinearMap<T> Divergence { get; }

    public LinearMap<T> AddSurface { get; }

    /// <summary>Integrals of values at the volume points against the test functions.</summary>
    public LinearMap<T> AddVolume { get; }

    /// <summary>From a scalar at the nodes to its orthonormal modes, where the scheme asks for those.</summary>
    public LinearMap<T>? ToModes { get; }

    /// <summary>One face at a time, because LDG leaves half of the faces with nothing to do.</summary>
    public FaceMaps[] Faces { get; }

    /// <param name="AddLiftedJump">The jump's part of the gradient.</param>
    /// <param name="NormalFlux">The projected flux through each point: the lift's adjoint, which gives Lemma 1.</param>
    /// <param name="SubtractSurface">Integrals against the test functions.</param>
    internal sealed record FaceMaps(LinearMap<T> AddLiftedJump, LinearMap<T> NormalFlux, LinearMap<T> SubtractSurface);
}
