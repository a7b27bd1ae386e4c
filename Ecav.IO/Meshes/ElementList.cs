using System.Runtime.InteropServices;

namespace Ecav.IO;

/// <summary>The elements of one type, in the order of the file.</summary>
internal sealed class ElementList(ElementType type)
{
    public ElementType Type => type;

    public List<Entry> Entries { get; } = [];

    /// <summary>Indices into the file's nodes, element by element.</summary>
    public List<int> Nodes { get; } = [];

    /// <summary>
    /// Where a format bends cells of order 1: their new order, and their nodes as <see cref="CellBlock"/> takes them.
    /// </summary>
    public (int Order, int[] Nodes)? Bent { get; set; }

    public ReadOnlySpan<int> NodesOf(int element) =>
        CollectionsMarshal.AsSpan(Nodes).Slice(element * type.NodeCount, type.NodeCount);

    /// <summary>
    /// The elements, less the copies that MSH 2 writes for each further physical group of an element.
    /// </summary>
    public List<int> Distinct()
    {
        var all = Enumerable.Range(0, Entries.Count);
        if (Entries.TrueForAll(entry => entry.Owner == Entries[0].Owner))
        {
            return [.. all];
        }

        // A repeat within one group is a fault of the mesh, so it stays in for the mesh to report.
        var seen = new HashSet<int>(Entries.Count, EqualityComparer<int>.Create(HaveSameNodes, HashOfNodes));
        return [.. all.Where(e => seen.Add(e) || (seen.TryGetValue(e, out int first) && HaveSameOwner(e, first)))];
    }

    private bool HaveSameOwner(int a, int b) => Entries[a].Owner == Entries[b].Owner;

    // A group that holds a surface reversed lists its elements reversed, so the order of the nodes must not matter.
    private bool HaveSameNodes(int a, int b) =>
        !NodesOf(a).ContainsAnyExcept(NodesOf(b)) && !NodesOf(b).ContainsAnyExcept(NodesOf(a));

    private int HashOfNodes(int element)
    {
        int hash = 0;
        foreach (int node in NodesOf(element))
        {
            hash += HashCode.Combine(node);
        }

        return hash;
    }

    /// <param name="Number">The element's number in the file.</param>
    /// <param name="Owner">Its physical group in MSH 2, its entity in MSH 4.</param>
    /// <param name="Position">Its byte offset, for messages.</param>
    internal readonly record struct Entry(long Number, int Owner, int Position);
}
