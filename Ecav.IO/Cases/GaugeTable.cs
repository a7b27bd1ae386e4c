using Ecav.IO.Gauges;
using static System.FormattableString;

namespace Ecav.IO.Cases;

/// <summary>Reads the probes, forces and integrals of [output].</summary>
internal static class GaugeTable
{
    private const int MaxProbes = 1000;

    public static GaugeSet Read(Setting? table, Discretisation discretisation, FormulaReader formulas)
    {
        var gauges = new GaugeSet(discretisation);
        if (table?["probes"] is { } probes) AddProbes(gauges, probes, discretisation);
        foreach (string side in (table?["forces"]?.Items ?? []).Select(item => Side(item, discretisation)).Distinct())
        {
            gauges.AddForce(side);
        }

        if (table?["integrals"] is { } integrals) gauges.AddIntegrals(integrals.Table.Keys, formulas.Integrands(integrals));
        return gauges;
    }

    private static void AddProbes(GaugeSet gauges, Setting setting, Discretisation discretisation)
    {
        int dimension = discretisation.Mesh.Dimension;
        (string Name, Setting Point)[] probes = setting.IsTable
            ? [.. setting.Table.Select(entry => (entry.Key, entry.Value))]
            : [.. setting.Items.Select((item, i) => (Invariant($"{i + 1}"), item))];
        if (probes.Length > MaxProbes) throw setting.Error($"the limit is {MaxProbes} probes");
        if (dimension > 1 && !setting.IsTable && probes is [{ Point.IsNumber: true }, ..])
        {
            throw setting.Error("each point needs brackets of its own, as in [[0.5, 1], [2, 1]]");
        }

        double[][] points =
            [.. probes.Select(probe => probe.Point.PerAxis(dimension).Select(item => item.Number).ToArray())];
        foreach (var (i, (isInside, place)) in PointLocator.Find(discretisation, points).Index())
        {
            gauges.AddProbe(probes[i].Name, isInside ? place : throw probes[i].Point.Error(
                $"the point {Text.point(points[i])} is outside the mesh. Move it into the flow"));
        }
    }

    private static string Side(Setting setting, Discretisation discretisation)
    {
        if (!discretisation.Equation.HasWallPressure) throw setting.Error("this equation has no pressure");

        string name = MeshTable.SideName(discretisation.Mesh, setting);
        return discretisation.Mesh.SideNames.Contains(name)
            ? name
            : throw setting.Error($"the side '{name}' is periodic, so no force acts on it");
    }
}
