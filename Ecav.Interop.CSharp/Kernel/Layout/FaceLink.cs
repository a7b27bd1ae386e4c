using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>
/// A face of another batch: where that batch starts in each store, in numbers, and the order of its points.
/// </summary>
internal unsafe struct FaceSource
{
    public fixed uint Starts[3];

    /// <summary>
    /// Where the offsets of its points start in the tables: among the nodes, then among the face points.
    /// </summary>
    public int Table;
}

/// <summary>
/// What lies across one face of a batch. Neighbours mostly sit in two or three other batches, so their data comes as
/// whole vectors from which the lanes are picked. Failing that, each lane has a source of its own.
/// </summary>
internal unsafe struct FaceLink<T> where T : unmanaged, ILanes<T>
{
    /// <summary>The share of the jump in v that the gradient sees, (1 - β)/2.</summary>
    public T JumpShare;

    /// <summary>For <see cref="Picker{T}"/>.</summary>
    public T Index;

    public FaceSource* Sources;

    /// <summary>How many sources are picked from, or 0 if each lane has its own.</summary>
    public int Picked;

    /// <summary>
    /// On a rotated side, where the tables hold a bit for each lane that takes each <see cref="Turning"/>. Else -1.
    /// </summary>
    public int Turned;

    /// <summary>A bit for each lane: picked from the third or fourth source, and on the boundary.</summary>
    public byte FromLastPair, Open;

    /// <summary>A bit for each lane that gives a share of the viscous flux, and that gets one.</summary>
    public byte Gives, Gets;

    /// <summary>Whether each lane looks at the same lane of one source.</summary>
    public bool IsAligned;

    /// <summary>Fetches each point's variables from across the face. Four or five get unrolled loops.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly void Gather(double* memory, Store store, int* tables, int points, int variables, T* target)
    {
        if (variables == 4) Gather<Size4>(memory, store, tables, points, variables, target);
        else if (variables == 5) Gather<Size5>(memory, store, tables, points, variables, target);
        else Gather<Size1>(memory, store, tables, points, variables, target);
    }

    /// <summary>One point's variables, so many at a time.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Fill<TWidth, TPoint>(TPoint point, nint variables, T* target)
        where TWidth : struct, ISize where TPoint : struct, IPoint
    {
        if (TWidth.Value == 1)
        {
            for (nint k = 0; k < variables; k++) target[k] = point.At(k);
            return;
        }

        target[0] = point.At(0);
        target[1] = point.At(1);
        target[2] = point.At(2);
        target[3] = point.At(3);
        if (TWidth.Value > 4) target[4] = point.At(4);
    }

    [MethodImpl(Jit.Hot)]
    private readonly void Gather<TWidth>(
        double* memory, Store store, int* tables, int points, nint variables, T* target) where TWidth : struct, ISize
    {
        FaceSource* from = Sources;
        double* a = memory + from[0].Starts[(int)store], b = memory + from[1].Starts[(int)store];
        int* inA = tables + from[0].Table, inB = tables + from[1].Table;
        if (IsAligned)
        {
            for (nint p = 0; p < points; p++, target += variables)
            {
                Fill<TWidth, Whole>(new((T*)(a + inA[p])), variables, target);
            }

            return;
        }

        if (Picked is 1 or 2)
        {
            T index = Index;
            for (nint p = 0; p < points; p++, target += variables)
            {
                Fill<TWidth, OfTwo>(new((T*)(a + inA[p]), (T*)(b + inB[p]), index), variables, target);
            }

            return;
        }

        if (T.Count == 8)
        {
            GatherWide(memory, store, tables, points, variables, target);
            return;
        }

        double* c = T.Count > 2 ? memory + from[2].Starts[(int)store] : a;
        double* d = T.Count > 2 ? memory + from[3].Starts[(int)store] : a;
        int* inC = T.Count > 2 ? tables + from[2].Table : inA, inD = T.Count > 2 ? tables + from[3].Table : inA;
        for (nint p = 0; p < points; p++, target += variables)
        {
            Fill<TWidth, ByLane>(new(a + inA[p], b + inB[p], c + inC[p], d + inD[p]), variables, target);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static double* At(double* memory, FaceSource* source, Store store, int* tables) =>
        memory + source->Starts[(int)store] + tables[source->Table];

    /// <summary>Eight lanes, from four whole vectors or each from its own source.</summary>
    [MethodImpl(Jit.Hot)]
    private readonly void GatherWide(double* memory, Store store, int* tables, int points, nint variables, T* target)
    {
        FaceSource* from = Sources;
        (T index, T last) = (Index, T.Mask(FromLastPair));
        for (int* point = tables; point < tables + points; point++)
        {
            double* a = At(memory, from, store, point), b = At(memory, from + 1, store, point);
            double* c = At(memory, from + 2, store, point), d = At(memory, from + 3, store, point);
            if (Picked != 0)
            {
                for (nint k = 0; k < variables; k++)
                {
                    *target++ = T.Select(last,
                        Picker<T>.Pick(((T*)c)[k], ((T*)d)[k], index), Picker<T>.Pick(((T*)a)[k], ((T*)b)[k], index));
                }

                continue;
            }

            double* e = At(memory, from + 4, store, point), f = At(memory, from + 5, store, point);
            double* g = At(memory, from + 6, store, point), h = At(memory, from + 7, store, point);
            for (nint k = 0; k < variables * T.Count; k += T.Count)
            {
                *target++ = T.Gather(a + k, b + k, c + k, d + k, e + k, f + k, g + k, h + k);
            }
        }
    }

    private interface IPoint
    {
        T At(nint variable);
    }

    private readonly struct Whole(T* source) : IPoint
    {
        [MethodImpl(Jit.Inline)]
        public T At(nint variable) => source[variable];
    }

    private readonly struct OfTwo(T* first, T* second, T index) : IPoint
    {
        [MethodImpl(Jit.Inline)]
        public T At(nint variable) => Picker<T>.Pick(first[variable], second[variable], index);
    }

    private readonly struct ByLane(double* a, double* b, double* c, double* d) : IPoint
    {
        [MethodImpl(Jit.Inline)]
        public T At(nint variable) => T.Gather(
            a + variable * T.Count, b + variable * T.Count, c + variable * T.Count, d + variable * T.Count, a, a, a, a);
    }
}
