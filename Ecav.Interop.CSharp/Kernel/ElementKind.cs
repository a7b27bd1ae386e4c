using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>All slots of both kinds, and the tables that the links between faces refer to.</summary>
internal readonly unsafe struct Stores<T>(T* traces, T* terms, int* tables) where T : unmanaged
{
    public readonly T* Traces = traces, Terms = terms;
    public readonly int* Tables = tables;
}

/// <summary>The sizes, matrices and weights of one patch's straight or curved elements, which all phases use.</summary>
internal sealed unsafe class ElementKind<T> where T : unmanaged, ILanes<T>
{
    public readonly int Variables, Nodes, Points, Faces, PerFace, FacePoints;

    /// <summary>The number of vectors in a batch's unknowns, in its states on one face, and in its fluxes.</summary>
    public readonly int Length, FaceLength, FluxLength;

    public readonly SlotLayout Layout;
    public readonly T* Weights, FaceWeights;

    /// <summary>Where each face point's state lies among the slot's face states, in vectors.</summary>
    public readonly int* FaceOffsets;

    private readonly Stores<T> _stores;
    private readonly int _normalStride;

    public ElementKind(Problem problem, int patch, bool curved, SlotLayout layout, Arena arena, Stores<T> stores)
    {
        (Problem, Patch, Curved, Layout, Arena) = (problem, patch, curved, layout, arena);
        _stores = stores;
        Operators = problem.Domain.Patches[patch].Operators;
        (Variables, Nodes, Points) = (problem.Variables, Operators.NodeCount, Operators.PointCount);
        (Faces, PerFace, FacePoints) = (Operators.FaceCount, Operators.PointsPerFace, Operators.FacePointCount);
        (Length, FaceLength) = (Nodes * Variables, PerFace * Variables);
        FluxLength = Operators.Dimension * Points * Variables;
        _normalStride = (Operators.Dimension + 1) * (curved ? PerFace : 1);
        Weights = arena.Copy<T>([.. Operators.Weights.Select(T.Broadcast)]);
        FaceWeights = arena.Copy<T>([.. Operators.FaceWeights.Select(T.Broadcast)]);
        FaceOffsets = arena.Copy<int>([.. Enumerable.Range(0, FacePoints)
            .Select(p => Variables * (layout.FacesAreNodes ? Operators.FaceNodes.Value[p] : p))]);
        Maps = new PatchMaps<T>(arena, Operators, Variables);
        Mass = new MassMatrix<T>(arena, Operators, Weights, Variables, curved);
        Stages = new Stages(problem.Equation, problem.Scheme, curved);
    }

    public Problem Problem { get; }

    public int Patch { get; }

    public bool Curved { get; }

    public Arena Arena { get; }

    public ElementOperators Operators { get; }

    public PatchMaps<T> Maps { get; }

    public MassMatrix<T> Mass { get; }

    public Stages Stages { get; }

    public PointLoop Compile(Stage stage) => Problem.Loops(stage, T.Count);

    /// <summary>u_h at the volume points, once the batch is projected.</summary>
    [MethodImpl(Jit.Inline)]
    public T* PointStates(in Batch<T> batch, T* u) => Maps.Interpolate is null ? u : batch.Traces + Layout.PointStates;

    [MethodImpl(Jit.Inline)]
    public T* Normals(in Batch<T> batch, int face) => batch.Normals + face * _normalStride;

    /// <summary>The mean of a field that is given at the volume points.</summary>
    [MethodImpl(Jit.Hot)]
    public void Mean(in Batch<T> batch, T* states, T* mean)
    {
        T* weights = Curved ? batch.Mass : Weights;
        T volume = default;
        LaneLoops<T>.Fill(0, Variables, mean);
        for (int q = 0; q < Points; q++)
        {
            volume += weights[q];
            LaneLoops<T>.AddScaled(weights[q], states + q * Variables, Variables, mean);
        }

        LaneLoops<T>.Scale(T.Broadcast(1) / volume, mean, Variables, mean);
    }

    /// <summary>ũ across a face.</summary>
    [MethodImpl(Jit.Inline)]
    public void GatherStates(FaceLink<T>* face, Field state, T* outer) =>
        face->Gather(Layout.StatesInField ? state.Data : (double*)(_stores.Traces + Layout.FaceStates),
            Layout.StatesInField ? Store.Field : Store.Traces, _stores.Tables, PerFace, Variables, outer);

    /// <summary>v_h across a face.</summary>
    [MethodImpl(Jit.Inline)]
    public void GatherEntropy(FaceLink<T>* face, T* outer) =>
        face->Gather(
            (double*)(_stores.Traces + Layout.FaceEntropy), Store.Traces, _stores.Tables, PerFace, Variables, outer);

    /// <summary>The neighbours' share of the viscous flux, in the lanes that get one.</summary>
    [MethodImpl(Jit.Inline)]
    public void GatherViscousFlux(FaceLink<T>* face, T* outer) =>
        face->Gather((double*)(_stores.Terms + SlotLayout.ViscousFlux), Store.Terms, _stores.Tables + PerFace, PerFace,
            Variables, outer);

    [MethodImpl(Jit.Inline)]
    public void CopyPoint(in BoundaryLane point, T* source, T* target)
    {
        for (int i = point.Point * Variables; i < (point.Point + 1) * Variables; i++)
        {
            LaneLoops<T>.Lane(target + i, point.Lane) = LaneLoops<T>.Lane(source + i, point.Lane);
        }
    }
}
