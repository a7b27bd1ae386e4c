using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>ũ⁺: the neighbours' face states, and on the boundary what its condition gives.</summary>
internal sealed unsafe class OuterStates<T>(ElementKind<T> kind, double[] boundaryStates)
    where T : unmanaged, ILanes<T>
{
    private readonly PointLoop? _reflect = IfUsed(kind, BoundaryKind.Wall, kind.Stages.Reflect);
    private readonly PointLoop? _outflow = IfUsed(kind, BoundaryKind.Outflow, kind.Stages.Outflow);

    [MethodImpl(Jit.Inline)]
    public void Gather(in Batch<T> batch, Field state, T* states, T* inner, T* outer, T* spare)
    {
        for (int f = 0; f < kind.Faces; f++)
        {
            kind.GatherStates(batch.Faces + f, state, outer + f * kind.FaceLength);
        }

        if (batch.Boundary.Length > 0)
        {
            Impose(batch, states, inner, outer, spare);
        }
    }

    private static PointLoop? IfUsed(ElementKind<T> kind, BoundaryKind boundary, Stage stage) =>
        kind.Problem.Domain.Boundary.Any(point => point.Condition.Kind == boundary) ? kind.Compile(stage) : null;

    /// <summary>The loops give whole faces, of which each lane takes what it needs.</summary>
    [MethodImpl(Jit.Hot)]
    private void Impose(in Batch<T> batch, T* states, T* inner, T* outer, T* spare)
    {
        T* mean = stackalloc T[kind.Variables];
        if (_outflow is not null)
        {
            kind.Mean(batch, states, mean);
        }

        (int Face, BoundaryKind Kind) ready = (-1, default);
        foreach (ref readonly BoundaryLane point in batch.Boundary.AsSpan())
        {
            if (point.Kind is BoundaryKind.Fixed or BoundaryKind.Given)
            {
                LaneLoops<T>.SetLane(boundaryStates.AsSpan(point.Index * kind.Variables, kind.Variables),
                    outer + point.Point * kind.Variables, point.Lane);
                continue;
            }

            int f = point.Point / kind.PerFace, at = f * kind.FaceLength;
            if (ready != (f, point.Kind))
            {
                ready = (f, point.Kind);
                if (point.Kind == BoundaryKind.Wall)
                {
                    _reflect!(kind.PerFace, inner + at, kind.Normals(batch, f), spare + at);
                }
                else
                {
                    _outflow!(kind.PerFace, inner + at, kind.Normals(batch, f), mean, spare + at);
                }
            }

            kind.CopyPoint(point, spare, outer);
        }
    }
}
