using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>Whether the limiter may act, and what it has done.</summary>
internal sealed class LimiterRecord
{
    private int _elements;

    public bool IsEnabled { get; set; } = true;

    /// <summary>For each batch, a bit for each lane that was changed. Whoever reads them clears them.</summary>
    public uint[] Lanes { get; set; } = [];

    public void Count(int elements) => Interlocked.Add(ref _elements, elements);

    /// <summary>How many elements were changed since the last call.</summary>
    public int TakeCount() => Interlocked.Exchange(ref _elements, 0);
}

/// <summary>
/// Runs the projection, and scales elements towards their means until they and their entropy projections are within the
/// bounds. That keeps the mean, and by Jensen's inequality cannot raise the entropy. It finds the factor by bisection,
/// which asks nothing of an equation but its positive quantities.
/// </summary>
internal sealed unsafe class Limit<T> : Step<T> where T : unmanaged, ILanes<T>
{
    private readonly ElementKind<T> _kind;
    private readonly LimiterRecord _record;
    private readonly Operand _unknowns, _state, _violation, _original;
    private Sequence<T> _projection;

    public Limit(ElementKind<T> kind, LimiterRecord record, Step[] projection)
    {
        (_kind, _record, Bodies) = (kind, record, [projection]);
        (_unknowns, _original) = (Updates(Fields.unknowns), Temporary(kind.Length));
        (_state, _violation) = (Uses(Fields.state, Access.ReadsAfter), Uses(Fields.violation, Access.ReadsAfter));
    }

    public override void Prepare() => _projection = new(Bodies[0]);

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame)
    {
        if (Project(batch, frame) is uint lanes and not 0 && _record.IsEnabled)
        {
            Scale(batch, frame, lanes);
            _record.Lanes[batch.Index] |= lanes;
            _record.Count(batch.CountOf(lanes));
        }
    }

    /// <summary>Gives a bit for each lane that is out of bounds.</summary>
    [MethodImpl(Jit.Inline)]
    private uint Project(in Batch<T> batch, Frame<T>* frame)
    {
        _projection.Run<Size1>(batch, frame);
        return T.SignBits(*frame->At(_violation));
    }

    /// <summary>The other lanes keep their bits.</summary>
    [MethodImpl(Jit.Hot)]
    private void Scale(in Batch<T> batch, Frame<T>* frame, uint lanes)
    {
        T* u = frame->At(_unknowns), original = frame->At(_original), mean = stackalloc T[_kind.Variables];
        _kind.Mean(batch, frame->At(_state), mean);
        LaneLoops<T>.Copy(u, _kind.Length, original);

        T feasible = default;
        for (int halving = 1; halving <= Positivity.Halvings; halving++)
        {
            T factor = feasible + T.Broadcast(Math.ScaleB(1, -halving));
            _kind.Blend(original, mean, factor, lanes, u);
            feasible = T.Select(T.Mask(Project(batch, frame)), feasible, factor);
        }

        _kind.Blend(original, mean, feasible, lanes, u);
        Project(batch, frame);
    }
}
