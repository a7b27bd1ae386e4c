using System.Runtime.InteropServices;

namespace Ecav.Cluster;

/// <summary>
/// The functions of MPI that we call. Open MPI's handles are addresses, and MPICH's are 32-bit integers, which pass
/// in the low half of the same register or slot.
/// </summary>
internal sealed unsafe class MpiLibrary
{
    public const int ThreadFunneled = 1;

    public readonly delegate* unmanaged<nint, nint, int, int*, int> InitThread;
    public readonly delegate* unmanaged<int*, int> Initialized, QueryThread;
    public readonly delegate* unmanaged<int> Finish;
    public readonly delegate* unmanaged<nint, int, int> Abort;
    public readonly delegate* unmanaged<nint, int*, int> Rank, Size;
    public readonly delegate* unmanaged<nint, nint*, int> Duplicate;
    public readonly delegate* unmanaged<nint*, int> Free;
    public readonly delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> Send, Receive;
    public readonly delegate* unmanaged<void*, int, nint, int, nint, nint*, int> Broadcast;
    public readonly delegate* unmanaged<void*, int, nint, void*, int, nint, int, nint, nint*, int> Gather;
    public readonly delegate* unmanaged<void*, int, nint, void*, int*, int*, nint, int, nint, nint*, int> GatherUneven;
    public readonly delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int> AllToAll;
    public readonly delegate* unmanaged<nint*, int*, void*, int> Test;

    private const int MpichWorld = 0x44000000, MpichByte = 0x4c00010d;

    private readonly nint _library;

    /// <summary>Loads the first of these libraries that is there. It stays loaded.</summary>
    public MpiLibrary(params string[] names)
    {
        nint library = 0;
        Name = Array.Find(names, name => NativeLibrary.TryLoad(name, out library))
            ?? throw Unusable($"{LibrarySearch.Describe(names)} could not be loaded");
        _library = library;
        InitThread = (delegate* unmanaged<nint, nint, int, int*, int>)Find("MPI_Init_thread");
        Initialized = (delegate* unmanaged<int*, int>)Find("MPI_Initialized");
        QueryThread = (delegate* unmanaged<int*, int>)Find("MPI_Query_thread");
        Finish = (delegate* unmanaged<int>)Find("MPI_Finalize");
        Abort = (delegate* unmanaged<nint, int, int>)Find("MPI_Abort");
        Rank = (delegate* unmanaged<nint, int*, int>)Find("MPI_Comm_rank");
        Size = (delegate* unmanaged<nint, int*, int>)Find("MPI_Comm_size");
        Duplicate = (delegate* unmanaged<nint, nint*, int>)Find("MPI_Comm_dup");
        Free = (delegate* unmanaged<nint*, int>)Find("MPI_Comm_free");
        Send = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Find("MPI_Isend");
        Receive = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Find("MPI_Irecv");
        Broadcast = (delegate* unmanaged<void*, int, nint, int, nint, nint*, int>)Find("MPI_Ibcast");
        Gather = (delegate* unmanaged<void*, int, nint, void*, int, nint, int, nint, nint*, int>)Find("MPI_Igather");
        GatherUneven =
            (delegate* unmanaged<void*, int, nint, void*, int*, int*, nint, int, nint, nint*, int>)Find("MPI_Igatherv");
        AllToAll = (delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int>)Find("MPI_Ialltoall");
        Test = (delegate* unmanaged<nint*, int*, void*, int>)Find("MPI_Test");
        (World, Byte) = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world)
            ? (world, Find("ompi_mpi_byte"))
            : (MpichWorld, MpichByte);
    }

    public string Name { get; }

    public nint World { get; }

    public nint Byte { get; }

    public bool IsStarted
    {
        get
        {
            int started;
            Check(Initialized(&started));
            return started != 0;
        }
    }

    /// <summary>Whether MPI has granted that other threads may compute while one of them calls it.</summary>
    public bool AllowsThreads
    {
        get
        {
            int level;
            Check(QueryThread(&level));
            return level >= ThreadFunneled;
        }
    }

    public static void Check(int status)
    {
        if (status != 0) throw new InvalidOperationException(FormattableString.Invariant($"MPI gave error {status}."));
    }

    public nint Find(string symbol) => NativeLibrary.TryGetExport(_library, symbol, out nint address)
        ? address
        : throw Unusable($"{Name} has no {symbol}");

    private static DllNotFoundException Unusable(string reason) => new(
        $"a run on several processes needs Open MPI or an MPI of MPICH's family, but {reason}. Install the "
        + $"launcher's library, or set {Launcher.LibraryVariable} to its path. {Launcher.SerialAdvice}");
}
