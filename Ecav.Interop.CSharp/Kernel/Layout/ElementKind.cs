using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>The sizes, matrices and terms of one patch's straight or curved elements, which all steps use.</summary>
internal sealed unsafe class ElementKind<T> where T : unmanaged, ILanes<T>
{
    public readonly int Variables, Nodes, Points, Faces, PerFace, FacePoints;

    /// <summary>The number of vectors in a batch's unknowns, and in its states on one face.</summary>
    public readonly int Length, FaceLength;

    /// <summary>The volume weights, the face weights, those of the flux rule, the stiffness and the time.</summary>
    public readonly T* Shared;

    /// <summary>Where each face point's state lies in a field that neighbours read, in vectors.</summary>
    public readonly int* FaceOffsets;

    private readonly Dictionary<string, PointLoop> _loops = [];
    private readonly double[] _one;

    public ElementKind(Problem problem, int patch, bool curved, Arena arena)
    {
        (Problem, Patch, Curved, Arena) = (problem, patch, curved, arena);
        Operators = problem.Domain.Patches[patch].Operators;
        (Variables, Nodes, Points) = (problem.Variables, Operators.NodeCount, Operators.PointCount);
        (Faces, PerFace, FacePoints) = (Operators.FaceCount, Operators.PointsPerFace, Operators.FacePointCount);
        (Length, FaceLength, _one) = (Nodes * Variables, PerFace * Variables, Operators.One);
        FluxRule = problem.FluxRules?[patch];
        double stiffness = problem.Scheme.SensesShocks || problem.Equation.Diffuses ? Operators.Stiffness : 0;
        double[] shared = [.. Operators.Weights, .. Operators.FaceWeights, .. FluxRule?.Weights ?? [], stiffness, 0];
        Shared = arena.Copy<T>(Array.ConvertAll(shared, T.Broadcast));
        SharedSize = shared.Length;
        FaceOffsets = arena.Copy<int>([.. Enumerable.Range(0, FacePoints)
            .Select(p => Variables * (problem.FacesAreNodes ? Operators.FaceNodes.Value[p] : p))]);

        ReferenceElement? modal = problem.Scheme.Viscosity == Viscosity.ShockCapturing
            ? problem.Elements![patch] : null;
        Sizes = Sizes.Of(problem.Equation, modal?.ModeDegrees.Length ?? 0, curved);
        VolumeTerm volumeTerm =
            problem.AwaitsVolumeMoments ? VolumeTerm.Given : FluxRule is null ? VolumeTerm.Weak : VolumeTerm.ByFluxRule;
        Terms = [.. problem.InviscidTerms,
            .. Ecav.Terms.added(problem.Equation, problem.Scheme, volumeTerm, Operators, modal?.ModeDegrees ?? [])];
        Maps = new PatchMaps<T>(arena, Operators, Variables, modal?.ToModes, FluxRule);
        Mass = new MassMatrix<T>(arena, Operators, Shared, Variables, curved);
        Rules = new FieldRules<T>(this);
    }

    public Problem Problem { get; }

    public int Patch { get; }

    public bool Curved { get; }

    public Arena Arena { get; }

    public ElementOperators Operators { get; }

    public FluxRule? FluxRule { get; }

    public Sizes Sizes { get; }

    public Term[] Terms { get; }

    public PatchMaps<T> Maps { get; }

    public MassMatrix<T> Mass { get; }

    public FieldRules<T> Rules { get; }

    public int SharedSize { get; }

    public void SetTime(double time) => Shared[SharedSize - 1] = T.Broadcast(time);

    public int Count(Location location) => location switch
    {
        Location.Element => 1,
        Location.Nodes => Nodes,
        Location.Points => Points,
        Location.Faces => Faces,
        Location.FacePoints => FacePoints,
        Location.FluxPoints => FluxRule?.Weights.Length ?? 0,
        _ => throw new ArgumentOutOfRangeException(nameof(location)),
    };

    /// <summary>The plans of one kind have many loops in common.</summary>
    public PointLoop Compile(Loop loop)
    {
        string key = loop.Key;
        return _loops.TryGetValue(key, out PointLoop? known) ? known : _loops[key] = Problem.Loops(loop, T.Count);
    }

    /// <summary>The mean of a field that is given at the volume points.</summary>
    [MethodImpl(Jit.Hot)]
    public void Mean(in Batch<T> batch, T* states, T* mean)
    {
        T* weights = Curved ? batch.Mass : Shared;
        T volume = default;
        LaneLoops<T>.Fill(0, Variables, mean);
        for (int q = 0; q < Points; q++)
        {
            volume += weights[q];
            LaneLoops<T>.AddScaled(weights[q], states + q * Variables, Variables, mean);
        }

        LaneLoops<T>.Scale(T.Broadcast(1) / volume, mean, Variables, mean);
    }

    /// <summary>u = mean + factor (original - mean) in the given lanes, and the original in the others.</summary>
    [MethodImpl(Jit.Hot)]
    public void Blend(T* original, T* mean, T factor, uint lanes, T* u)
    {
        T mask = T.Mask(lanes);
        foreach (double one in _one)
        {
            for (int k = 0; k < Variables; k++, original++)
            {
                T constant = T.Broadcast(one) * mean[k];
                *u++ = T.Select(mask, T.MultiplyAdd(factor, *original - constant, constant), *original);
            }
        }
    }
}
