using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>A batch's part of the diagnostics.</summary>
internal sealed unsafe class Tallier<T>(ElementKind<T> kind, ProjectPhase<T> project) where T : unmanaged, ILanes<T>
{
    private readonly PointLoop _crossings = kind.Compile(kind.Stages.Crossings);
    private readonly double _stiffness = kind.Operators.Stiffness;

    /// <summary>Right after the projection.</summary>
    [MethodImpl(Jit.Hot)]
    public void OfState(in Batch<T> batch, in Scratch<T> scratch)
    {
        T* ranges = scratch.A, integrals = ranges + 2 * project.Ranges;
        for (int k = 0; k <= kind.Variables; k++)
        {
            batch.Tallies[Tally.Entropy + k] = LaneLoops<T>.Sum(integrals[k], batch.Elements.Length);
        }

        T crossings = default;
        for (int f = 0; f < kind.Faces; f++)
        {
            _crossings(kind.PerFace, &batch.Values->Volume, integrals + 1, kind.Normals(batch, f),
                kind.FaceWeights + f * kind.PerFace, &crossings);
        }

        batch.Tallies[Tally.SpectralRadius] = -_stiffness * LaneLoops<T>.Least(default(T) - crossings);
        for (int k = 0; 2 * k < project.Ranges; k++)
        {
            batch.Tallies[Tally.Totals + kind.Variables + k] = LaneLoops<T>.Least(ranges[2 * k]);
        }
    }

    /// <summary>Once the moments are complete.</summary>
    [MethodImpl(Jit.Hot)]
    public void OfRate(in Batch<T> batch, T* spare)
    {
        T* integrals = kind.Mass.Integrals(batch.Terms + kind.Layout.Moments, spare);
        T entropyRate = LaneLoops<T>.Dot(batch.Traces + kind.Layout.Entropy, integrals, kind.Length);
        batch.Tallies[Tally.EntropyRate] = LaneLoops<T>.Sum(entropyRate, batch.Elements.Length);
        batch.Tallies[Tally.MaxViscosity] = -LaneLoops<T>.Least(default(T) - batch.Values->Viscosity);
    }
}
