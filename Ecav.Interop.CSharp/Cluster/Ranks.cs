using System.Runtime.InteropServices;
using System.Text;

namespace Ecav.Cluster;

/// <summary>
/// The processes of a run, and what they do together. Every rank makes the same calls in the same order.
/// </summary>
/// <remarks>
/// Each call opens with a round of one fixed size. A rank that has failed joins whichever round the others have come
/// to, and they all throw its exception there. So no rank waits for ever for one that has left the common path.
/// </remarks>
internal sealed class Ranks : IRanks
{
    private const int Failing = 0, Leaving = 1, Header = 2, RoundLength = 32;

    private readonly MpiChannel? _channel;
    private readonly double[] _round = new double[RoundLength];
    private double[] _received = new double[RoundLength];
    private Exception? _deferred, _shared;

    public Ranks(MpiChannel? channel)
    {
        (_channel, Rank, Size) = (channel, channel?.Rank ?? 0, channel?.Size ?? 1);
        (OnMachine, int sharing) = Size == 1 ? (1, 1) : LocalRanks.Count(this);
        Cores = Math.Max(1, Environment.ProcessorCount / sharing);
        AllowsThreads = Size == 1 || !Any(!Channel.AllowsThreads);
        if (sharing > Environment.ProcessorCount && channel is not null)
        {
            channel.Patience = TimeSpan.FromMilliseconds(2);
        }
    }

    public static Ranks Alone { get; } = new(null);

    public int Rank { get; }

    public int Size { get; }

    /// <summary>Whether this is the rank that speaks and writes for all.</summary>
    public bool IsFirst => Rank == 0;

    /// <summary>How many ranks share this one's memory, itself included.</summary>
    public int OnMachine { get; }

    /// <summary>This rank's share of the cores that it may run on.</summary>
    public int Cores { get; }

    /// <summary>False if MPI has granted only MPI_THREAD_SINGLE, so that each rank must keep to one thread.</summary>
    public bool AllowsThreads { get; }

    public FailureCodec Codec { get; set; } = new();

    /// <summary>Whether the ranks are out of step, so that the job can only be aborted.</summary>
    public bool IsBroken { get; private set; }

    public MpiChannel Channel =>
        _channel ?? throw new InvalidOperationException("A process that runs alone sends nothing.");

    public static Ranks Of(Mesh mesh) => (Ranks?)mesh.Part?.Ranks ?? Alone;

    /// <summary>Does some work on every rank. If it throws on any, it throws the lowest one's failure on all.</summary>
    public T Together<T>(Func<T> work)
    {
        try
        {
            T result = work();
            Agree();
            return result;
        }
        catch (Exception error) when (Size > 1 && !IsBroken && !IsShared(error))
        {
            throw Share(error);
        }
    }

    public void Together(Action work) => Together(() =>
    {
        work();
        return true;
    });

    /// <summary>Waits for all ranks, and throws if one has failed.</summary>
    public void Agree() => Reduce([], 0);

    public bool Any(bool flag) => Max(flag ? 1 : 0) > 0;

    public double Max(double value)
    {
        Reduce(new Span<double>(ref value), 0);
        return value;
    }

    public double Min(double value) => -Max(-value);

    public void Sum(Span<double> values) => Reduce(values, values.Length);

    /// <summary>
    /// Adds up the first values over the ranks, and takes the largest of the rest. NaN survives both. All ranks get
    /// the same bits, and the same with every MPI library, neither of which MPI's own reductions promise.
    /// </summary>
    public void Reduce(Span<double> values, int sums)
    {
        if (Size == 1) return;

        if (_deferred is { } deferred) throw Share(deferred);

        bool fits = values.Length <= RoundLength - Header;
        if (fits) values.CopyTo(_round.AsSpan(Header));
        if (Round(failure: null, isLeaving: false, fits ? sums : 0) is { } failure) throw failure;

        if (fits) _round.AsSpan(Header, values.Length).CopyTo(values);
        else Combine(values, 0, sums);
    }

    /// <summary>One rank's array on all.</summary>
    public T[] Broadcast<T>(T[]? data, int root = 0) where T : unmanaged
    {
        Agree();
        return Size == 1 ? data! : Channel.BroadcastArray(data, root);
    }

    public string Broadcast(string? text, int root = 0) =>
        Size == 1 ? text! : new string(Broadcast(text?.ToCharArray(), root));

    /// <summary>On the first rank all ranks' data, end to end. Empty on the others.</summary>
    public T[] Gather<T>(ReadOnlySpan<T> data) where T : unmanaged
    {
        Agree();
        return Size == 1 ? data.ToArray() : Channel.Gather(data);
    }

    /// <summary>Gives each rank its own of the first rank's arrays.</summary>
    public byte[] Scatter(byte[][]? arrays)
    {
        int[] lengths = Broadcast(arrays?.Select(array => array.Length).ToArray());
        byte[] own = arrays?[0] ?? new byte[lengths[Rank]];
        Agree();
        if (!IsFirst) Channel.Receive(own.AsSpan(), 0);
        for (int rank = 1; IsFirst && rank < Size; rank++) Channel.Send<byte>(arrays![rank], rank);

        return own;
    }

    /// <summary>
    /// Sends each rank in turn its count of the data. `received` is filled likewise, and its counts are the result.
    /// </summary>
    public int[] Exchange<T>(ReadOnlySpan<T> data, int[] counts, List<T> received) where T : unmanaged
    {
        Agree();
        int[] receivedCounts = Size == 1 ? [counts[0]] : Channel.AllToAll(counts);
        CollectionsMarshal.SetCount(received, receivedCounts.Sum());

        // Making room may have failed.
        Agree();
        if (Size == 1) data.CopyTo(CollectionsMarshal.AsSpan(received));
        else Channel.Exchange(data, counts, CollectionsMarshal.AsSpan(received), receivedCounts);

        return receivedCounts;
    }

    /// <summary>The value of the lowest rank among those with the least key.</summary>
    public T OfLeast<T>(double key, T value) where T : unmanaged => Broadcast([value], WithLeast(key))[0];

    public string OfLeast(double key, string text) => Broadcast(text, WithLeast(key));

    /// <summary>Keeps a failure for the next round. Until then this rank must go on with its exchanges.</summary>
    public void Defer(Exception error) => _deferred ??= error;

    /// <summary>Notes a failure at a place where other ranks may be waiting for this one's faces.</summary>
    public void Break() => IsBroken = Size > 1;

    /// <summary>Whether all ranks have thrown this exception together.</summary>
    public bool IsShared(Exception error) => error == _shared;

    /// <summary>Says whether all ranks have come to their end together.</summary>
    public bool Leave() => Size == 1 || (!IsBroken && Round(failure: null, isLeaving: true, 0) is null);

    private int WithLeast(double key) => (int)Min(Min(key).Equals(key) ? Rank : Size - 1);

    /// <summary>Tells all ranks of a failure, and gives the exception that they all throw.</summary>
    private Exception Share(Exception error)
    {
        _deferred = null;
        return Round(error, isLeaving: false, 0)!;
    }

    private Exception? Round(Exception? failure, bool isLeaving, int sums)
    {
        (_round[Failing], _round[Leaving]) = (failure is null ? -Size : -Rank, isLeaving ? 1 : 0);
        Combine(_round, Leaving, Header + sums);
        int failing = (int)-_round[Failing];
        if (_round[Leaving] > 0 && _round[Leaving] < Size)
        {
            Break();
            return failure ?? new InvalidOperationException("Another rank has left while this one is still at work.");
        }

        if (failing == Size) return null;

        Exception? own = failing == Rank ? failure : null;
        byte[] words = Channel.BroadcastArray(
            own is null ? null : Encoding.UTF8.GetBytes(string.Join('\0', Codec.Encode(own, Rank))), failing);
        return _shared = Codec.Decode(Encoding.UTF8.GetString(words).Split('\0'), own);
    }

    /// <summary>Combines up a binomial tree, and broadcasts. Values that are not sums take the largest.</summary>
    private void Combine(Span<double> values, int firstSum, int endOfSums)
    {
        for (int bit = 1; bit < Size; bit *= 2)
        {
            if ((Rank & bit) != 0)
            {
                Channel.Send<double>(values, Rank - bit);
                break;
            }

            if (Rank + bit >= Size) continue;

            if (_received.Length < values.Length) _received = new double[values.Length];
            Channel.Receive(_received.AsSpan(0, values.Length), Rank + bit);
            for (int k = 0; k < values.Length; k++)
            {
                bool isSum = k >= firstSum && k < endOfSums;
                values[k] = isSum ? values[k] + _received[k] : Math.Max(values[k], _received[k]);
            }
        }

        Channel.Broadcast(values, 0);
    }
}
