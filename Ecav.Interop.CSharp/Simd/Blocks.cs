using System.Runtime.CompilerServices;

namespace Ecav.Simd;

/// <summary>
/// Dense blocks of one size within a matrix, applied to up to five consecutive variables. For each block, the offsets
/// hold its columns and then its rows, in bytes, and the entries go column by column.
/// </summary>
internal readonly unsafe struct Blocks<T>(
    int rows, int columns, int count, int* offsets, double* entries, int firstVariable, int width, bool adds)
    where T : unmanaged, ILanes<T>
{
    private readonly delegate*<in Blocks<T>, byte*, byte*, T*, void> _multiply = width switch
    {
        1 => Choose<Size1>(rows, columns),
        2 => Choose<Size2>(rows, columns),
        3 => Choose<Size3>(rows, columns),
        4 => Choose<Size4>(rows, columns),
        _ => Choose<Size5>(rows, columns),
    };

    private readonly int* _offsets = offsets;
    private readonly double* _entries = entries;
    private readonly int _count = count, _columns = columns;
    private readonly bool _adds = adds;
    private readonly BlockLoop? _code;

    /// <summary>The copies of a pattern, with code of their own for all variables.</summary>
    public Blocks(BlockLoop code, BlockCopy* copies, int count) : this(1, 1, count, (int*)copies, null, 0, 1, false) =>
        _code = code;

    /// <summary>A null scale stands for 1.</summary>
    [MethodImpl(Jit.Inline)]
    public void Multiply(T* x, T* y, T* scale)
    {
        if (_code is null) _multiply(in this, (byte*)(x + firstVariable), (byte*)(y + firstVariable), scale);
        else _code((byte*)x, (byte*)y, scale, (BlockCopy*)_offsets, _count);
    }

    private static delegate*<in Blocks<T>, byte*, byte*, T*, void> Choose<TWidth>(int rows, int columns)
        where TWidth : ISize => rows switch
        {
            1 when columns == 1 => &Singles<TWidth>,
            1 => &Dense<Size1, TWidth>,
            2 => &Dense<Size2, TWidth>,
            3 => &Dense<Size3, TWidth>,
            _ => &Dense<Size4, TWidth>,
        };

    /// <summary>Blocks of one entry, which is all that nodal faces have.</summary>
    [MethodImpl(Jit.Hot)]
    private static void Singles<TWidth>(in Blocks<T> blocks, byte* x, byte* y, T* scale) where TWidth : ISize
    {
        T factor = scale is null ? T.Broadcast(1) : *scale;
        bool adds = blocks._adds;
        int* offsets = blocks._offsets;
        for (double* entry = blocks._entries, end = entry + blocks._count; entry < end; entry++, offsets += 2)
        {
            T* from = (T*)(x + offsets[0]);
            T weight = factor * T.Broadcast(*entry);
            Write<TWidth>(y + offsets[1], adds, weight, from[0], TWidth.Value > 1 ? from[1] : default,
                TWidth.Value > 2 ? from[2] : default, TWidth.Value > 3 ? from[3] : default,
                TWidth.Value > 4 ? from[4] : default);
        }
    }

    /// <summary>
    /// Keeps a block of rows by variables in registers while it runs through the columns. The sums are plain locals,
    /// because the JIT shuffles the fields of a struct between registers at every turn.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static void Dense<TRows, TWidth>(in Blocks<T> blocks, byte* x, byte* y, T* factor)
        where TRows : ISize where TWidth : ISize
    {
        int* offsets = blocks._offsets;
        double* entries = blocks._entries;
        nint columns = blocks._columns;
        bool adds = blocks._adds;
        for (int block = blocks._count; block > 0; block--, offsets += TRows.Value)
        {
            T a0 = default, b0 = default, c0 = default, d0 = default, e0 = default;
            T a1 = default, b1 = default, c1 = default, d1 = default, e1 = default;
            T a2 = default, b2 = default, c2 = default, d2 = default, e2 = default;
            T a3 = default, b3 = default, c3 = default, d3 = default, e3 = default;
            int* rows = offsets + columns;
            do
            {
                T w0 = T.Broadcast(entries[0]), w1 = TRows.Value > 1 ? T.Broadcast(entries[1]) : default;
                T w2 = TRows.Value > 2 ? T.Broadcast(entries[2]) : default;
                T w3 = TRows.Value > 3 ? T.Broadcast(entries[3]) : default;
                T* from = (T*)(x + *offsets);
                Add<TRows>(from[0], w0, w1, w2, w3, ref a0, ref a1, ref a2, ref a3);
                if (TWidth.Value > 1) { Add<TRows>(from[1], w0, w1, w2, w3, ref b0, ref b1, ref b2, ref b3); }
                if (TWidth.Value > 2) { Add<TRows>(from[2], w0, w1, w2, w3, ref c0, ref c1, ref c2, ref c3); }
                if (TWidth.Value > 3) { Add<TRows>(from[3], w0, w1, w2, w3, ref d0, ref d1, ref d2, ref d3); }
                if (TWidth.Value > 4) { Add<TRows>(from[4], w0, w1, w2, w3, ref e0, ref e1, ref e2, ref e3); }
                entries += TRows.Value;
            }
            while (++offsets < rows);

            T scale = factor is null ? T.Broadcast(1) : *factor;
            Write<TWidth>(y + rows[0], adds, scale, a0, b0, c0, d0, e0);
            if (TRows.Value > 1) { Write<TWidth>(y + rows[1], adds, scale, a1, b1, c1, d1, e1); }
            if (TRows.Value > 2) { Write<TWidth>(y + rows[2], adds, scale, a2, b2, c2, d2, e2); }
            if (TRows.Value > 3) { Write<TWidth>(y + rows[3], adds, scale, a3, b3, c3, d3, e3); }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Add<TRows>(T x, T w0, T w1, T w2, T w3, ref T sum0, ref T sum1, ref T sum2, ref T sum3)
        where TRows : ISize
    {
        T.Accumulate(ref sum0, w0, x);
        if (TRows.Value > 1) { T.Accumulate(ref sum1, w1, x); }
        if (TRows.Value > 2) { T.Accumulate(ref sum2, w2, x); }
        if (TRows.Value > 3) { T.Accumulate(ref sum3, w3, x); }
    }

    [MethodImpl(Jit.Inline)]
    private static void Write<TWidth>(byte* target, bool adds, T scale, T a, T b, T c, T d, T e) where TWidth : ISize
    {
        var row = (T*)target;
        if (adds)
        {
            row[0] = T.MultiplyAdd(a, scale, row[0]);
            if (TWidth.Value > 1) { row[1] = T.MultiplyAdd(b, scale, row[1]); }
            if (TWidth.Value > 2) { row[2] = T.MultiplyAdd(c, scale, row[2]); }
            if (TWidth.Value > 3) { row[3] = T.MultiplyAdd(d, scale, row[3]); }
            if (TWidth.Value > 4) { row[4] = T.MultiplyAdd(e, scale, row[4]); }
        }
        else
        {
            row[0] = a * scale;
            if (TWidth.Value > 1) { row[1] = b * scale; }
            if (TWidth.Value > 2) { row[2] = c * scale; }
            if (TWidth.Value > 3) { row[3] = d * scale; }
            if (TWidth.Value > 4) { row[4] = e * scale; }
        }
    }
}
