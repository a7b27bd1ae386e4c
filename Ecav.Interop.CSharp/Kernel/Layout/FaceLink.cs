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

    /// <summary>Fetches each point's variables from across the face.</summary>
    [MethodImpl(Jit.Hot)]
    public readonly void Gather(double* memory, Store store, int* tables, int points, int variables, T* target)
    {
        if (Picked == 0)
        {
            GatherByLane(memory, store, tables, points, variables, target);
            return;
        }

        double* a = memory + Sources[0].Starts[(int)store], b = memory + Sources[1].Starts[(int)store];
        int* inA = tables + Sources[0].Table, inB = tables + Sources[1].Table;
        T index = Index;
        if (Picked <= 2)
        {
            for (nint p = 0; p < points; p++, target += variables)
            {
                T* first = (T*)(a + inA[p]), second = (T*)(b + inB[p]);
                for (nint k = 0; k < variables; k++)
                {
                    target[k] = Picker<T>.Pick(first[k], second[k], index);
                }
            }

            return;
        }

        double* c = memory + Sources[2].Starts[(int)store], d = memory + Sources[3].Starts[(int)store];
        int* inC = tables + Sources[2].Table, inD = tables + Sources[3].Table;
        T last = T.Mask(FromLastPair);
        for (nint p = 0; p < points; p++, target += variables)
        {
            T* first = (T*)(a + inA[p]), second = (T*)(b + inB[p]), third = (T*)(c + inC[p]), fourth = (T*)(d + inD[p]);
            for (nint k = 0; k < variables; k++)
            {
                target[k] = T.Select(
                    last, Picker<T>.Pick(third[k], fourth[k], index), Picker<T>.Pick(first[k], second[k], index));
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static double* At(double* memory, FaceSource* sources, int lane, Store store, int* tables) =>
        lane < T.Count ? memory + sources[lane].Starts[(int)store] + tables[sources[lane].Table] : null;

    [MethodImpl(Jit.Hot)]
    private readonly void GatherByLane(double* memory, Store store, int* tables, int points, int variables, T* target)
    {
        FaceSource* from = Sources;
        for (int* point = tables; point < tables + points; point++)
        {
            double* a = At(memory, from, 0, store, point), b = At(memory, from, 1, store, point);
            double* c = At(memory, from, 2, store, point), d = At(memory, from, 3, store, point);
            double* e = At(memory, from, 4, store, point), f = At(memory, from, 5, store, point);
            double* g = At(memory, from, 6, store, point), h = At(memory, from, 7, store, point);
            for (nint k = 0; k < variables * T.Count; k += T.Count)
            {
                *target++ = T.Gather(a + k, b + k, c + k, d + k, e + k, f + k, g + k, h + k);
            }
        }
    }
}
