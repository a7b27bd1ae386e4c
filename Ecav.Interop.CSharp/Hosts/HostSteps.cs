using System.Runtime.CompilerServices;
using Ecav.Kernels;
using Ecav.Simd;

namespace Ecav.Hosts;

/// <summary>Reads a field from the host's array as it is.</summary>
internal sealed unsafe class ReadHost<T> : OuterStep<T> where T : unmanaged, ILanes<T>
{
    private readonly HostLayout<T> _host;
    private readonly Operand _field;

    public ReadHost(HostLayout<T> host, Field field) => (_host, _field) = (host, Writes(field));

    [MethodImpl(Jit.Hot)]
    public override void Prefetch(in Batch<T> batch, Prefetcher* ahead) => _host.Prefetch(batch, ahead);

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame) => _host.Read(batch, frame->At(_field));
}

/// <summary>Writes the coefficients back to the array that they were read from.</summary>
internal sealed unsafe class WriteHost<T> : Step<T> where T : unmanaged, ILanes<T>
{
    private readonly HostLayout<T> _host;
    private readonly Operand _field;

    public WriteHost(HostLayout<T> host) => (_host, _field) = (host, Reads(Fields.coefficients));

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame) => _host.Write(batch, frame->At(_field));
}

/// <summary>Hands the host its face states. Those of its halo travel with ours, so they count as fetched.</summary>
internal sealed unsafe class WriteFaceStates<T> : OuterStep<T> where T : unmanaged, ILanes<T>
{
    private readonly HostArrays _arrays;
    private readonly Transposer<T> _transposer;
    private readonly Operand _states;

    public WriteFaceStates(ElementKind<T> kind, Field states, HostArrays arrays)
    {
        (_arrays, _states) = (arrays, Uses(states, Access.Fetches));
        _transposer = new(Enumerable.Range(0, kind.Faces * kind.FaceLength)
            .Select(i => (kind.FaceOffsets[i / kind.Variables] + i % kind.Variables, i)));
    }

    [MethodImpl(Jit.Hot)]
    public override void Prefetch(in Batch<T> batch, Prefetcher* ahead) =>
        _transposer.Prefetch(ahead, _arrays.FaceStates, batch.Lanes(_arrays.FaceStarts));

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame) =>
        _transposer.Write(frame->At(_states), _arrays.FaceStates, batch.Lanes(_arrays.FaceStarts));
}

/// <summary>Writes the cells that the limiter has changed back to the host.</summary>
internal sealed unsafe class WriteLimited<T> : Step<T> where T : unmanaged, ILanes<T>
{
    private readonly HostLayout<T> _host;
    private readonly LimiterRecord _record;
    private readonly Operand _unknowns, _limited, _coefficients;

    public WriteLimited(HostLayout<T> host, LimiterRecord record)
    {
        (_host, _record, _unknowns) = (host, record, Reads(Fields.unknowns));
        (_limited, _coefficients) = (Temporary(host.Kind.Length), Temporary(host.Kind.Length));
    }

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame)
    {
        ref uint lanes = ref _record.Lanes[batch.Index];
        if (lanes == 0)
        {
            return;
        }

        T* limited = frame->At(_unknowns), coefficients = frame->At(_coefficients);
        if (_host.AddToHost is not null)
        {
            LaneLoops<T>.Fill(0, batch.Length, frame->At(_limited));
            _host.AddToHost.Apply(limited, limited = frame->At(_limited));
        }

        // The other cells must keep their bits, which a change of basis and back would not.
        T mask = T.Mask(lanes);
        _host.Read(batch, coefficients);
        for (int i = 0; i < batch.Length; i++)
        {
            coefficients[i] = T.Select(mask, limited[i], coefficients[i]);
        }

        _host.Write(batch, coefficients);
        lanes = 0;
    }
}

/// <summary>Adds the moments that an evaluation has left, or the rate that they give, to the coefficients.</summary>
internal sealed unsafe class AddViscousTerm<T> : OuterStep<T> where T : unmanaged, ILanes<T>
{
    private readonly HostLayout<T> _host;
    private readonly bool _asMoments;
    private readonly Operand _moments, _term, _sum;

    public AddViscousTerm(HostLayout<T> host, bool asMoments)
    {
        (_host, _asMoments, _moments) = (host, asMoments, Uses(Fields.moments, Access.Recalls));
        (_term, _sum) = (Temporary(host.Kind.Length), Updates(Fields.coefficients));
    }

    [MethodImpl(Jit.Hot)]
    public override void Prefetch(in Batch<T> batch, Prefetcher* ahead) => ahead->Add(batch.Values, 2 * sizeof(T));

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame)
    {
        MassMatrix<T> mass = _host.Kind.Mass;
        T* moments = frame->At(_moments), spare = frame->At(_term), sum = frame->At(_sum);
        T* term = _asMoments ? mass.Integrals(moments, spare) : mass.Solve(batch, moments, spare);
        T factor = _asMoments ? T.Broadcast(1) : batch.Values->InverseJacobian;
        if ((_asMoments ? _host.AddMomentsToHost : _host.AddToHost) is LinearMap<T> toHost)
        {
            toHost.Apply(term, sum, &factor);
        }
        else
        {
            LaneLoops<T>.AddScaled(factor, term, batch.Length, sum);
        }
    }
}
