using Ecav.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Hosts;

/// <summary>A host's reference element, checked, as the operators that the kernel works with.</summary>
internal sealed class HostBasis
{
    private const double Tolerance = 1e-9;

    private HostBasis(HostElement element, ElementOperators own, FluxRule? rule)
    {
        (Element, Operators, FluxRule, One) = (element, own, rule, own.One);
        if (own.PointCount == own.NodeCount && !own.IsCollocated)
        {
            // With as many points as functions, the values at the points are a basis with a diagonal mass matrix and,
            // on quads and hexes, sparse derivatives.
            Matrix<double> inverse = own.Values.Inverse();
            Change = (own.Values, inverse);
            Operators = new ElementOperators(
                Matrices.identity(own.NodeCount), [.. own.Derivatives.Select(a => Matrices.tidy(a * inverse))],
                own.Weights, Matrices.tidy(own.Trace * inverse), own.FaceWeights, own.Normals);
            FluxRule = rule is null ? null : new(rule.Weights, Matrices.tidy(rule.Values * inverse),
                [.. rule.Derivatives.Select(a => Matrices.tidy(a * inverse))]);
        }
    }

    public HostElement Element { get; }

    public ElementOperators Operators { get; }

    /// <summary>The host's coefficients of the constant 1.</summary>
    public double[] One { get; }

    /// <summary>Without any cell's metrics.</summary>
    public FluxRule? FluxRule { get; }

    /// <summary>From the host's coefficients to the kernel's unknowns and back, unless they are the same.</summary>
    public (Matrix<double> ToKernel, Matrix<double> ToHost)? Change { get; }

    /// <summary>The host's own basis at the volume points.</summary>
    public Matrix<double> Values => Change?.ToKernel ?? Operators.Values;

    /// <summary>The basis, or null with the reasons among the findings.</summary>
    public static HostBasis? Of(HostDiscretisation host, HostElement element, string name, Findings findings)
    {
        int dimension = host.Equation.Dimension;
        HostRule? flux = host.GivesVolumeMoments ? null : element.FluxRule;
        if (!HasLengths(element, dimension, name, findings) || flux is not null && !HasLengths(
            flux.Weights, flux.Values, flux.Derivatives, element, dimension, $"the flux rule of {name}", findings))
        {
            return null;
        }

        int functions = element.Functions, points = element.Weights.Length;
        Matrix<double> Table(double[] numbers, int first, int rows) =>
            Matrices.tidy(Matrix<double>.Build.Dense(rows, functions, (i, j) => numbers[(first + i) * functions + j]));

        Matrix<double>[] Slopes(double[] numbers, int rows) =>
            [.. Enumerable.Range(0, dimension).Select(m => Table(numbers, m * rows, rows))];

        Matrix<double> values = Table(element.Values, 0, points);
        if (element.Weights.Min() <= 0 || element.FaceWeights.Min() < 0
            || element.FaceWeights.Chunk(FacePoints(element, dimension)).Any(face => face[0] == 0))
        {
            findings.Add("weights", $"{name} has a weight that is not positive. The entropy inequality needs them so.");
            return null;
        }

        if (points < functions || !(values.ConditionNumber() < 1e7))
        {
            findings.Add("quadrature too weak",
                $"the {points} points of {name} cannot tell its {functions} functions apart: its mass is singular.");
            return null;
        }

        var operators = new ElementOperators(
            values, Slopes(element.Derivatives, points), [.. element.Weights],
            Table(element.FaceValues, 0, element.FaceWeights.Length), [.. element.FaceWeights],
            [.. element.FaceNormals.Chunk(dimension)]);
        FluxRule? rule = flux is null ? null : new(
            [.. flux.Weights], Table(flux.Values, 0, flux.Weights.Length),
            Slopes(flux.Derivatives, flux.Weights.Length));

        // Lobatto points on a hanging side, or beside another rule's faces, miss by design. Neither lemma minds.
        bool exactly = rule is null && !host.GivesVolumeMoments && !operators.IsSplit;
        return SumsByParts(operators, exactly, name, findings)
            && (rule is null || Fits(rule, operators, name, findings))
            ? new HostBasis(element, operators, rule)
            : null;
    }

    private static int FacePoints(HostElement element, int dimension) =>
        element.FaceWeights.Length / (element.FaceNormals.Length / dimension);

    private static bool HasLengths(HostElement element, int d, string name, Findings findings)
    {
        long functions = element.Functions, points = element.Weights?.Length ?? 0;
        int faces = (element.FaceNormals?.Length ?? 0) / d, facePoints = element.FaceWeights?.Length ?? 0;
        if (functions < 1 || points < 1 || faces <= d || facePoints < faces)
        {
            findings.Add("wrong length",
                $"{name} has {functions} functions, {points} points, {faces} faces and {facePoints} face points.");
            return false;
        }

        return HasLengths(element.Weights, element.Values, element.Derivatives, element, d, name, findings)
            & findings.HasLength(element.FaceNormals, faces * d, $"FaceNormals of {name}", "faces × axes")
            & findings.HasLength(
                element.FaceWeights, facePoints / faces * faces, $"FaceWeights of {name}", "equally many on each face")
            & findings.HasLength(
                element.FaceValues, facePoints * functions, $"FaceValues of {name}", "face points × functions");
    }

    private static bool HasLengths(
        double[]? weights, double[] values, double[] derivatives, HostElement element, int d, string name,
        Findings findings)
    {
        long points = Math.Max(1, weights?.Length ?? 0), entries = points * element.Functions;
        return findings.HasLength(weights, points, $"Weights of {name}", "one for each point")
            & findings.HasLength(values, entries, $"Values of {name}", "points × functions")
            & findings.HasLength(derivatives, d * entries, $"Derivatives of {name}", "axes × points × functions");
    }

    /// <summary>Both rules must give the same integrals of each function and of its derivatives.</summary>
    private static bool Fits(FluxRule rule, ElementOperators element, string name, Findings findings)
    {
        foreach ((Matrix<double> flux, Matrix<double> mass) in
            rule.Derivatives.Append(rule.Values).Zip(element.Derivatives.Append(element.Values)))
        {
            Matrix<double> terms = Matrices.scaleRows(element.Weights, mass);
            if (!((Matrices.scaleRows(rule.Weights, flux).ColumnSums() - terms.ColumnSums()).InfinityNorm()
                <= Tolerance * terms.L1Norm()))
            {
                findings.Add("flux rule", $"that of {name} gives other integrals of the basis or its derivatives than "
                    + "the mass matrix's rule. Both need the same reference element and functions.");
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// (a, ∂b) + (∂a, b) must be the surface integral of a b n. For a = 1 even a weak rule gives that, so a failure
    /// there points to the faces.
    /// </summary>
    private static bool SumsByParts(ElementOperators element, bool exactly, string name, Findings findings)
    {
        var one = Vector<double>.Build.DenseOfArray(element.One);
        if ((element.Values * one - 1).InfinityNorm() > Tolerance
            || (element.Trace * one - 1).InfinityNorm() > Tolerance)
        {
            findings.Add(
                "basis", $"the functions of {name} do not make up a constant, in the volume and on the faces.");
            return false;
        }

        for (int m = 0; m < element.Dimension; m++)
        {
            double[] surface =
                [.. element.FaceWeights.Select((w, p) => w * element.Normals[p / element.PointsPerFace][m])];
            Matrix<double> half =
                element.Values.TransposeThisAndMultiply(Matrices.scaleRows(element.Weights, element.Derivatives[m]));
            Matrix<double> boundary =
                element.Trace.TransposeThisAndMultiply(Matrices.scaleRows(surface, element.Trace));
            Matrix<double> defect = half + half.Transpose() - boundary;
            double size = half.InfinityNorm() + boundary.InfinityNorm(), miss = defect.InfinityNorm() / size;
            if ((defect * one).InfinityNorm() > Tolerance * size * one.InfinityNorm())
            {
                findings.Add("normals", $"along axis {m}, the normals and face weights of {name} do not fit its "
                    + $"derivatives by the divergence theorem. Normals point outwards.");
                return false;
            }

            if (exactly && miss > Tolerance)
            {
                findings.Add("quadrature too weak", $"along axis {m}, {name} misses integration by parts by "
                    + $"{Text.number(miss)}. Degree N needs rules of degree 2N - 1 in the volume and 2N on the faces.");
                return false;
            }
        }

        return true;
    }
}
