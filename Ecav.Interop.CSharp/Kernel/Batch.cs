using System.Numerics;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>One lane's face point on the boundary. The index is into the domain's boundary points.</summary>
internal readonly record struct BoundaryLane(int Point, int Lane, BoundaryKind Kind, int Index);

/// <summary>Elements that are computed together, one in each SIMD lane. Spare lanes repeat the first element.</summary>
internal unsafe struct Batch<T> where T : unmanaged, ILanes<T>
{
    public int Kind;

    /// <summary>The elements, by their index in the domain.</summary>
    public int[] Elements;

    /// <summary>Where the batch starts in a field, in vectors.</summary>
    public nint Offset;

    /// <summary>The number of vectors that it has there.</summary>
    public int Length;

    /// <summary>The cofactors and the Jacobian: once, or for each volume point if curved.</summary>
    public T* Metric;

    /// <summary>What <see cref="MassMatrix{T}"/> keeps of curved elements.</summary>
    public T* Mass;

    public ElementValues<T>* Values;

    /// <summary>
    /// The unit normal and the scale of the weights: for each face, or for each face point if curved.
    /// </summary>
    public T* Normals;

    public FaceLink<T>* Faces;

    /// <summary>By face, and then by kind.</summary>
    public BoundaryLane[] Boundary;

    /// <summary>The slots for what the first and the second phase give.</summary>
    public T* Traces, Terms;

    /// <summary>The batch's part of each sum and minimum over the mesh, in the order of <see cref="Tally"/>.</summary>
    public double* Tallies;

    public readonly T* In(Field field) => (T*)field.Data + Offset;

    /// <summary>The constant arrays lie in one piece, from the metric up to the mass.</summary>
    public readonly void PrefetchGeometry(Prefetcher* ahead) => ahead->Add(Metric, (int)((byte*)Mass - (byte*)Metric));

    /// <summary>How many of the batch's elements are among the lanes whose bits are set.</summary>
    public readonly int CountOf(uint lanes) => BitOperations.PopCount(lanes & ((1u << Elements.Length) - 1));
}

/// <summary>The values of which each element has one.</summary>
internal struct ElementValues<T> where T : unmanaged
{
    public T Size, InverseJacobian, Residual, ResidualRoundOff, Viscosity, Volume;
}

/// <summary>The start of a batch's tallies. The totals of the variables follow, then the minima.</summary>
internal static class Tally
{
    public const int SquaredError = 0, MaxViscosity = 1, SpectralRadius = 2, EntropyRate = 3, Entropy = 4, Totals = 5;
}
