using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Simd;

/// <summary>How a matrix is applied.</summary>
internal enum MapCode
{
    /// <summary>By general loops, which cost no time to compile.</summary>
    General,

    /// <summary>By code of its own where it repeats small blocks. It is never given a scale.</summary>
    Compiled,

    /// <summary>The same, with a scale.</summary>
    CompiledWithScale,
}

/// <summary>
/// A matrix prepared for products with fields that hold a fixed number of SIMD vectors at each point.
/// </summary>
internal sealed unsafe class LinearMap<T> where T : unmanaged, ILanes<T>
{
    private const int MaxWidth = 5;
    private readonly Blocks<T>[] _runs;

    /// <summary>The factors that apply before this one, if any.</summary>
    private readonly LinearMap<T>? _before;

    /// <summary>What the factors before this one need for their results, in vectors.</summary>
    private readonly int _roomNeeded;

    [ThreadStatic]
    private static T[]? _room;

    private LinearMap(Arena arena, int width, bool adds, MapCode code, LinearMap<T> before, Matrix<double> last)
        : this(arena, width, adds, code, last) =>
        (_before, InputSize, _roomNeeded) = (before, before.InputSize, before._roomNeeded + before.OutputSize);

    /// <summary>Prepares y = scale A x, or y += scale A x, where A is the sum of the terms.</summary>
    public LinearMap(Arena arena, int width, bool adds, params Matrix<double>[] terms)
        : this(arena, width, adds, MapCode.General, terms)
    {
    }

    public LinearMap(Arena arena, int width, bool adds, MapCode code, params Matrix<double>[] terms)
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
            if (RuntimeFeature.IsDynamicCodeSupported && code != MapCode.General
                && BlockPattern.Of(term, accumulates) is { } patterns)
            {
                runs.AddRange(patterns.Select(pattern => Compile(arena, pattern, width, accumulates, code)));
                continue;
            }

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

    /// <summary>The blocks that make up the product, or null if it has several factors.</summary>
    public Blocks<T>[]? Runs => _before is null ? _runs : null;

    /// <summary>In vectors, as is the other size.</summary>
    public int InputSize { get; }

    public int OutputSize { get; }

    /// <summary>The same for a product of matrices, of which the first applies first.</summary>
    public static LinearMap<T> OfFactors(Arena arena, int width, bool adds, MapCode code, Matrix<double>[] factors) =>
        factors is [Matrix<double> only]
            ? new(arena, width, adds, code, only)
            : new(arena, width, adds, code, OfFactors(arena, width, adds: false, code, factors[..^1]), factors[^1]);

    [MethodImpl(Jit.Inline)]
    public void Apply(T* x, T* y, T* scale = null)
    {
        if (_before is not null)
        {
            x = ApplyEarlierFactors(x);
        }

        Multiply(x, y, scale);
    }

    private static Blocks<T> Compile(Arena arena, BlockPattern pattern, int width, bool adds, MapCode code)
    {
        BlockCopy[] copies = [.. pattern.Copies.Select(copy =>
            new BlockCopy(copy.Column * width * sizeof(T), copy.Row * width * sizeof(T), copy.Factor))];
        bool scaled = code == MapCode.CompiledWithScale || copies.Any(copy => copy.Factor != 1);
        return new(
            BlockEmitter.Compile(pattern, width, adds, scaled, T.Count), arena.Copy<BlockCopy>(copies), copies.Length);
    }

    [MethodImpl(Jit.Inline)]
    private void Multiply(T* x, T* y, T* scale)
    {
        foreach (ref readonly Blocks<T> run in _runs.AsSpan())
        {
            run.Multiply(x, y, scale);
        }
    }

    [MethodImpl(Jit.Hot)]
    private T* ApplyEarlierFactors(T* x)
    {
        T[]? room = _room;
        if (room is null || room.Length <= _roomNeeded)
        {
            _room = room = GC.AllocateArray<T>(_roomNeeded + 1, pinned: true);
        }

        return ApplyEarlierFactors(x, (T*)(((nint)Unsafe.AsPointer(ref room[0]) + sizeof(T) - 1) & -sizeof(T)));
    }

    [MethodImpl(Jit.Hot)]
    private T* ApplyEarlierFactors(T* x, T* room)
    {
        T* result = room + _before!._roomNeeded;
        _before.Multiply(_before._before is null ? x : _before.ApplyEarlierFactors(x, room), result, null);
        return result;
    }
}
