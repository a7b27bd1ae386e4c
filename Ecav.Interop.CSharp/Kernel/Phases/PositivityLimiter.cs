using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>
/// Scales elements towards their means until they and their entropy projections are within the bounds. That keeps the
/// mean, and by Jensen's inequality cannot raise the entropy. It finds the factor by bisection, which asks nothing of
/// an equation but its positive quantities.
/// </summary>
internal sealed unsafe class PositivityLimiter<T>(ElementKind<T> kind, ProjectPhase<T> project)
    where T : unmanaged, ILanes<T>
{
    private readonly PointLoop _verdict = kind.Compile(kind.Stages.Verdict);

    /// <summary>
    /// Follows a projection with the ranges, and leaves its results up to date. It gives a bit for each lane that it
    /// changed. The others keep their bits.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public uint Run(in Batch<T> batch, in Scratch<T> scratch, T* u, Wanted wanted) =>
        Failing(scratch) is var lanes and not 0 ? Scale(batch, scratch, u, wanted, lanes) : 0;

    /// <summary>Replaces a field by its mean in the given lanes.</summary>
    [MethodImpl(Jit.Hot)]
    public void Flatten(in Batch<T> batch, T* field, uint lanes, T* spare)
    {
        T* mean = stackalloc T[kind.Variables];
        kind.Maps.Interpolate?.Apply(field, spare);
        kind.Mean(batch, kind.Maps.Interpolate is null ? field : spare, mean);
        Blend(field, mean, default, lanes, field);
    }

    [MethodImpl(Jit.Inline)]
    private uint Failing(in Scratch<T> scratch)
    {
        _verdict(1, scratch.A, scratch.A + project.Ranges, scratch.B);
        return T.SignBits(*scratch.B);
    }

    [MethodImpl(Jit.Hot)]
    private uint Scale(in Batch<T> batch, in Scratch<T> scratch, T* u, Wanted wanted, uint lanes)
    {
        T* original = scratch.D, mean = stackalloc T[kind.Variables];
        kind.Mean(batch, kind.PointStates(batch, u), mean);
        LaneLoops<T>.Copy(u, kind.Length, original);

        T feasible = default;
        for (int halving = 1; halving <= Positivity.Halvings; halving++)
        {
            T trial = feasible + T.Broadcast(Math.ScaleB(1, -halving));
            Blend(original, mean, trial, lanes, u);
            project.Run(batch, scratch, u, wanted);
            feasible = T.Select(T.Mask(Failing(scratch)), feasible, trial);
        }

        Blend(original, mean, feasible, lanes, u);
        project.Run(batch, scratch, u, wanted);
        return lanes;
    }

    /// <summary>u = mean + factor (original - mean), in the given lanes.</summary>
    [MethodImpl(Jit.Hot)]
    private void Blend(T* original, T* mean, T factor, uint lanes, T* u)
    {
        T mask = T.Mask(lanes);
        foreach (double one in kind.Operators.One)
        {
            for (int k = 0; k < kind.Variables; k++, original++)
            {
                T constant = T.Broadcast(one) * mean[k];
                *u++ = T.Select(mask, T.MultiplyAdd(factor, *original - constant, constant), *original);
            }
        }
    }
}
