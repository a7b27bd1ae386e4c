namespace Ecav.Kernels;

/// <summary>
/// Sorts elements by the faces on which they keep their own trace. A batch of one pattern skips the viscous work of
/// those faces, and on a grid its lanes all look the same way.
/// </summary>
internal static class SwitchPatterns
{
    /// <summary>A rarer pattern's batches would reach far through the mesh, or stay half empty.</summary>
    private const int LeastBatches = 8, OneIn = 25;

    /// <summary>A number for each element. Those of rare patterns all get -1.</summary>
    public static int[] Of(Domain domain, sbyte[] switches, int lanes)
    {
        int[] patterns = new int[domain.ElementCount];
        foreach ((int index, Patch patch) in domain.Patches.Index())
        {
            Span<int> own = patterns.AsSpan(domain.FirstElement(index), patch.Count);
            Dictionary<int, int> counts = [];
            for (int element = 0; element < own.Length; element++)
            {
                foreach (sbyte beta in switches.AsSpan(domain.FirstFace(index, element), patch.Operators.FaceCount))
                {
                    own[element] = (3 * own[element] + beta + 1) & int.MaxValue;
                }

                counts[own[element]] = counts.GetValueOrDefault(own[element]) + 1;
            }

            int least = Math.Max(LeastBatches * lanes, own.Length / OneIn);
            foreach (ref int pattern in own) pattern = counts[pattern] < least ? -1 : pattern;
        }

        return patterns;
    }
}
