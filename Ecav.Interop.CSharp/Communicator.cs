using Ecav.Cluster;

namespace Ecav;

/// <summary>
/// The MPI processes that share a mesh. All of them make the same calls in the same order, each from one thread:
/// here, and on the simulations, solutions, plots and checkpoints of that mesh.
/// </summary>
public sealed class Communicator : IDisposable
{
    private const int AbortCode = 3;

    private readonly MpiChannel? _channel;
    private readonly MpiLibrary? _started;
    private bool _disposed;

    private Communicator(MpiChannel? channel, MpiLibrary? started) =>
        (_channel, _started, Ranks) = (channel, started, new(channel));

    /// <summary>This process's number, from 0.</summary>
    public int Rank => Ranks.Rank;

    /// <summary>How many processes there are.</summary>
    public int Size => Ranks.Size;

    internal Ranks Ranks { get; }

    /// <summary>
    /// All processes that the launcher started. It starts MPI unless the program has, and then ends it on disposal.
    /// Without a launcher it is this process alone, and loads nothing.
    /// </summary>
    /// <exception cref="DllNotFoundException">The launcher's MPI library is not to be found.</exception>
    public static unsafe Communicator World()
    {
        if (Launcher.Find() is not { } launcher) return new(null, null);

        var mpi = new MpiLibrary(launcher.Libraries);
        bool starts = !mpi.IsStarted;
        int provided, size;
        if (starts) MpiLibrary.Check(mpi.InitThread(0, 0, MpiLibrary.ThreadFunneled, &provided));
        MpiLibrary.Check(mpi.Size(mpi.World, &size));
        if (launcher.Mismatch(mpi.Name, size) is { } mismatch)
        {
            if (starts) MpiLibrary.Check(mpi.Finish());
            throw new DllNotFoundException(mismatch);
        }

        return new(new MpiChannel(mpi, mpi.World), starts ? mpi : null);
    }

    /// <summary>A copy of a communicator of the program's own, so that their messages never meet.</summary>
    /// <param name="handle">The <c>MPI_Comm</c>: an address in Open MPI, an integer in MPICH.</param>
    /// <param name="library">The name or path of the MPI library that the program has started.</param>
    /// <exception cref="DllNotFoundException">The library is not to be found.</exception>
    /// <exception cref="InvalidOperationException">The program has not started it.</exception>
    public static Communicator FromHandle(nint handle, string library)
    {
        ArgumentException.ThrowIfNullOrEmpty(library);
        ArgumentOutOfRangeException.ThrowIfZero(handle);
        var mpi = new MpiLibrary(library);
        return mpi.IsStarted
            ? new(new MpiChannel(mpi, handle), null)
            : throw new InvalidOperationException($"MPI_Init has not been called in {library}.");
    }

    /// <summary>This rank's part of a mesh, for a <see cref="Discretisation"/>.</summary>
    /// <param name="whole">Makes or reads the whole mesh. Only rank 0 calls it.</param>
    /// <param name="scheme">The scheme to be used, whose gradient and LDG direction decide the switches.</param>
    /// <exception cref="MeshException">There are more ranks than elements.</exception>
    /// <exception cref="DllNotFoundException"><c>ECAV_METIS_LIBRARY</c> names no library that can be used.</exception>
    public Mesh Partition(Func<Mesh> whole, Scheme scheme)
    {
        ArgumentNullException.ThrowIfNull(whole);
        ArgumentNullException.ThrowIfNull(scheme);
        return Ranks.Together(() => MeshParts.OfWhole(Ranks, whole, scheme));
    }

    /// <summary>
    /// This rank's part of <see cref="Mesh.Box"/>, periodic along the given axes. No rank makes the whole.
    /// </summary>
    /// <exception cref="MeshException">The box is not valid, or there are more ranks than elements.</exception>
    public Mesh Box(Shape shape, double[] lower, double[] upper, int[] cells, int[] periodicAxes, Scheme scheme)
    {
        ArgumentNullException.ThrowIfNull(cells);
        ArgumentNullException.ThrowIfNull(periodicAxes);
        ArgumentNullException.ThrowIfNull(scheme);
        Mesh Join(Mesh box) => periodicAxes.Aggregate(box, (mesh, axis) => mesh.WithPeriodicAxis(axis));
        return Ranks.Together(() =>
            MeshParts.OfBox(Ranks, counts => Mesh.Box(shape, lower, upper, counts), cells, Join, scheme));
    }

    /// <summary>Waits for all ranks. If some are still at work, it aborts the job, lest that hang.</summary>
    public unsafe void Dispose()
    {
        if (_channel is null || _disposed) return;

        _disposed = true;
        if (!Ranks.Leave()) _channel.Abort(AbortCode);
        _channel.Close();
        if (_started is not null) MpiLibrary.Check(_started.Finish());
    }
}
