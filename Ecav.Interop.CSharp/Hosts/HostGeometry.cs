using Ecav.Kernels;

namespace Ecav.Hosts;

/// <summary>Checks the metric terms of a host's cells, and makes a patch of them.</summary>
internal static class HostGeometry
{
    /// <summary>A host's Jacobians carry the round-off of its coordinates over the size of a cell.</summary>
    private const double Noise = 1e-13, Tolerance = 1e-9;

    /// <summary>A curved cell and its finer neighbours each have their own approximation of the same surface.</summary>
    private const double HangingTolerance = 1e-2;

    public static bool HasLengths(HostCell cell, int number, HostBasis basis, Findings findings)
    {
        ElementOperators element = basis.Operators;
        int d = element.Dimension, width = d * d + 1;
        bool perPoint = cell.Metrics.Length > width;
        if (cell.Neighbours.Length != element.FaceCount)
        {
            findings.Add("wrong length",
                $"cell {number} has {cell.Neighbours.Length} neighbours and {element.FaceCount} faces.");
            return false;
        }

        return findings.HasLength(cell.Metrics, width * (perPoint ? element.PointCount : 1),
                $"metrics of cell {number}", $"{width} once, or for each point")
            & findings.HasLength(
                cell.FacePoints, element.FacePointCount * d, $"facePoints of cell {number}", "face points × axes")
            & findings.HasLength(cell.Normals, perPoint || cell.Normals.Length > 0 ? element.FacePointCount * d : 0,
                $"weightedNormals of cell {number}", "face points × axes")
            & (basis.FluxRule is null || !perPoint || findings.HasLength(
                cell.FluxMetrics, width * basis.FluxRule.Weights.Length,
                $"the flux metrics of cell {number}", $"{width} for each point"));
    }

    public static (Patch, FluxRule?) ToPatch(HostDiscretisation host, HostBasis basis, int[] numbers, Findings findings)
    {
        (IReadOnlyList<HostCell> cells, ElementOperators element) = (host.Cells, basis.Operators);
        FluxRule? own = basis.FluxRule is null ? null : basis.FluxRule with { Metrics = new double[numbers.Length][] };
        FluxRule? volumeRule =
            host.GivesVolumeMoments ? null : own ?? new(element.Weights, element.Values, element.Derivatives);
        int width = element.Dimension * element.Dimension + 1;
        double[] straight = [.. numbers.SelectMany(number => cells[number].Metrics.Take(width))];
        var curved = new double[numbers.Length][];
        var patch = new Patch(element, straight, curved);
        foreach ((int index, int number) in numbers.Index())
        {
            HostCell cell = cells[number];
            if (cell.Metrics.Chunk(width).Any(metric => !(metric[^1] > 0)))
            {
                findings.Add("inverted cell", $"the Jacobian of cell {number} is not positive.");
            }
            else if (cell.Normals.Length > 0 && !IsAffine(patch, index, cell))
            {
                curved[index] = CurvedMetrics(element, cell);
                own?.Metrics[index] =
                    Repeated(cell.Metrics.Length > width ? cell.FluxMetrics : cell.Metrics, own.Weights.Length * width);
                CheckFreeStream(element, volumeRule, own?.Metrics[index] ?? curved[index], cell, number, findings);
            }
        }

        return (patch, own);
    }

    private static bool IsAffine(Patch patch, int index, HostCell cell)
    {
        ElementOperators element = patch.Operators;
        int d = element.Dimension, width = patch.MetricWidth;
        double cofactor = cell.Metrics.Take(width - 1).Max(Math.Abs), area = cell.Normals.Max(Math.Abs);
        bool affine = cell.Metrics.Index().All(entry =>
            Math.Abs(entry.Item - cell.Metrics[entry.Index % width])
            <= Noise * (entry.Index % width == width - 1 ? entry.Item : cofactor));
        Span<double> normal = stackalloc double[d];
        for (int p = 0; affine && p < element.FacePointCount; p++)
        {
            double weight = element.FaceWeights[p] * patch.Normal(index, p, normal);
            for (int i = 0; i < d; i++)
            {
                affine &= Math.Abs(weight * normal[i] - cell.Normals[p * d + i]) <= Noise * area;
            }
        }

        return affine;
    }

    /// <summary>A point of weight zero borrows the normal of its face's first.</summary>
    private static double[] CurvedMetrics(ElementOperators element, HostCell cell)
    {
        int d = element.Dimension, count = element.PointCount * (d * d + 1);
        double Normal(int k)
        {
            int p = element.FaceWeights[k / d] > 0 ? k / d : k / d - k / d % element.PointsPerFace;
            return cell.Normals[p * d + k % d] / element.FaceWeights[p];
        }

        return [.. Repeated(cell.Metrics, count), .. Enumerable.Range(0, cell.Normals.Length).Select(Normal)];
    }

    private static double[] Repeated(double[] values, int length) =>
        values.Length == length ? values : [.. Enumerable.Range(0, length).Select(k => values[k % values.Length])];

    /// <summary>The volume and surface terms of a constant flux must cancel for every test function.</summary>
    private static void CheckFreeStream(
        ElementOperators element, FluxRule? rule, double[] metrics, HostCell cell, int number, Findings findings)
    {
        int d = element.Dimension, width = d * d + 1;
        double tolerance = element.IsSplit ? HangingTolerance : Tolerance;
        var build = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build;
        var normals = build.Dense(element.FacePointCount, d, (p, i) => cell.Normals[p * d + i]);
        if (normals.ColumnSums().InfinityNorm() > tolerance * normals.L1Norm())
        {
            findings.Add(
                "normals", $"the weighted normals of cell {number} do not add up to zero. They point outwards.");
            return;
        }

        if (rule is null)
        {
            return;
        }

        var defect = element.Trace.TransposeThisAndMultiply(normals);
        double size = defect.InfinityNorm();
        for (int m = 0; m < d; m++)
        {
            defect -= rule.Derivatives[m].TransposeThisAndMultiply(
                build.Dense(rule.Weights.Length, d, (q, i) => rule.Weights[q] * metrics[q * width + m * d + i]));
        }

        if (!(defect.InfinityNorm() <= tolerance * size))
        {
            findings.Add("metric identities",
                $"a uniform flow does not stay uniform in cell {number}, "
                + $"by {Text.number(defect.InfinityNorm() / size)}. "
                + "Use a stronger quadrature or the curl form of the metrics, and normals that go with them.");
        }
    }
}
