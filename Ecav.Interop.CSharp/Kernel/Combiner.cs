using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>A batch's part of the linear combinations of a pass.</summary>
internal static unsafe class Combiner<T> where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// Forms a combination for one batch, two terms at a time. The rate comes multiplied by the Jacobian.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static void Form(Combination combination, in Batch<T> batch, T* rate, T* target)
    {
        ReadOnlySpan<(double Factor, StateVector Vector)> terms = combination.Terms;
        int length = batch.Length;
        T* sum = null;
        T sumFactor = default;
        foreach ((double scalar, StateVector vector) in terms)
        {
            T* source = vector.Data is null ? rate : batch.In(vector);
            T factor = vector.Data is null ? T.Broadcast(scalar) * batch.Values->InverseJacobian : T.Broadcast(scalar);
            if (sum is not null)
            {
                LaneLoops<T>.Combine(factor, source, sumFactor, sum, length, target);
                sum = target;
                sumFactor = T.Broadcast(1);
            }
            else if (terms.Length == 1)
            {
                LaneLoops<T>.Scale(factor, source, length, target);
            }
            else
            {
                sum = source;
                sumFactor = factor;
            }
        }
    }

    /// <summary>Asks for the vectors of a combination, but for one that is in cache.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Prefetch(Prefetcher* ahead, Combination combination, StateVector known, in Batch<T> batch)
    {
        foreach ((_, StateVector vector) in combination.Terms)
        {
            StateVector wanted = vector.Data is null ? combination.Target : vector;
            if (wanted.Data != known.Data)
            {
                ahead->Add(batch.In(wanted), batch.Length * sizeof(T));
            }
        }
    }
}
