using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>Lays a domain's geometry out in SIMD lanes.</summary>
internal sealed unsafe class BatchBuilder<T>(Problem problem, ElementKind<T>[] kinds, bool withPositions)
    where T : unmanaged, ILanes<T>
{
    private readonly Domain _domain = problem.Domain;

    /// <summary>The number of vectors that a batch keeps for good. A curved one's mass matrices come last.</summary>
    public int ResidentSize(ElementKind<T> kind) =>
        MassOffset(kind) + (kind.Curved ? MassMatrix<T>.CurvedSize(kind.Operators) : 0);

    /// <summary>The batches, but for their slots and tallies.</summary>
    public Batch<T>[] Build(Batching batching, LinkBuilder<T> links, Arena arena)
    {
        var batches = new Batch<T>[batching.Batches.Length];
        Offsets[] offsets = [.. kinds.Select(kind => new Offsets(
            Offset(kind, Fields.size), Offset(kind, Fields.surface),
            Offset(kind, Fields.surface) + kind.Rules.SizeOf(Fields.surface), Offset(kind, Fields.position),
            MassOffset(kind), ResidentSize(kind)))];
        Func<int, double[]>[] positions = withPositions ? [.. kinds.Select(kind => problem.Positions(kind.Patch))] : [];
        T* next = arena.Allocate<T>(batching.Batches.Sum(batch => (long)offsets[batch.Kind].End));
        int[] inLanes = new int[T.Count];
        foreach ((int index, (int kind, int[] elements)) in batching.Batches.Index())
        {
            (int patch, Offsets at) = (kinds[kind].Patch, offsets[kind]);
            Array.Fill(inLanes, elements[0]);
            elements.CopyTo(inLanes, 0);
            batches[index] = new Batch<T>
            {
                Index = index,
                Kind = kind,
                Elements = Array.ConvertAll(elements, element => element + _domain.FirstElement(patch)),
                Offset = (nint)links.Offsets[index],
                Length = kinds[kind].Length,
                Metric = next,
                Values = (ElementValues<T>*)(next + at.Values),
                Faces = (FaceLink<T>*)(next + at.Links),
                Mass = next + at.Mass,
            };
            for (int lane = 0; lane < T.Count; lane++)
            {
                FillGeometry(batches[index], next + at.Surface, lane, _domain.Patches[patch], inLanes[lane]);
                LaneLoops<T>.SetLane(withPositions ? positions[kind](inLanes[lane]) : [], next + at.Positions, lane);
                if (problem.FixedFields.Of(_domain.FirstElement(patch) + inLanes[lane]) is { Count: > 0 } fields)
                {
                    LaneLoops<T>.SetLane([.. fields.Volume, .. fields.Faces, .. fields.Slopes],
                        next + Offset(kinds[kind], Fields.fixedFields), lane);
                }

                if (kinds[kind].FluxRule?.Metrics[inLanes[lane]] is double[] fluxMetrics)
                {
                    LaneLoops<T>.SetLane(fluxMetrics, next + Offset(kinds[kind], Fields.fluxMetric), lane);
                }
            }

            batches[index].Boundary = Connect(batches[index], links, patch, inLanes);
            next += at.End;
        }

        return batches;
    }

    private static int Offset(ElementKind<T> kind, Field field) => kind.Rules.Home(field)!.Value.Offset;

    private int MassOffset(ElementKind<T> kind) =>
        Offset(kind, Fields.position) + (withPositions ? kind.Rules.SizeOf(Fields.position) : 0);

    private static void FillGeometry(in Batch<T> batch, T* surface, int lane, Patch patch, int element)
    {
        ElementOperators operators = patch.Operators;
        bool curved = patch.IsCurved(element);
        for (int q = 0; q < (curved ? operators.PointCount : 1); q++)
        {
            LaneLoops<T>.SetLane(patch.Metric(element, q), batch.Metric + q * patch.MetricWidth, lane);
        }

        Span<double> normal = stackalloc double[operators.Dimension + 1];
        for (int p = 0, i = 0; p < operators.FacePointCount; p += curved ? 1 : operators.PointsPerFace, i++)
        {
            normal[^1] = patch.Normal(element, p, normal);
            LaneLoops<T>.SetLane(normal, surface + i * normal.Length, lane);
        }

        LaneLoops<T>.Lane(&batch.Values->Size, lane) = patch.Size(element);
        LaneLoops<T>.Lane(&batch.Values->Volume, lane) = patch.Volume(element);
        LaneLoops<T>.Lane(&batch.Values->InverseJacobian, lane) = curved ? 1 : 1 / patch.Jacobian(element, 0);
        if (curved)
        {
            MassMatrix<T>.FillCurved(patch, element, batch.Mass, lane);
        }
    }

    private BoundaryLane[] Connect(in Batch<T> batch, LinkBuilder<T> links, int patch, int[] elements)
    {
        ElementOperators operators = _domain.Patches[patch].Operators;
        List<BoundaryLane>? boundary = null;
        for (int face = 0; face < operators.FaceCount; face++)
        {
            links.Connect(batch.Faces + face, patch, elements, face);
            for (int i = 0; batch.Faces[face].Open != 0 && i < T.Count * operators.PointsPerFace; i++)
            {
                (int lane, int point) = (i % T.Count, face * operators.PointsPerFace + i / T.Count);
                if (_domain.Across[_domain.FirstPoint(patch, elements[lane]) + point] is int across and < 0)
                {
                    (boundary ??= []).Add(new(point, lane, problem.Boundaries.TermAt(~across), ~across));
                }
            }
        }

        return boundary is null ? [] : [.. boundary.OrderBy(point =>
            (point.Point / operators.PointsPerFace, point.Term))];
    }

    /// <summary>Where the parts of a batch's resident store start, in vectors.</summary>
    private readonly record struct Offsets(int Values, int Surface, int Links, int Positions, int Mass, int End);
}
