using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Hosts;

/// <summary>
/// The positions of a host's volume points, which it does not give. They are those of the polynomial map that best
/// fits its face points and its metric terms, and so exact where the cell's map is in its basis.
/// </summary>
internal static class HostPositions
{
    /// <summary>The face points are exact, and metric terms in curl form are not.</summary>
    private const double FaceWeight = 1000;

    /// <summary>A function from an element of the patch to its positions.</summary>
    public static Func<int, double[]> Of(Patch patch, Func<int, double[]> facePoints)
    {
        ElementOperators element = patch.Operators;
        int d = element.Dimension;
        int[] used = [.. Enumerable.Range(0, element.FacePointCount).Where(p => element.FaceWeights[p] > 0)];
        Matrix<double> conditions = element.Derivatives
            .Aggregate(Matrix<double>.Build.DenseOfRowVectors(used.Select(element.Trace.Row)) * FaceWeight,
                (a, b) => a.Stack(b));
        Matrix<double> fit = element.Values * conditions.PseudoInverse();
        return index =>
        {
            double[] onFaces = facePoints(index);
            Matrix<double>[] tangents = [.. Enumerable.Range(0, element.PointCount).Select(q =>
                Matrix<double>.Build.DenseOfRowMajor(d, d, patch.Metric(index, q)[..^1].ToArray()).Inverse()
                * patch.Jacobian(index, q))];
            Matrix<double> known = Matrix<double>.Build.Dense(conditions.RowCount, d, (row, i) => row < used.Length
                ? FaceWeight * onFaces[used[row] * d + i]
                : tangents[(row - used.Length) % element.PointCount][i, (row - used.Length) / element.PointCount]);
            return (fit * known).ToRowMajorArray();
        };
    }
}
