using BoSSS.Foundation;
using ilPSP;

namespace Ecav.Bosss;

/// <summary>
/// BoSSS makes its basis orthonormal on each cell: φ = φ_ref A. On an affine cell A is a number.
/// </summary>
internal sealed class CellBases
{
    private readonly (int Modes, double Scale, double[]? Matrix)[] _cells;
    private readonly int _variables;

    public CellBases(Basis basis, int variables)
    {
        _variables = variables;
        _cells = [.. Enumerable.Range(0, basis.GridDat.iGeomCells.Count).Select(cell =>
        {
            int modes = basis.GetLength(cell);
            if (basis.GridDat.iGeomCells.IsCellAffineLinear(cell))
            {
                return (modes, basis.Data.Scaling[cell], null);
            }

            MultidimensionalArray a = basis.Data.OrthonormalizationTrafo.GetValue_Cell(cell, 1, basis.Degree);
            double[] rows = [.. Enumerable.Range(0, modes * modes).Select(k => a[0, k / modes, k % modes])];
            return (modes, 0.0, (double[]?)rows);
        })];
    }

    /// <summary>Coefficients in the reference basis, from BoSSS's.</summary>
    public void ToReference(IList<double> own, Span<double> reference)
    {
        int first = 0;
        foreach ((int modes, double scale, double[]? a) in _cells)
        {
            for (int k = 0; k < _variables; k++, first += modes)
            {
                for (int m = 0; m < modes; m++)
                {
                    reference[first + m] = scale * own[first + m];
                    for (int n = m; a is not null && n < modes; n++)
                    {
                        reference[first + m] += a[m * modes + n] * own[first + n];
                    }
                }
            }
        }
    }

    /// <summary>The way back, for the cells that differ from `before`. A is upper triangular.</summary>
    public void FromReference(ReadOnlySpan<double> reference, ReadOnlySpan<double> before, IList<double> own)
    {
        int first = 0;
        foreach ((int modes, double scale, double[]? a) in _cells)
        {
            for (int k = 0; k < _variables; k++, first += modes)
            {
                bool changed = !reference.Slice(first, modes).SequenceEqual(before.Slice(first, modes));
                for (int m = modes - 1; changed && m >= 0; m--)
                {
                    double rest = reference[first + m];
                    for (int n = m + 1; a is not null && n < modes; n++)
                    {
                        rest -= a[m * modes + n] * own[first + n];
                    }

                    own[first + m] = rest / (a?[m * modes + m] ?? scale);
                }
            }
        }
    }

    /// <summary>Adds a multiple of integrals against the reference basis, as integrals against BoSSS's.</summary>
    public void AddMoments(double factor, ReadOnlySpan<double> moments, IList<double> own)
    {
        int first = 0;
        foreach ((int modes, double scale, double[]? a) in _cells)
        {
            for (int k = 0; k < _variables; k++, first += modes)
            {
                for (int n = 0; n < modes; n++)
                {
                    double sum = scale * moments[first + n];
                    for (int m = 0; a is not null && m <= n; m++)
                    {
                        sum += a[m * modes + n] * moments[first + m];
                    }

                    own[first + n] += factor * sum;
                }
            }
        }
    }
}
