using System.Runtime.CompilerServices;
using Ecav.Simd;
using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Kernels;

/// <summary>Turns the vectors among the variables that have crossed a rotated side.</summary>
internal sealed unsafe class Turning
{
    /// <summary>The variables that change, and the matrix among those, row by row.</summary>
    private readonly int[] _moved;

    private readonly double[] _entries;
    private readonly int _variables;

    public Turning(Matrix<double> matrix)
    {
        _variables = matrix.RowCount;
        int[] all = [.. Enumerable.Range(0, _variables)];
        _moved = [.. all.Where(i => all.Any(j => matrix[i, j] != (i == j ? 1 : 0) || matrix[j, i] != matrix[i, j]))];
        _entries = [.. from i in _moved from j in _moved select matrix[i, j]];
    }

    /// <summary>Acts on the lanes whose bits are set.</summary>
    [MethodImpl(Jit.Hot)]
    public void Apply<T>(uint lanes, int points, T* values) where T : unmanaged, ILanes<T>
    {
        int[] moved = _moved;
        T* before = stackalloc T[moved.Length];
        T mask = T.Mask(lanes);
        for (int p = 0; p < points; p++, values += _variables)
        {
            for (int j = 0; j < moved.Length; j++) before[j] = values[moved[j]];
            for (int i = 0, entry = 0; i < moved.Length; i++)
            {
                T sum = default;
                for (int j = 0; j < moved.Length; j++) T.Accumulate(ref sum, T.Broadcast(_entries[entry++]), before[j]);
                values[moved[i]] = T.Select(mask, sum, before[i]);
            }
        }
    }
}
