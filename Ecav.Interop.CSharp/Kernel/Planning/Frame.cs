using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>The arrays in which fields lie. Neighbours can read the first three.</summary>
internal enum Store
{
    /// <summary>The batch's slot for what its first phase gives.</summary>
    Traces,

    /// <summary>The batch's slot for what its second phase gives.</summary>
    Terms,

    /// <summary>The batch's part of the vector that the kernel runs on.</summary>
    Vector,

    /// <summary>The batch's geometry, and the results that outlive an evaluation.</summary>
    Resident,

    /// <summary>What all batches of a kind share.</summary>
    Shared,

    /// <summary>The worker's own, which lasts for one phase.</summary>
    Scratch,
}

/// <summary>Where a field starts, in vectors.</summary>
internal readonly record struct Place(Store Store, int Offset);

/// <summary>What a worker's steps need to find their fields.</summary>
internal unsafe struct Frame<T> where T : unmanaged
{
    public const int Stores = (int)Store.Scratch + 1, SharedStores = (int)Store.Vector + 1;

    /// <summary>Where each store starts for the present batch.</summary>
    public fixed long Starts[Stores];

    /// <summary>Where the stores that neighbours read start for the first batch.</summary>
    public fixed long Origins[SharedStores];

    /// <summary>The tables of points that the links between faces refer to.</summary>
    public int* Tables;

    /// <summary>Room for the arguments of a loop.</summary>
    public void** Ports;

    public Prefetcher Ahead;

    [MethodImpl(Jit.Inline)]
    public T* At(Place place) => (T*)Starts[(int)place.Store] + place.Offset;

    [MethodImpl(Jit.Inline)]
    public T* At(Operand operand) => At(operand.Place);
}
