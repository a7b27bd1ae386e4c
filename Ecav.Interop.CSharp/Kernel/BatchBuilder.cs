using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>Lays a domain's geometry out in SIMD lanes.</summary>
internal sealed unsafe class BatchBuilder<T>(Domain domain, BatchPlan plan, LinkBuilder<T> links)
    where T : unmanaged, ILanes<T>
{
    /// <summary>The batches, but for their slots.</summary>
    public Batch<T>[] Build(Arena arena, int tallyCount)
    {
        var batches = new Batch<T>[plan.Batches.Length];
        double* tallies = arena.Allocate<double>((long)batches.Length * tallyCount);
        int[][] sizes = [.. plan.Kinds.Select(kind => Sizes(domain.Patches[kind.Patch], kind.Curved))];
        T* next = arena.Allocate<T>(plan.Batches.Sum(batch => (long)sizes[batch.Kind].Sum()));
        int[] inLanes = new int[T.Count];
        foreach ((int index, (int kind, int[] elements)) in plan.Batches.Index())
        {
            int patch = plan.Kinds[kind].Patch, part = 0;
            T* Take() => (next += sizes[kind][part]) - sizes[kind][part++];

            Array.Fill(inLanes, elements[0]);
            elements.CopyTo(inLanes, 0);
            batches[index] = new Batch<T>
            {
                Kind = kind,
                Elements = Array.ConvertAll(elements, element => element + domain.FirstElement(patch)),
                Offset = (nint)links.Offsets[index],
                Length = (int)(links.Offsets[index + 1] - links.Offsets[index]),
                Metric = Take(),
                Values = (ElementValues<T>*)Take(),
                Normals = Take(),
                Faces = (FaceLink<T>*)Take(),
                Mass = Take(),
                Tallies = tallies + (long)index * tallyCount,
            };
            for (int lane = 0; lane < T.Count; lane++)
            {
                FillGeometry(batches[index], lane, domain.Patches[patch], inLanes[lane]);
            }

            batches[index].Boundary = Connect(batches[index], patch, inLanes);
        }

        return batches;
    }

    /// <summary>The sizes of a batch's constant arrays, in vectors and in the order that they are handed out.</summary>
    private static int[] Sizes(Patch patch, bool curved)
    {
        ElementOperators element = patch.Operators;
        return
        [
            patch.MetricWidth * (curved ? element.PointCount : 1),
            sizeof(ElementValues<T>) / sizeof(T),
            (element.Dimension + 1) * (curved ? element.FacePointCount : element.FaceCount),
            (element.FaceCount * sizeof(FaceLink<T>) + sizeof(T) - 1) / sizeof(T),
            curved ? MassMatrix<T>.CurvedSize(element) : 0,
        ];
    }

    private static void FillGeometry(in Batch<T> batch, int lane, Patch patch, int element)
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
            LaneLoops<T>.SetLane(normal, batch.Normals + i * normal.Length, lane);
        }

        LaneLoops<T>.Lane(&batch.Values->Size, lane) = patch.Size(element);
        LaneLoops<T>.Lane(&batch.Values->Volume, lane) = patch.Volume(element);
        LaneLoops<T>.Lane(&batch.Values->InverseJacobian, lane) = curved ? 1 : 1 / patch.Jacobian(element, 0);
        if (curved)
        {
            MassMatrix<T>.FillCurved(patch, element, batch.Mass, lane);
        }
    }

    private BoundaryLane[] Connect(in Batch<T> batch, int patch, int[] elements)
    {
        ElementOperators operators = domain.Patches[patch].Operators;
        List<BoundaryLane>? boundary = null;
        for (int face = 0; face < operators.FaceCount; face++)
        {
            links.Connect(batch.Faces + face, patch, elements, face);
            for (int i = 0; batch.Faces[face].Open != 0 && i < T.Count * operators.PointsPerFace; i++)
            {
                (int lane, int point) = (i % T.Count, face * operators.PointsPerFace + i / T.Count);
                if (domain.Across[domain.FirstPoint(patch, elements[lane]) + point] is int across and < 0)
                {
                    (boundary ??= []).Add(new(point, lane, domain.Boundary[~across].Condition.Kind, ~across));
                }
            }
        }

        return boundary is null ? [] : [.. boundary.OrderBy(point =>
            (point.Point / operators.PointsPerFace, point.Kind))];
    }
}
