using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>
/// Sums what enters the coarse edge through its faces in the substeps, less what entered in the whole step. Adding that
/// to the coarse side makes a multirate step conserve.
/// </summary>
internal sealed unsafe class FluxRegister<T> where T : unmanaged, ILanes<T>
{
    private Workspace<T>? _space;
    private T* _moments, _spare;
    private int[] _edge = [];
    private Entry[] _entries = [];

    public void Allocate(Workspace<T> space, Domain domain, Zones zones)
    {
        (_space, _entries) = (space, new Entry[space.Batches.Length]);
        _edge = [.. space.Batches.Where(batch => batch.Zone == Zone.EdgeCoarse).Select(batch => batch.Index)];
        int longest = space.Kinds.Max(kind => kind.Length);
        _moments = space.Arena.Allocate<T>(longest);
        _spare = space.Arena.Allocate<T>(longest);
        T* next = space.Arena.Allocate<T>(_edge.Sum(index => 2L * Size(space.Kinds[space.Batches[index].Kind])));
        foreach (int index in _edge)
        {
            ElementKind<T> kind = space.Kinds[space.Batches[index].Kind];
            int[] elements = space.Batches[index].Elements;
            uint[] lanes = new uint[kind.Faces];
            for (int lane = 0; lane < T.Count; lane++)
            {
                int element = elements[lane < elements.Length ? lane : 0] - domain.FirstElement(kind.Patch);
                for (int f = 0; f < kind.Faces; f++)
                {
                    lanes[f] |= zones.MeetsFine[domain.FirstFace(kind.Patch, element) + f] ? 1u << lane : 0;
                }
            }

            _entries[index] = new Entry { Lanes = lanes, First = next, Sum = next + Size(kind) };
            next += 2 * Size(kind);
        }
    }

    /// <summary>Begins a step with the flux of the last monitored pass, the first stage of both sides.</summary>
    public void Open(double weight)
    {
        foreach (int index in _edge)
        {
            Entry entry = _entries[index];
            LaneLoops<T>.Scale(T.Broadcast(weight), entry.First, (int)(entry.Sum - entry.First), entry.Sum);
        }
    }

    /// <summary>Adds the sums on the faces between the two sorts to a state. The other faces hold rubbish.</summary>
    [MethodImpl(Jit.Hot)]
    public void Settle(StateVector state)
    {
        foreach (int index in _edge)
        {
            ref readonly Batch<T> batch = ref _space!.Batches[index];
            (ElementKind<T> kind, Entry entry) = (_space.Kinds[batch.Kind], _entries[index]);
            for (int f = 0; f < kind.Faces; f++)
            {
                LaneLoops<T>.Keep(T.Mask(entry.Lanes[f]), kind.FaceLength, entry.Sum + f * kind.FaceLength);
            }

            LaneLoops<T>.Fill(0, kind.Length, _moments);
            kind.Maps.AddSurface.Apply(entry.Sum, _moments);
            LaneLoops<T>.AddScaled(
                batch.Values->InverseJacobian, kind.Mass.Solve(batch, _moments, _spare), kind.Length, batch.In(state));
        }
    }

    /// <summary>Where a pass adds a batch's flux and with what weight, or null if it records none.</summary>
    [MethodImpl(Jit.Inline)]
    public T* Target(in Batch<T> batch, Pass pass, out T weight)
    {
        weight = T.Broadcast(pass.Monitored ? 1 : pass.FluxWeight);
        return batch.Zone != Zone.EdgeCoarse ? null
            : pass.Monitored ? _entries[batch.Index].First
            : pass.Group == Group.All ? null : _entries[batch.Index].Sum;
    }

    private static int Size(ElementKind<T> kind) => kind.Faces * kind.FaceLength;

    private struct Entry
    {
        /// <summary>For each face, a bit for each lane that meets a fine element.</summary>
        public uint[] Lanes;

        public T* First, Sum;
    }
}

/// <summary>Records the interface flux, which the batch's own share of the viscous one has joined.</summary>
internal sealed unsafe class RecordInflow<T> : Step<T> where T : unmanaged, ILanes<T>
{
    private readonly ElementKind<T> _kind;
    private readonly StageContext _context;
    private readonly FluxRegister<T> _register;
    private readonly Operand _inflow;

    public RecordInflow(ElementKind<T> kind, StageContext context, FluxRegister<T> register)
    {
        (_kind, _context, _register, _inflow) = (kind, context, register, Reads(Fields.inflow));
    }

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame)
    {
        T* sum = _register.Target(batch, _context.Pass, out T weight);
        if (sum is null) return;

        int length = _kind.FaceLength;
        LaneLoops<T>.Fill(0, _context.Pass.Monitored ? _kind.Faces * length : 0, sum);
        LaneLoops<T>.AddScaled(weight, frame->At(_inflow), _kind.Faces * length, sum);
    }
}

/// <summary>Records the neighbours' share of the viscous flux.</summary>
internal sealed unsafe class RecordOuterShare<T> : Step<T> where T : unmanaged, ILanes<T>
{
    private readonly ElementKind<T> _kind;
    private readonly StageContext _context;
    private readonly FluxRegister<T> _register;
    private readonly Across<T> _outflow;
    private readonly Operand _outer;

    public RecordOuterShare(ElementKind<T> kind, StageContext context, FluxRegister<T> register)
    {
        (_kind, _context, _register) = (kind, context, register);
        (_outflow, _outer) = (new(kind, Uses(Fields.viscousOutflow, Access.Fetches)), Temporary(kind.FaceLength));
    }

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame)
    {
        T* sum = _register.Target(batch, _context.Pass, out T weight), outer = frame->At(_outer);
        for (int f = 0; sum is not null && f < _kind.Faces; f++)
        {
            if (batch.Faces[f].Gets is byte lanes and not 0)
            {
                _outflow.Gather(batch.Faces + f, frame, outer);
                LaneLoops<T>.Keep(T.Mask(lanes), _kind.FaceLength, outer);
                LaneLoops<T>.AddScaled(default(T) - weight, outer, _kind.FaceLength, sum + f * _kind.FaceLength);
            }
        }
    }
}
