using Ecav.Simd;
using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Kernels;

/// <summary>
/// The matrix products of the steps. Vectors of fluxes and gradients go point by point, and within a point by
/// reference axis. Maps that give moments include the inverse of a diagonal mass matrix.
/// </summary>
internal sealed class PatchMaps<T> where T : unmanaged, ILanes<T>
{
    public PatchMaps(Arena arena, ElementOperators element, int variables, Matrix<double>? toModes, FluxRule? rule)
    {
        int d = element.Dimension, perFace = element.PointsPerFace;
        var make = new MapMaker<T>(arena, element, variables, MapCode.Compiled);
        var scaled = new MapMaker<T>(arena, element, variables, MapCode.CompiledWithScale);
        Matrix<double> Weighted(Matrix<double> a) =>
            a.MapIndexed((row, _, x) => element.Weights[row / d] * x).Transpose();
        Matrix<double> Moments(Matrix<double> a) =>
            element.IsCollocated ? a.MapIndexed((node, _, x) => x / element.Weights[node]) : a;
        Matrix<double> Interleaved(int points, int columns, Func<int, int, int, double> entry) =>
            Matrix<double>.Build.Dense(points * d, columns, (row, column) => entry(row % d, row / d, column));

        Matrix<double> surface =
            Moments(element.Trace.Transpose().MapIndexed((_, p, x) => element.FaceWeights[p] > 0 ? x : 0));
        Matrix<double> lift =
            element.IsCollocated ? surface : Matrices.tidy(element.Values * element.InverseMass * surface);
        Matrix<double>[] derivatives = [.. Enumerable.Range(0, d).Select(axis => Interleaved(
            element.PointCount, element.NodeCount, (m, q, node) => m == axis ? element.Derivatives[m][q, node] : 0))];

        Interpolate = element.IsCollocated ? null : make.FromNodes(element.Values);
        Trace = make.FromNodes(element.Trace);
        Derivative = make.FromNodes(derivatives.Aggregate((a, b) => a + b));
        Divergence = make.Sum([.. derivatives.Select(Weighted).Select(Moments)]);
        AddSurface = make.AddFromFaces(surface);
        AddVolume = make.ToNodes(
            Moments(element.Values.MapIndexed((q, _, x) => element.Weights[q] * x).Transpose()), adds: true);
        ToModes = toModes is null ? null : new(arena, 1, adds: false, toModes);
        Faces = [.. Enumerable.Range(0, element.FaceCount).Select(f =>
        {
            Matrix<double> liftedJump = Interleaved(element.PointCount, perFace, (m, q, p) =>
                lift[q, f * perFace + p] * element.FaceWeights[f * perFace + p] * element.Normals[f][m]);
            LinearMap<T> subtract =
                scaled.ToNodes(-surface.SubMatrix(0, element.NodeCount, f * perFace, perFace), adds: true);
            if (d < 3 || element.IsCollocated || element.Normals[f].Count(n => n != 0) == 1)
            {
                return new FaceMaps(scaled.AddToPoints(liftedJump), scaled.FromPoints(Weighted(liftedJump)), subtract);
            }

            // A slanted face lifts the same jump along several axes, so the dense product is taken once.
            Matrix<double> once = lift.SubMatrix(0, element.PointCount, f * perFace, perFace)
                .MapIndexed((_, p, x) => x * element.FaceWeights[f * perFace + p]);
            Matrix<double> spread =
                Interleaved(element.PointCount, element.PointCount, (m, q, r) => q == r ? element.Normals[f][m] : 0);
            return new FaceMaps(
                scaled.Product(adds: true, once, spread),
                scaled.Product(adds: false, Weighted(spread), once.Transpose()),
                subtract);
        })];

        if (rule is not null)
        {
            ToFluxPoints = make.FromNodes(rule.Values);
            FluxDerivative = make.FromNodes(
                Interleaved(rule.Weights.Length, element.NodeCount, (m, q, node) => rule.Derivatives[m][q, node]));
        }
    }

    /// <summary>Null where the nodes are the volume points.</summary>
    public LinearMap<T>? Interpolate { get; }

    public LinearMap<T> Trace { get; }

    public LinearMap<T> Derivative { get; }

    /// <summary>Null without a flux rule, as is the derivative at its points.</summary>
    public LinearMap<T>? ToFluxPoints { get; }

    public LinearMap<T>? FluxDerivative { get; }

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
