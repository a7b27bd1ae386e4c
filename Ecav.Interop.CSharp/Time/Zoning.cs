using Ecav.Cluster;
using Ecav.Kernels;

namespace Ecav.Time;

/// <summary>
/// Chooses the elements that take substeps. It looks at the geometry alone, and so chooses the same on any number of
/// ranks and after a checkpoint.
/// </summary>
internal static class Zoning
{
    /// <summary>Unasked, substeps are taken only where they should need at most this share of the work.</summary>
    public const double WorthWhile = 0.5;

    /// <summary>A size class is an eighth of a halving. The first holds the smallest element.</summary>
    private const int ClassesPerHalving = 8, Classes = 8 * ClassesPerHalving + 1;

    /// <summary>What a pass costs beyond its elements, in elements.</summary>
    private const double Overhead = 16;

    /// <summary>Each element's largest eigenvalue for waves of speed 1.</summary>
    public static double[] Stiffnesses(Domain domain)
    {
        double[] stiffnesses = new double[domain.ElementCount], normal = new double[domain.Dimension];
        foreach ((int index, Patch patch) in domain.Patches.Index())
        {
            ElementOperators operators = patch.Operators;
            double[] weights = operators.FaceWeights;
            for (int element = 0; element < patch.Count; element++)
            {
                double area = 0, scale = 0;
                for (int point = 0; point < weights.Length; point++)
                {
                    bool changes = point % operators.PointsPerFace == 0 || patch.IsCurved(element);
                    scale = changes ? patch.Normal(element, point, normal) : scale;
                    area += weights[point] * scale;
                }

                stiffnesses[domain.FirstElement(index) + element] = operators.Stiffness * area / patch.Volume(element);
            }
        }

        return stiffnesses;
    }

    /// <summary>The cheapest split, or null if none needs less than a share of the work of one step size.</summary>
    public static Zones? Choose(Discretisation discretisation, double mostWork)
    {
        Ranks ranks = Ranks.Of(discretisation.Mesh);
        double[] stiffnesses = Stiffnesses(discretisation.Domain);
        double stiffest = ranks.Max(stiffnesses.Max());
        if (ranks.Min(stiffnesses.Min()) > stiffest / 1.5) return null;

        // The offset keeps sizes in simple ratios away from the edges of the classes, where round-off would decide.
        double[] classes = Array.ConvertAll(stiffnesses,
            own => Math.Min(Classes - 1, Math.Floor(ClassesPerHalving * Math.Log2(stiffest / own) + 0.37)));

        // Three layers of large elements join the small ones, because the whole step reaches that far.
        var neighbours = new Neighbours(discretisation);
        double[] fine = neighbours.Least(neighbours.Least(neighbours.Least(classes))), edge = neighbours.Least(fine);
        double[] counts = new double[Classes];
        foreach (double size in edge) counts[(int)size]++;
        ranks.Sum(counts);

        double all = counts.Sum(), evaluated = 0, largest = ranks.Max(fine.Max());
        (double Work, int Class, int Ratio, double Share) best = (mostWork, 0, 0, 0);
        for (int size = 1; size <= largest; size++)
        {
            evaluated += counts[size - 1];
            double gain = Math.Pow(2, (double)size / ClassesPerHalving);
            int ratio = StepLimits.SubstepsFor(gain);
            double work = (all + ratio * (evaluated + Overhead)) / (all * Math.Min(gain, ratio));
            if (ratio > 1 && work < best.Work) best = (work, size, ratio, evaluated / all);
        }

        if (best.Ratio == 0) return null;

        double[] near = neighbours.Least(edge), isFine = Array.ConvertAll(fine, size => size < best.Class ? 1.0 : 0);
        double[] withinOne = neighbours.Least(isFine), withinTwo = neighbours.Least(withinOne);
        double[] withinThree = neighbours.Least(withinTwo);
        Zone ZoneOf(int e) => isFine[e] > 0
            ? Zone.EdgeFine + (byte)(withinOne[e] + withinTwo[e] + withinThree[e])
            : edge[e] < best.Class ? Zone.EdgeCoarse : near[e] < best.Class ? Zone.NearCoarse : Zone.Coarse;
        return new([.. Enumerable.Range(0, fine.Length).Select(ZoneOf)],
            Array.ConvertAll(neighbours.Across(isFine), across => across > 0), best.Ratio, best.Share);
    }
}
