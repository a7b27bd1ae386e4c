using System.Collections;
using Ecav.Kernels;

namespace Ecav.Hosts;

/// <summary>A host's cells, checked, and grouped into one patch for each reference element.</summary>
internal sealed class HostDomain
{
    private HostDomain(Domain domain, HostBasis[] bases, int[] cells, int[] offsets, int length) =>
        (Domain, Bases, Cells, Offsets, Length) = (domain, bases, cells, offsets, length);

    public Domain Domain { get; }

    /// <summary>One for each patch.</summary>
    public HostBasis[] Bases { get; }

    /// <summary>For each patch, with the metrics of its curved cells.</summary>
    public required FluxRule?[] FluxRules { get; init; }

    /// <summary>The host's number of each element of the domain.</summary>
    public int[] Cells { get; }

    /// <summary>Where each element of the domain starts in the host's arrays.</summary>
    public int[] Offsets { get; }

    /// <summary>The least length of those arrays.</summary>
    public int Length { get; }

    /// <summary>The domain, or null with the reasons among the findings.</summary>
    public static HostDomain? Build(HostDiscretisation host, Findings findings)
    {
        IReadOnlyList<HostCell> cells = host.Cells;
        int[][] groups = [.. Enumerable.Range(0, cells.Count).GroupBy(c => cells[c].Element).Select(g => g.ToArray())];
        if (groups.Length == 0)
        {
            findings.Add("wrong length", "there are no cells.");
        }

        HostBasis[] bases = [.. groups.Select(group => HostBasis.Of(
            host, cells[group[0]].Element, $"the element of cell {group[0]}", findings)!)];
        for (int patch = 0; patch < groups.Length && !findings.Any; patch++)
        {
            Array.ForEach(groups[patch], c => HostGeometry.HasLengths(cells[c], c, bases[patch], findings));
        }

        if (findings.Any)
        {
            return null;
        }

        int length = CheckStorage(cells, host.Equation.Variables.Count, findings);
        (Patch Patch, FluxRule? Rule)[] parts =
            [.. groups.Select((group, i) => HostGeometry.ToPatch(host, bases[i], group, findings))];
        Patch[] patches = [.. parts.Select(part => part.Patch)];
        if (findings.Any)
        {
            return null;
        }

        Domain domain = new HostFaces(cells, patches, groups, findings).Connect();
        foreach ((int patch, int[] group) in groups.Index())
        {
            foreach ((int index, int number) in group.Index())
            {
                HostMetricFit.Check(patches[patch], index, cells[number], number, findings);
            }
        }

        int[] order = [.. groups.SelectMany(group => group)];
        return findings.Any ? null : new(domain, bases, order, [.. order.Select(c => cells[c].Offset)], length)
        {
            FluxRules = [.. parts.Select(part => part.Rule)],
        };
    }

    private static int CheckStorage(IReadOnlyList<HostCell> cells, int variables, Findings findings)
    {
        static long Reach(HostCell cell, int variables) => cell.Offset
            + (long)cell.Element.FunctionStride * (cell.Element.Functions - 1)
            + (long)cell.Element.VariableStride * (variables - 1);

        foreach ((int number, HostCell cell) in cells.Index())
        {
            if (Math.Min(cell.Offset, Math.Min(cell.Element.FunctionStride, cell.Element.VariableStride)) < 0
                || Reach(cell, variables) >= Array.MaxLength)
            {
                findings.Add("strides", $"the offset and strides of cell {number} lead outside any array.");
                return 0;
            }
        }

        var taken = new BitArray((int)cells.Max(cell => Reach(cell, variables)) + 1);
        foreach ((int number, HostCell cell) in cells.Index())
        {
            foreach (int place in cell.Element.Places(variables))
            {
                if (taken[cell.Offset + place])
                {
                    findings.Add("strides", $"cell {number} uses index {cell.Offset + place}, which is taken.");
                    break;
                }

                taken[cell.Offset + place] = true;
            }
        }

        return taken.Length;
    }
}
