using System.Diagnostics;
using static Ecav.Cluster.MpiLibrary;

namespace Ecav.Cluster;

/// <summary>Moves bytes over a private copy of a communicator, and waits without keeping a core from others.</summary>
internal sealed unsafe class MpiChannel
{
    public const int HaloTag = 1;

    private const int BlockingTag = 0, StatusWords = 8;

    private readonly MpiLibrary _mpi;
    private nint _handle;

    public MpiChannel(MpiLibrary mpi, nint communicator)
    {
        nint copy = 0;
        int rank, size;
        Check(mpi.Duplicate(communicator, &copy));
        Check(mpi.Rank(copy, &rank));
        Check(mpi.Size(copy, &size));
        (_mpi, _handle, Rank, Size) = (mpi, copy, rank, size);
    }

    public int Rank { get; }

    public int Size { get; }

    public bool AllowsThreads => _mpi.AllowsThreads;

    /// <summary>How long a wait only yields. After that it sleeps, which can add a millisecond.</summary>
    public TimeSpan Patience { get; set; } = TimeSpan.FromMilliseconds(100);

    public nint StartSend(void* data, int bytes, int rank, int tag)
    {
        nint request = 0;
        Check(_mpi.Send(data, bytes, _mpi.Byte, rank, tag, Handle, &request));
        return request;
    }

    public nint StartReceive(void* data, int bytes, int rank, int tag)
    {
        nint request = 0;
        Check(_mpi.Receive(data, bytes, _mpi.Byte, rank, tag, Handle, &request));
        return request;
    }

    /// <summary>Once it has said yes, the request is gone.</summary>
    public bool IsDone(nint request)
    {
        long* status = stackalloc long[StatusWords];
        int done;
        Check(_mpi.Test(&request, &done, status));
        return done != 0;
    }

    /// <summary>MPI's own wait would spin, and starve the rank that it waits for if the two share a core.</summary>
    public void Wait(nint request)
    {
        long start = Stopwatch.GetTimestamp();
        for (int polls = 1; !IsDone(request); polls++)
        {
            // A long message moves by a piece for each poll, so polls come in bursts.
            if (polls % 16 != 0) continue;

            if (Stopwatch.GetElapsedTime(start) < Patience) Thread.Yield();
            else Thread.Sleep(1);
        }
    }

    public void Send<T>(ReadOnlySpan<T> data, int rank) where T : unmanaged
    {
        fixed (T* start = data) Wait(StartSend(start, checked(data.Length * sizeof(T)), rank, BlockingTag));
    }

    public void Receive<T>(Span<T> data, int rank) where T : unmanaged
    {
        fixed (T* start = data) Wait(StartReceive(start, checked(data.Length * sizeof(T)), rank, BlockingTag));
    }

    public void Broadcast<T>(Span<T> data, int root) where T : unmanaged
    {
        nint request = 0;
        fixed (T* start = data)
        {
            Check(_mpi.Broadcast(start, checked(data.Length * sizeof(T)), _mpi.Byte, root, Handle, &request));
            Wait(request);
        }
    }

    /// <summary>The root's array, whose length the others need not know.</summary>
    public T[] BroadcastArray<T>(T[]? data, int root) where T : unmanaged
    {
        Span<int> length = [data?.Length ?? 0];
        Broadcast(length, root);
        T[] result = Rank == root ? data! : new T[length[0]];
        Broadcast(result.AsSpan(), root);
        return result;
    }

    /// <summary>On rank 0 all ranks' data, end to end. Empty on the others.</summary>
    public T[] Gather<T>(ReadOnlySpan<T> data) where T : unmanaged
    {
        int bytes = checked(data.Length * sizeof(T));
        int[] counts = new int[Rank == 0 ? Size : 0], offsets = new int[counts.Length + 1];
        nint request = 0;
        fixed (int* count = counts, offset = offsets)
        {
            Check(_mpi.Gather(&bytes, sizeof(int), _mpi.Byte, count, sizeof(int), _mpi.Byte, 0, Handle, &request));
            Wait(request);
            for (int i = 0; i < counts.Length; i++) offsets[i + 1] = checked(offsets[i] + counts[i]);

            var all = new T[offsets[^1] / sizeof(T)];
            fixed (T* own = data, target = all)
            {
                Check(_mpi.GatherUneven(own, bytes, _mpi.Byte, target, count, offset, _mpi.Byte, 0, Handle, &request));
                Wait(request);
            }

            return all;
        }
    }

    /// <summary>Sends each rank its own of the numbers, and gives those that the ranks sent to this one.</summary>
    public int[] AllToAll(int[] numbers)
    {
        int[] received = new int[Size];
        nint request = 0;
        fixed (int* own = numbers, target = received)
        {
            Check(_mpi.AllToAll(own, sizeof(int), _mpi.Byte, target, sizeof(int), _mpi.Byte, Handle, &request));
            Wait(request);
        }

        return received;
    }

    /// <summary>Both spans hold a stretch for each rank in turn. Most are empty, and take no message.</summary>
    public void Exchange<T>(ReadOnlySpan<T> data, int[] counts, Span<T> received, int[] receivedCounts)
        where T : unmanaged
    {
        List<nint> requests = [];
        fixed (T* source = data, target = received)
        {
            for (int rank = 0, from = 0, to = 0; rank < Size; from += counts[rank], to += receivedCounts[rank++])
            {
                (int sent, int due) = (checked(counts[rank] * sizeof(T)), checked(receivedCounts[rank] * sizeof(T)));
                if (due > 0) requests.Add(StartReceive(target + to, due, rank, BlockingTag));
                if (sent > 0) requests.Add(StartSend(source + from, sent, rank, BlockingTag));
            }

            requests.ForEach(Wait);
        }
    }

    public void Abort(int exitCode) => _mpi.Abort(_mpi.World, exitCode);

    public void Close()
    {
        nint handle = Handle;
        _handle = 0;
        Check(_mpi.Free(&handle));
    }

    private nint Handle => _handle != 0 ? _handle : throw new ObjectDisposedException(nameof(Communicator));
}
