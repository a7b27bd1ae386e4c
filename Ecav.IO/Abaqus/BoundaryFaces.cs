namespace Ecav.IO;

/// <summary>Finds the faces that sets of nodes stand for.</summary>
internal static class BoundaryFaces
{
    /// <summary>
    /// For each set, the faces of just one cell whose corners all lie in it. An inner face does not count: it may only
    /// cut across a corner of the side.
    /// </summary>
    public static List<int[]>[] Within(MeshContents contents, HashSet<int>[] sets)
    {
        var setsOfNode = sets.Index().SelectMany(set => set.Item, (set, node) => (set.Index, Node: node))
            .ToLookup(member => member.Node, member => member.Index);
        List<int[]>[] found = [.. sets.Select(_ => new List<int[]>())];
        foreach (int[] face in Among(contents, setsOfNode.Contains))
        {
            foreach (int set in setsOfNode[face[0]])
            {
                if (Array.TrueForAll(face, sets[set].Contains)) found[set].Add(face);
            }
        }

        return found;
    }

    private static List<int[]> Among(MeshContents contents, Predicate<int> counts)
    {
        var single = new Dictionary<(int, int, int), int[]>();
        foreach (var list in contents.ListsOf(contents.Dimension))
        {
            int[][] faces = AbaqusTypes.Faces(list.Type);
            for (int cell = 0; cell < list.Entries.Count; cell++)
            {
                foreach (int[] corners in faces)
                {
                    if (!counts(list.NodesOf(cell)[corners[0]])) continue;

                    int[] face = NodesAt(list, cell, corners);
                    if (!Array.TrueForAll(face, counts)) continue;

                    var key = Topology.key(face);
                    if (!single.Remove(key)) single[key] = face;
                }
            }
        }

        return [.. single.Values];
    }

    private static int[] NodesAt(ElementList list, int cell, int[] corners) =>
        Array.ConvertAll(corners, corner => list.NodesOf(cell)[corner]);
}
