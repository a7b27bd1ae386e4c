namespace Ecav.Kernels;

/// <summary>
/// Groups elements into batches of one element for each SIMD lane, so that neighbours are close in memory.
/// The elements of a batch are of one kind: they share a patch, and are all straight or all curved. They share a
/// zone too.
/// </summary>
internal sealed class Batching
{
    private readonly Domain _domain;
    private readonly int _lanes;
    private readonly int[] _places;

    public Batching(Domain domain, sbyte[] switches, int variables, int lanes, Zone[]? zones = null)
    {
        (_domain, _lanes) = (domain, lanes);
        int[] order = new SweepOrder(domain, variables, lanes).Elements();

        List<(int Kind, List<int> Elements)> batches = [];
        List<(int Patch, bool Curved)> kinds = [];
        Dictionary<(int Kind, Zone Zone, int Pattern), int> filling = [];
        int[] patterns = SwitchPatterns.Of(domain, switches, lanes);
        _places = new int[order.Length];
        foreach (int element in order)
        {
            int patch = 0;
            while (domain.FirstElement(patch + 1) <= element)
            {
                patch++;
            }

            int local = element - domain.FirstElement(patch);
            (int, bool) wanted = (patch, domain.Patches[patch].IsCurved(local));
            if (!kinds.Contains(wanted))
            {
                kinds.Add(wanted);
            }

            int kind = kinds.IndexOf(wanted);
            (int, Zone, int) group = (kind, zones?[element] ?? Zone.Coarse, patterns[element]);
            if (!filling.TryGetValue(group, out int open) || batches[open].Elements.Count == lanes)
            {
                filling[group] = open = batches.Count;
                batches.Add((kind, new List<int>(lanes)));
            }

            List<int> members = batches[open].Elements;
            _places[element] = open * lanes + members.Count;
            members.Add(local);
        }

        Kinds = [.. kinds];
        Batches = [.. batches.Select(batch => (batch.Kind, batch.Elements.ToArray()))];
    }

    public (int Patch, bool Curved)[] Kinds { get; }

    /// <summary>Each batch's kind, and its elements within their patch. A zone's last batch may be short.</summary>
    public (int Kind, int[] Elements)[] Batches { get; }

    /// <summary>The batch and lane of a face point's element, and the point's index within the element.</summary>
    public (int Batch, int Lane, int Point) Locate(int facePoint)
    {
        (int patch, int element, int point) = _domain.Locate(facePoint);
        (int batch, int lane) = Math.DivRem(_places[_domain.FirstElement(patch) + element], _lanes);
        return (batch, lane, point);
    }

    /// <summary>The batch itself and every batch that shares a face with it, and whether it has halo faces.</summary>
    public Neighbourhood Around(int batch)
    {
        int patch = Kinds[Batches[batch].Kind].Patch;
        List<int> found = [batch];
        bool halo = false;
        foreach (int element in Batches[batch].Elements)
        {
            for (int face = 0; face < _domain.Patches[patch].Operators.FaceCount; face++)
            {
                int across = _domain.AcrossFace(patch, element, face);
                if (across >= _domain.FacePointCount)
                {
                    halo = true;
                }
                else if (across >= 0 && Locate(across).Batch is int other && !found.Contains(other))
                {
                    found.Add(other);
                }
            }
        }

        return new([.. found], halo);
    }
}
