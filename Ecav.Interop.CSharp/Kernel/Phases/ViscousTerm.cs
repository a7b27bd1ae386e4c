using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>The gradient, the coefficient, and the viscous flux in the volume and through the faces.</summary>
internal sealed unsafe class ViscousTerm<T> where T : unmanaged, ILanes<T>
{
    private readonly ElementKind<T> _kind;
    private readonly PointLoop _diffusion, _coefficient;
    private readonly (PointLoop Indicator, LinearMap<T> ToModes)? _shockCapturing;

    public ViscousTerm(ElementKind<T> kind)
    {
        _kind = kind;
        _diffusion = kind.Compile(kind.Stages.Diffusion);
        if (kind.Problem.Scheme.Viscosity == Viscosity.ShockCapturing)
        {
            ReferenceElement element = kind.Problem.Elements![kind.Patch];
            _coefficient = kind.Compile(kind.Stages.ShockCapturing(element.ModeDegrees));
            _shockCapturing = (kind.Compile(kind.Stages.ShockIndicator), new(kind.Arena, 1, false, element.ToModes));
        }
        else
        {
            _coefficient = kind.Compile(kind.Stages.EntropyCorrection);
        }
    }

    /// <summary>
    /// From the derivatives of v_h in scratch array B to the coefficient, KΘ in C, and the batch's share of the flux
    /// through its faces. It gives false, and no KΘ, if no element needs viscosity. Unless the boundary is insulated,
    /// <paramref name="exterior"/> holds v beyond it.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public bool Compute(in Batch<T> batch, in Scratch<T> scratch, T* u, T* exterior)
    {
        ElementKind<T> kind = _kind;
        ElementValues<T>* values = batch.Values;
        T* gradient = scratch.B, fluxes = scratch.C, integrals = scratch.E, share =
            batch.Terms + SlotLayout.ViscousFlux;
        if (_shockCapturing is null && T.NoneIsNegative(values->Residual + values->ResidualRoundOff))
        {
            values->Viscosity = default;
            for (int f = 0; f < kind.Faces; f++, share += kind.FaceLength)
            {
                LaneLoops<T>.Fill(0, batch.Faces[f].Gives == 0 ? 0 : kind.FaceLength, share);
            }

            return false;
        }

        AddJumps(batch, exterior, scratch.C, gradient, scratch.Ahead);
        scratch.Ahead->Dose();
        integrals[0] = integrals[1] = default;
        _diffusion(kind.Points, kind.PointStates(batch, u), gradient, batch.Metric, kind.Weights, fluxes, integrals);
        scratch.Ahead->Dose();
        if (_shockCapturing is var (indicator, toModes))
        {
            indicator(kind.Nodes, u, scratch.B);
            toModes.Apply(scratch.B, scratch.E);
            _coefficient(1, scratch.E, &values->Size, &values->Viscosity);
        }
        else
        {
            _coefficient(1, &values->Residual, integrals, &values->Size, &values->Viscosity);
        }

        for (int f = 0; f < kind.Faces; f++, share += kind.FaceLength)
        {
            FaceLink<T>* face = batch.Faces + f;
            if (face->Gives != 0)
            {
                // On a boundary that lets it through, the flux is all the element's own.
                T scale = values->Viscosity
                    * T.Select(T.Mask((uint)(face->Open & face->Gives)), T.Broadcast(1), face->JumpShare);
                scratch.Ahead->Dose();
                kind.Maps.Faces[f].NormalFlux.Apply(fluxes, share, &scale);
            }
        }

        return true;
    }

    /// <summary>Adds to the moments the batch's own share of the flux through its faces.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddOwnShare(in Batch<T> batch)
    {
        ElementKind<T> kind = _kind;
        T inwards = T.Broadcast(-1);
        for (int f = 0; f < kind.Faces; f++)
        {
            if (batch.Faces[f].Gives != 0)
            {
                kind.Maps.Faces[f].SubtractSurface.Apply(
                    batch.Terms + SlotLayout.ViscousFlux + f * kind.FaceLength, batch.Terms + kind.Layout.Moments,
                        &inwards);
            }
        }
    }

    /// <summary>The third phase: completes the moments with the neighbours' share.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddOuterShare(in Batch<T> batch, T* outer)
    {
        ElementKind<T> kind = _kind;
        for (int f = 0; f < kind.Faces; f++)
        {
            if (batch.Faces[f].Gets is byte lanes and not 0)
            {
                kind.GatherViscousFlux(batch.Faces + f, outer);
                LaneLoops<T>.Keep(T.Mask(lanes), lanes == (1 << T.Count) - 1 ? 0 : kind.FaceLength, outer);
                kind.Maps.Faces[f].SubtractSurface.Apply(outer, batch.Terms + kind.Layout.Moments);
            }
        }
    }

    /// <summary>Makes the derivatives the DG gradient along the reference axes.</summary>
    [MethodImpl(Jit.Hot)]
    private void AddJumps(in Batch<T> batch, T* exterior, T* jumps, T* gradient, Prefetcher* ahead)
    {
        ElementKind<T> kind = _kind;
        T* own = batch.Traces + kind.Layout.FaceEntropy;
        int variables = kind.Variables;
        for (int f = 0; f < kind.Faces; f++)
        {
            FaceLink<T>* face = batch.Faces + f;
            if (face->Gives == 0)
            {
                continue;
            }

            kind.GatherEntropy(face, jumps);
            for (int i = 0; exterior is not null && face->Open != 0 && i < kind.FaceLength; i++)
            {
                jumps[i] = T.Select(T.Mask(face->Open), exterior[f * kind.FaceLength + i], jumps[i]);
            }

            T* jump = jumps;
            for (int* point = kind.FaceOffsets + f * kind.PerFace, end = point + kind.PerFace; point < end; point++)
            {
                LaneLoops<T>.Subtract(own + *point, variables, jump);
                jump += variables;
            }

            ahead->Dose();
            kind.Maps.Faces[f].AddLiftedJump.Apply(jumps, gradient, &face->JumpShare);
        }
    }
}
