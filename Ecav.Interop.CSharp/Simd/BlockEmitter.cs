using System.Collections.Concurrent;
using System.Reflection.Emit;

namespace Ecav.Simd;

/// <summary>Applies each copy of a pattern, of which there is at least one. A null scale stands for 1.</summary>
internal unsafe delegate void BlockLoop(byte* x, byte* y, void* scale, BlockCopy* copies, int count);

/// <summary>
/// Writes the product with a pattern as SIMD instructions that hold its entries. Rows that mirror each other share
/// their products with the even and the odd part of the input.
/// </summary>
internal sealed unsafe class BlockEmitter
{
    private const short X = 1, Y = 2, Scale = 3, Copies = 4, Count = 5;

    /// <summary>Larger blocks loop over the variables, which keeps their code short.</summary>
    private const int MostUnrolled = 100;

    private const int MaxKept = 2000;

    private static readonly ConcurrentDictionary<string, BlockLoop> Compiled = [];

    private readonly BlockPattern _pattern;
    private readonly VectorMethods _vector;
    private readonly ILGenerator _il;
    private readonly LocalBuilder _from, _to, _factor;
    private readonly int _width;
    private readonly bool _adds;

    private BlockEmitter(BlockPattern pattern, int width, bool adds, VectorMethods vector, ILGenerator il)
    {
        (_pattern, _width, _adds, _vector, _il) = (pattern, width, adds, vector, il);
        (_from, _to) = (il.DeclareLocal(typeof(nint)), il.DeclareLocal(typeof(nint)));
        _factor = il.DeclareLocal(vector.Type);
    }

    /// <param name="pattern">The block.</param>
    /// <param name="width">The number of vectors at each point.</param>
    /// <param name="adds">Whether the product is added to what is there.</param>
    /// <param name="scaled">Whether the scale and the copies' factors count. If not, they must be 1.</param>
    /// <param name="lanes">The SIMD width.</param>
    public static BlockLoop Compile(BlockPattern pattern, int width, bool adds, bool scaled, int lanes)
    {
        if (Compiled.Count > MaxKept) Compiled.Clear();

        IEnumerable<long> bits = pattern.Entries.SelectMany(row => row).Select(BitConverter.DoubleToInt64Bits);
        string key = string.Join('/', (width, adds, scaled, lanes), string.Join(' ', pattern.Rows),
            string.Join(' ', pattern.Columns), string.Join(' ', bits));
        return Compiled.GetOrAdd(key, _ =>
        {
            Type[] parameters =
                [typeof(object), typeof(byte*), typeof(byte*), typeof(void*), typeof(BlockCopy*), typeof(int)];
            string name = $"Block{pattern.Rows.Length}x{pattern.Columns.Length}";
            var method = new DynamicMethod(name, null, parameters, typeof(BlockEmitter).Module) { InitLocals = false };
            new BlockEmitter(pattern, width, adds, VectorMethods.For(lanes), method.GetILGenerator()).EmitLoop(scaled);
            return method.CreateDelegate<BlockLoop>(name);
        });
    }

    private void EmitLoop(bool scaled)
    {
        LocalBuilder scale = _il.DeclareLocal(_vector.Type);
        if (scaled)
        {
            Label known = _il.DefineLabel();
            _vector.Push(_il, 1);
            _il.Emit(OpCodes.Stloc, scale);
            _il.Emit(OpCodes.Ldarg, Scale);
            _il.Emit(OpCodes.Brfalse, known);
            _il.Emit(OpCodes.Ldarg, Scale);
            _il.Emit(OpCodes.Ldobj, _vector.Type);
            _il.Emit(OpCodes.Stloc, scale);
            _il.MarkLabel(known);
        }

        _il.Emit(OpCodes.Ldarg, Count);
        _il.Repeat(() =>
        {
            foreach ((short field, LocalBuilder start, int entry) in new[] { (X, _from, 0), (Y, _to, sizeof(int)) })
            {
                _il.Emit(OpCodes.Ldarg, field);
                PushOfCopy(entry, OpCodes.Ldind_I4);
                _il.Emit(OpCodes.Add);
                _il.Emit(OpCodes.Stloc, start);
            }

            if (scaled)
            {
                PushOfCopy(2 * sizeof(int), OpCodes.Ldind_R8);
                _il.Emit(OpCodes.Call, _vector.Broadcast);
                _il.Emit(OpCodes.Ldloc, scale);
                Call(LaneCode.Multiply);
                _il.Emit(OpCodes.Stloc, _factor);
            }

            EmitVariables(scaled);
            _il.Emit(OpCodes.Ldarg, Copies);
            _il.Emit(OpCodes.Ldc_I4, sizeof(BlockCopy));
            _il.Emit(OpCodes.Add);
            _il.Emit(OpCodes.Starg, Copies);
        });
        _il.Emit(OpCodes.Ret);
    }

    private void EmitVariables(bool scaled)
    {
        if (_pattern.Rows.Length * _pattern.Columns.Length * _width <= MostUnrolled)
        {
            for (int variable = 0; variable < _width; variable++) EmitBlock(variable, scaled);
            return;
        }

        _il.Emit(OpCodes.Ldc_I4, _width);
        _il.Repeat(() =>
        {
            EmitBlock(0, scaled);
            _il.Advance(_from, _vector.Bytes);
            _il.Advance(_to, _vector.Bytes);
        });
    }

    /// <summary>The factor multiplies the inputs or the results, whichever are fewer.</summary>
    private void EmitBlock(int variable, bool scaled)
    {
        (int[] rows, int[] columns) = (_pattern.Rows, _pattern.Columns);
        bool scalesResults = scaled && rows.Length < columns.Length;
        LocalBuilder[] x = Array.ConvertAll(columns, column =>
        {
            Load(_from, column, variable);
            if (scaled && !scalesResults) Multiply(_factor);
            return Keep();
        });

        int half = columns.Length / 2;
        (LocalBuilder[] Even, LocalBuilder[] Odd)? parts = null;
        bool[] done = new bool[rows.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            double[] a = _pattern.Entries[row];
            if (done[row]) continue;
            if (Math.Min(rows.Length, columns.Length) >= 4 && _pattern.MirrorOf(row) is var (other, sign)
                && other > row && !done[other])
            {
                parts ??= (
                    [.. x[..half].Select((own, j) => Combine(own, LaneCode.Add, x[^(j + 1)])), .. x[half..^half]],
                    [.. x[..half].Select((own, j) => Combine(own, LaneCode.Subtract, x[^(j + 1)]))]);
                LocalBuilder even = Sum(parts.Value.Even, j => (a[j] + a[^(j + 1)]) / 2, start: null);
                LocalBuilder odd = Sum(parts.Value.Odd, j => (a[j] - a[^(j + 1)]) / 2, start: null);
                Store(row, Combine(even, LaneCode.Add, odd), _adds);
                Store(other, Combine(sign > 0 ? even : odd, LaneCode.Subtract, sign > 0 ? odd : even), _adds);
                done[other] = true;
            }
            else
            {
                bool startsThere = _adds && !scalesResults;
                if (startsThere) Load(_to, rows[row], variable);
                Store(row, Sum(x, j => a[j], startsThere ? Keep() : null), _adds && !startsThere);
            }
        }

        void Store(int row, LocalBuilder value, bool adds)
        {
            _il.PushAddress(_to, (rows[row] * _width + variable) * _vector.Bytes);
            _il.Emit(OpCodes.Ldloc, value);
            if (scalesResults) Multiply(_factor);
            if (adds)
            {
                Load(_to, rows[row], variable);
                Call(LaneCode.Add);
            }

            _il.Emit(OpCodes.Stobj, _vector.Type);
        }
    }

    private LocalBuilder Sum(LocalBuilder[] values, Func<int, double> weight, LocalBuilder? start)
    {
        LocalBuilder? sum = start;
        for (int j = 0; j < values.Length; j++)
        {
            if (weight(j) == 0 && (sum is not null || j + 1 < values.Length)) continue;

            _il.Emit(OpCodes.Ldloc, values[j]);
            if (sum is not null || weight(j) != 1)
            {
                _vector.Push(_il, weight(j));
                if (sum is not null) _il.Emit(OpCodes.Ldloc, sum);
                Call(sum is null ? LaneCode.Multiply : LaneCode.MultiplyAdd);
            }

            sum = Keep();
        }

        return sum!;
    }

    private LocalBuilder Combine(LocalBuilder a, LaneCode code, LocalBuilder b)
    {
        _il.Emit(OpCodes.Ldloc, a);
        _il.Emit(OpCodes.Ldloc, b);
        Call(code);
        return Keep();
    }

    private void Multiply(LocalBuilder factor)
    {
        _il.Emit(OpCodes.Ldloc, factor);
        Call(LaneCode.Multiply);
    }

    private void Load(LocalBuilder field, int point, int variable)
    {
        _il.PushAddress(field, (point * _width + variable) * _vector.Bytes);
        _il.Emit(OpCodes.Ldobj, _vector.Type);
    }

    private LocalBuilder Keep()
    {
        LocalBuilder local = _il.DeclareLocal(_vector.Type);
        _il.Emit(OpCodes.Stloc, local);
        return local;
    }

    private void PushOfCopy(int offset, OpCode load)
    {
        _il.Emit(OpCodes.Ldarg, Copies);
        _il.Emit(OpCodes.Ldc_I4, offset);
        _il.Emit(OpCodes.Add);
        _il.Emit(load);
    }

    private void Call(LaneCode code) => _il.Emit(OpCodes.Call, _vector.Of(code));
}
