using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Simd;

/// <summary>
/// A matrix prepared for products with fields that hold a fixed number of SIMD vectors at each point.
/// </summary>
internal sealed unsafe class LinearMap<T> where T : unmanaged, ILanes<T>
{
    private const int MaxWidth = 5;
    private readonly Blocks<T>[] _runs;

    /// <summary>Prepares y = scale A x, or y += scale A x, where A is the sum of the terms.</summary>
    public LinearMap(Arena arena, int width, bool adds, params Matrix<double>[] terms)
    {
        Matrix<double> sum = terms.Aggregate((a, b) => a + b);
        (Adds, InputSize, OutputSize) = (adds, sum.ColumnCount * width, sum.RowCount * width);
        terms = RowGroups.IsDense(sum) ? [sum] : terms;

        int chunks = (width + MaxWidth - 1) / MaxWidth, widest = (width + chunks - 1) / chunks;
        int registers = T.Count == 8 || RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? 32 : 16;
        int maxRows = Math.Min(4, (registers - 1) / (widest + 1));
        List<Blocks<T>> runs = [];
        foreach ((int index, Matrix<double> term) in terms.Index())
        {
            bool accumulates = adds || index > 0;
            IEnumerable<RowGroup> groups = RowGroups.Of(term, maxRows)
                .Where(group => group.Columns.Length > 0 || !accumulates)
                .Select(group => group.Columns.Length > 0 ? group : group with { Columns = [0] });
            foreach (var alike in groups.GroupBy(group => (Rows: group.Rows.Length, Columns: group.Columns.Length)))
            {
                int* offsets = arena.Copy<int>(
                    [.. alike.SelectMany(g => g.Columns.Concat(g.Rows)).Select(i => i * width * sizeof(T))]);
                double* entries =
                    arena.Copy<double>([.. from g in alike from j in g.Columns from i in g.Rows select term[i, j]]);
                for (int chunk = 0; chunk < chunks; chunk++)
                {
                    int first = chunk * width / chunks, count = (chunk + 1) * width / chunks - first;
                    runs.Add(new(
                        alike.Key.Rows, alike.Key.Columns, alike.Count(), offsets, entries, first, count, accumulates));
                }
            }
        }

        _runs = [.. runs];
    }

    public bool Adds { get; }

    /// <summary>In vectors, as is the other size.</summary>
    public int InputSize { get; }

    public int OutputSize { get; }

    [MethodImpl(Jit.Inline)]
    public void Apply(T* x, T* y, T* scale = null)
    {
        foreach (ref readonly Blocks<T> run in _runs.AsSpan())
        {
            run.Multiply(x, y, scale);
        }
    }
}
