namespace Ecav.Hosts;

/// <summary>
/// Checks a host's metric terms against its face points. A mistake that is made in every cell leaves the terms
/// consistent with each other, and shows only against the positions.
/// </summary>
internal static class HostMetricFit
{
    /// <summary>On a curved cell, the host's rules need not integrate the geometry exactly.</summary>
    private const double AffineTolerance = 1e-6, CurvedTolerance = 0.05, RoundOff = 1e-13;

    private const string Layout = "Give J ∂r_m/∂x_i, with the factor J, by reference axis m and then axis i, and then "
        + "J = det ∂x/∂r, all for the reference element of your tables.";

    public static void Check(Patch patch, int index, HostCell cell, int number, Findings findings)
    {
        double tolerance = patch.IsCurved(index) ? CurvedTolerance : AffineTolerance;
        if ((Divergence(patch, index, cell, tolerance) ?? Determinant(patch, cell, tolerance)) is { } fault)
        {
            findings.Add("metrics", $"those of cell {number} {fault}. {Layout}");
        }
    }

    /// <summary>The surface integral of x_i n_j is the volume where i = j, and else zero.</summary>
    private static string? Divergence(Patch patch, int index, HostCell cell, double tolerance)
    {
        ElementOperators element = patch.Operators;
        int d = element.Dimension;
        double[] moments = new double[d * d], allowed = new double[d * d], centre = new double[d];
        double weights = element.FaceWeights.Sum(), volume = patch.Weights(index).Sum();
        for (int k = 0; k < cell.FacePoints.Length; k++)
        {
            centre[k % d] += element.FaceWeights[k / d] / weights * cell.FacePoints[k];
        }

        Span<double> normal = stackalloc double[d];
        for (int p = 0; p < element.FacePointCount; p++)
        {
            double area = element.FaceWeights[p] * patch.Normal(index, p, normal);
            for (int k = 0; k < d * d && area != 0; k++)
            {
                double x = cell.FacePoints[p * d + k / d], term = (x - centre[k / d]) * area * normal[k % d];
                moments[k] += term;
                allowed[k] += tolerance * Math.Abs(term) + RoundOff * Math.Abs(x) * area;
            }
        }

        bool Fits(double size) => Enumerable.Range(0, d * d).All(k =>
            Math.Abs(moments[k] - (k / d == k % d ? size : 0)) <= allowed[k] + tolerance * Math.Abs(size));

        double enclosed = Enumerable.Range(0, d).Average(i => moments[i * d + i]);
        if (Fits(volume))
        {
            return null;
        }

        return enclosed > 0 && Fits(enclosed)
            ? $"do not fit its face points: with J ∂r/∂x these enclose {Text.number(enclosed / volume)} times the "
                + "volume that J gives"
            : "do not fit its face points: their axes are swapped, turned or stretched";
    }

    /// <summary>The divergence theorem cannot see a factor that J ∂r/∂x and J have in common, but this can.</summary>
    private static string? Determinant(Patch patch, HostCell cell, double tolerance)
    {
        int d = patch.Operators.Dimension;
        double determinants = 0, powers = 0;
        foreach (double[] metric in cell.Metrics.Chunk(patch.MetricWidth))
        {
            determinants += Math.Abs(Mapping.Jacobian(metric[..^1]));
            powers += Math.Pow(metric[^1], d - 1);
        }

        return Math.Abs(determinants - powers) <= 4 * tolerance * powers
            ? null
            : $"are {Text.number(determinants / powers)} times what its face points need, J included";
    }
}
