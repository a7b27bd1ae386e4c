using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>
/// A problem laid out at one SIMD width: its batches, their plans and schedule, and the memory that they work in.
/// </summary>
internal sealed unsafe class Workspace<T> where T : unmanaged, ILanes<T>
{
    private readonly long _vectorLength;
    private readonly T* _traces, _terms;
    private readonly int* _tables;
    private readonly BatchBuilder<T> _builder;

    public Workspace(Problem problem, int threads, Field inVector, Func<ElementKind<T>, Plan[]> plansOf)
    {
        Domain domain = problem.Domain;
        var batching = new Batching(domain, problem.Switches, problem.Variables, T.Count, problem.Zones?.OfElements);
        Kinds = [.. batching.Kinds.Select(kind => new ElementKind<T>(problem, kind.Patch, kind.Curved, Arena))];
        Plans = [.. Kinds.Select(plansOf)];
        Plan[] all = [.. Plans.SelectMany(plans => plans)];
        Placement = new Placement(all, inVector);

        Neighbourhood[] around = [.. Enumerable.Range(0, batching.Batches.Length).Select(batching.Around)
            .Select(batch => batch with { Halo = batch.Halo || problem.AwaitsVolumeMoments })];
        Schedule = new(around, threads, overlap: problem.Exchange is not null, Kinds.Max(k => k.Length) * sizeof(T));
        var links = new LinkBuilder<T>(problem, batching, Schedule, Placement);
        _builder = new BatchBuilder<T>(problem, Kinds, withPositions: all.Any(plan => plan.Uses(Fields.position)));
        Batches = _builder.Build(batching, links, Arena);
        _vectorLength = links.Offsets[^1];

        (int traces, int terms) = (Placement.SizeOf(Store.Traces), Placement.SizeOf(Store.Terms));
        _traces = Arena.Allocate<T>((long)(Schedule.Traces.Count + links.HaloBatches) * traces);
        _terms = Arena.Allocate<T>((long)(Schedule.Terms.Count + links.HaloBatches) * terms);
        for (int i = 0; i < Batches.Length; i++)
        {
            Batches[i].Zone = problem.Zones?.OfElements[Batches[i].Elements[0]] ?? Zone.Coarse;
            Batches[i].Traces = _traces + (long)Schedule.Traces[i] * traces;
            Batches[i].Terms = _terms + (long)Schedule.Terms[i] * terms;
        }

        _tables = links.Finish(Arena);
        Halo = new Halo(problem, Placement, T.Count, (double*)_traces, (double*)_terms, links.Place);
    }

    public Arena Arena { get; } = new();

    public ElementKind<T>[] Kinds { get; }

    /// <summary>For each kind.</summary>
    public Plan[][] Plans { get; }

    public Placement Placement { get; }

    public Schedule Schedule { get; }

    public Batch<T>[] Batches { get; }

    public Halo Halo { get; }

    public StateVector NewVector() => new((double*)Arena.Allocate<T>(_vectorLength));

    /// <summary>A worker's frame, with its scratch room.</summary>
    public Frame<T>* NewFrame()
    {
        int ports = Plans.SelectMany(plans => plans).SelectMany(plan => plan.Phases.SelectMany(Plan.Flatten))
            .Max(step => step.Operands.Count);
        Frame<T>* frame = Arena.Allocate<Frame<T>>(1);
        frame->Starts[(int)Store.Scratch] = (long)Arena.Allocate<T>(Placement.SizeOf(Store.Scratch));
        frame->Origins[(int)Store.Traces] = (long)_traces;
        frame->Origins[(int)Store.Terms] = (long)_terms;
        frame->Tables = _tables;
        frame->Ports = (void**)Arena.Allocate<nint>(ports);
        return frame;
    }

    /// <summary>A batch's part of a store, in vectors.</summary>
    public int SizeOf(Store store, ElementKind<T> kind) => store switch
    {
        Store.Vector => kind.Length,
        Store.Resident => _builder.ResidentSize(kind),
        Store.Shared => kind.SharedSize,
        _ => Placement.SizeOf(store),
    };

    /// <summary>For each batch and lane, the place that a function gives to its element.</summary>
    public int* Starts(Func<ElementKind<T>, int, int> ofElement)
    {
        int* starts = Arena.Allocate<int>((long)Batches.Length * T.Count);
        for (long i = 0; i < (long)Batches.Length * T.Count; i++)
        {
            ref readonly Batch<T> batch = ref Batches[i / T.Count];
            starts[i] =
                ofElement(Kinds[batch.Kind], batch.Elements[i % T.Count < batch.Elements.Length ? i % T.Count : 0]);
        }

        return starts;
    }

    /// <summary>Each element's lane, counted through all batches.</summary>
    public int[] Places()
    {
        int[] places = new int[Batches.Sum(batch => batch.Elements.Length)];
        for (int i = 0; i < Batches.Length; i++)
        {
            foreach ((int lane, int element) in Batches[i].Elements.Index())
            {
                places[element] = i * T.Count + lane;
            }
        }

        return places;
    }

    /// <summary>Each element's coefficient, residual and, if there is room, the shock sensor's part.</summary>
    public void ExportElements(Span<double> viscosity, Span<double> residual, Span<double> ofShocks = default)
    {
        foreach (ref readonly Batch<T> batch in Batches.AsSpan())
        {
            for (int lane = 0; lane < batch.Elements.Length; lane++)
            {
                viscosity[batch.Elements[lane]] = LaneLoops<T>.Lane(&batch.Values->Viscosity, lane);
                residual[batch.Elements[lane]] = LaneLoops<T>.Lane(&batch.Values->Residual, lane);
                if (!ofShocks.IsEmpty)
                {
                    ofShocks[batch.Elements[lane]] = LaneLoops<T>.Lane(&batch.Values->ShockViscosity, lane);
                }
            }
        }
    }
}
