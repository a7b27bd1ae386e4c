using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>
/// The second phase. The inviscid and the viscous flux are added at the points, so that one product takes both to the
/// moments. A host gets the viscous part alone.
/// </summary>
internal sealed unsafe class IntegratePhase<T> where T : unmanaged, ILanes<T>
{
    /// <summary>About how often the phase, with its viscous term, asks for the next jobs' memory.</summary>
    private const int Doses = 14;

    private readonly ElementKind<T> _kind;
    private readonly (OuterStates<T> Outer, PointLoop Flux)? _interface;
    private readonly PointLoop _volume, _potentialFlow;
    private readonly PointLoop? _fluxOnly, _exteriorEntropy;

    /// <summary>A host has no outer states.</summary>
    public IntegratePhase(ElementKind<T> kind, OuterStates<T>? outer)
    {
        Scheme scheme = kind.Problem.Scheme;
        _kind = kind;
        _interface = outer is null ? null : (outer, kind.Compile(kind.Stages.InterfaceFlux));
        _volume = kind.Compile(kind.Stages.Volume(outer is not null, true));
        _potentialFlow = kind.Compile(kind.Stages.PotentialFlow);
        Viscous = scheme.Viscosity == Viscosity.None ? null : new(kind);
        _fluxOnly = Viscous is null ? kind.Compile(kind.Stages.Volume(true, false)) : null;
        _exteriorEntropy = Viscous is not null && scheme.ViscousBoundary == ViscousBoundary.Exterior
            ? kind.Compile(kind.Stages.EntropyVariables)
            : null;
    }

    public ViscousTerm<T>? Viscous { get; }

    [MethodImpl(Jit.Hot)]
    public void Run(in Batch<T> batch, in Scratch<T> scratch, Field state, T* u, bool monitored)
    {
        ElementKind<T> kind = _kind;
        T* fluxes = scratch.A, gradient = scratch.B, inflow = scratch.D, residual = &batch.Values->Residual;
        T* inner = batch.Traces + kind.Layout.FaceStates, states = kind.PointStates(batch, u);
        scratch.Ahead->Spread(Doses);
        scratch.Ahead->Dose();
        if (kind.Layout.FacesAreNodes)
        {
            kind.Maps.Trace.Apply(u, inner = scratch.B);
        }

        if (_interface is var (outer, interfaceFlux))
        {
            outer.Gather(batch, state, states, inner, scratch.A, scratch.C);
            scratch.Ahead->Dose();
            interfaceFlux(kind.PerFace, inner, scratch.A, batch.Normals, kind.FaceWeights, inflow, groups: kind.Faces);
            if (batch.Boundary.Length > 0)
            {
                _exteriorEntropy?.Invoke(kind.FacePoints, scratch.A, scratch.E);
            }
        }

        scratch.Ahead->Dose();
        if (_fluxOnly is not null && !monitored)
        {
            _fluxOnly(kind.Points, states, gradient, batch.Metric, kind.Weights, fluxes);
        }
        else
        {
            residual[0] = residual[1] = default;
            _potentialFlow(kind.PerFace, inner, batch.Normals, kind.FaceWeights, residual, groups: kind.Faces);
            scratch.Ahead->Dose();
            kind.Maps.Derivative.Apply(batch.Traces + kind.Layout.Entropy, gradient);
            scratch.Ahead->Dose();
            _volume(kind.Points, states, gradient, batch.Metric, kind.Weights, fluxes, residual);
        }

        scratch.Ahead->Dose();
        T* moments = batch.Terms + kind.Layout.Moments, diffusion = scratch.C;
        bool diffuses = Viscous?.Compute(batch, scratch, u, _exteriorEntropy is null ? null : scratch.E) == true;
        T negated = default(T) - batch.Values->Viscosity;
        scratch.Ahead->Dose();
        if (_interface is not null)
        {
            LaneLoops<T>.AddScaled(negated, diffusion, diffuses ? kind.FluxLength : 0, fluxes);
            kind.Maps.Divergence.Apply(fluxes, moments);
            kind.Maps.AddSurface.Apply(inflow, moments);
        }
        else if (diffuses)
        {
            kind.Maps.Divergence.Apply(diffusion, moments, &negated);
        }
        else
        {
            LaneLoops<T>.Fill(0, kind.Length, moments);
        }

        if (diffuses)
        {
            scratch.Ahead->Dose();
            Viscous!.AddOwnShare(batch);
        }
    }
}
