using static System.FormattableString;

namespace Ecav.IO;

/// <summary>Reads the sets and surfaces of an Abaqus file, and makes sides of them.</summary>
internal sealed class AbaqusSets(
    LineScanner lines, Dictionary<int, int> nodeOfLabel, Dictionary<int, (ElementList List, int Index)> elementOfLabel)
{
    private const string ExportAgain = LineScanner.ExportAgain;

    // Ranges and sets of sets could make a small file fill the memory.
    private const long MembersOfAnItem = 64, MembersOfAnyFile = 1 << 20;

    private readonly Dictionary<string, Set> nodeSets = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, Set> elementSets = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<(string Name, Set Elements, string Face)> surfaces = [];
    private long members;

    public List<int> NodeSet(string name, int position) => Named(nodeSets, name, position).Labels;

    public List<int> ElementSet(string name, int position) => Named(elementSets, name, position).Labels;

    /// <summary>Reads *NSET or *ELSET. A second one of the same name adds to the first.</summary>
    public void ReadSet(AbaqusKeyword keyword, string name, int position, Func<bool> nextData)
    {
        var kind = keyword.Name == "NSET" ? nodeSets : elementSets;
        if (kind == nodeSets && keyword["ELSET"] is not null)
        {
            throw lines.ErrorAt(position, "a node set made of element sets is not supported. List its nodes.");
        }

        var labels = Named(kind, name, position).Labels;
        while (nextData())
        {
            if (keyword["GENERATE"] is not null) ReadRange(labels);
            while (lines.HasField) ReadMember(kind, labels);
        }
    }

    public void ReadSurface(AbaqusKeyword keyword, string name, int position, Func<bool> nextData)
    {
        string type = keyword["TYPE"]?.ToUpperInvariant() ?? "ELEMENT";
        while (nextData())
        {
            if (type == "NODE") ReadMember(nodeSets, NodeSet(name, position));
            if (type != "ELEMENT") continue;

            var elements = new Set(name, lines.Position, []);
            ReadMember(elementSets, elements.Labels);
            surfaces.Add((name, elements, AbaqusKeyword.NameOf(lines.Field()).ToUpperInvariant()));
        }
    }

    /// <summary>A surface or a set of faces says exactly which it means, so it hides a node set of its name.</summary>
    public List<(string Name, List<int[]> Faces)> Sides(MeshContents contents)
    {
        int dimension = contents.Dimension;
        var sides = new Dictionary<string, List<int[]>>(StringComparer.OrdinalIgnoreCase);
        void Add(string name, IEnumerable<int[]> faces)
        {
            foreach (int[] face in faces)
            {
                if (!sides.TryGetValue(name, out var side)) sides[name] = side = [];
                side.Add(face);
            }
        }

        foreach (var (name, elements, face) in surfaces) Add(name, SurfaceFaces(elements, face, dimension));
        foreach (var set in elementSets.Values)
        {
            Add(set.Name, ElementsOf(set).Where(face => face.List.Type.Dimension == dimension - 1).Select(Corners));
        }

        var rest = nodeSets.Values.Where(set => !sides.ContainsKey(set.Name))
            .Select(set => (set.Name, Nodes: NodesOf(set)))
            .Where(set => !IsRegion(set.Name, set.Nodes))
            .ToArray();
        var faces = BoundaryFaces.Within(contents, [.. rest.Select(set => set.Nodes)]);
        foreach (var (i, set) in rest.Index()) Add(set.Name, faces[i]);

        return [.. sides.Select(side => (side.Key, side.Value))];
    }

    private static Set Named(Dictionary<string, Set> kind, string name, int position)
    {
        if (!kind.TryGetValue(name, out var set)) kind[name] = set = new Set(name, position, []);
        return set;
    }

    private static int[] Corners((ElementList List, int Index) element) =>
        [.. element.List.NodesOf(element.Index)[..element.List.Type.Family.VertexCount]];

    private void ReadRange(List<int> labels)
    {
        int first = lines.Int("the first number of a range"), last = lines.Int("the last number of a range", first);
        int step = lines.HasField ? lines.Int("the step of a range", least: 1) : 1;
        lines.EndLine();
        Count((last - first) / step + 1L);
        for (long label = first; label <= last; label += step) labels.Add((int)label);
    }

    /// <summary>Reads a number or the name of a set. In an assembly either may follow its instance and a dot.</summary>
    private void ReadMember(Dictionary<string, Set> kind, List<int> labels)
    {
        var field = lines.Field();
        if (field.IsEmpty) return;

        var own = char.IsAsciiDigit((char)field[0]) ? field : field[(field.LastIndexOf((byte)'.') + 1)..];
        if (!own.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
        {
            labels.Add(lines.Int(own, "the number of a node or an element"));
            return;
        }

        var set = kind.GetValueOrDefault(AbaqusKeyword.NameOf(field))
            ?? kind.GetValueOrDefault(AbaqusKeyword.NameOf(own))
            ?? throw lines.Unexpected(field, "a number, or the name of a set above");
        Count(set.Labels.Count);
        labels.AddRange(set.Labels);
    }

    private void Count(long further)
    {
        members += further;
        if (members > MembersOfAnyFile + MembersOfAnItem * (nodeOfLabel.Count + elementOfLabel.Count))
        {
            throw lines.Error($"the sets hold far more than the nodes and elements above them. {ExportAgain}");
        }
    }

    private IEnumerable<(ElementList List, int Index)> ElementsOf(Set set) => set.Labels.Select(
        label => elementOfLabel.TryGetValue(label, out var element) ? element : throw Undefined(set, "element", label));

    private HashSet<int> NodesOf(Set set) => [.. set.Labels.Select(
        label => nodeOfLabel.TryGetValue(label, out int node) ? node : throw Undefined(set, "node", label))];

    private InputException Undefined(Set set, string kind, int label) => lines.ErrorAt(
        set.Position,
        Invariant($"{LineScanner.Quoted(set.Name)} holds {kind} {label}, which the file does not define. ")
            + ExportAgain);

    /// <summary>Whether a node set is that of the whole mesh, or of the cells in an element set of its name.</summary>
    private bool IsRegion(string name, HashSet<int> nodes) => elementSets.TryGetValue(name, out var cells)
        ? ElementsOf(cells).All(cell => Array.TrueForAll(Corners(cell), nodes.Contains))
        : nodes.Count == nodeOfLabel.Count;

    private IEnumerable<int[]> SurfaceFaces(Set elements, string face, int dimension)
    {
        foreach (var element in ElementsOf(elements))
        {
            var (type, corners) = (element.List.Type, Corners(element));
            if (type.Dimension == dimension - 1) yield return corners;
            if (type.Dimension != dimension || (dimension == 2 && face is "SPOS" or "SNEG")) continue;

            int[][] faces = AbaqusTypes.Faces(type);
            yield return face is ['S' or 'E', >= '1' and var digit] && digit - '1' < faces.Length
                ? Array.ConvertAll(faces[digit - '1'], corner => corners[corner])
                : throw lines.ErrorAt(
                    elements.Position,
                    Invariant($"a {type.Family.Name} has the faces S1 to S{faces.Length}, not ")
                        + $"{LineScanner.Quoted(face)}. Name one of them, or give the side as a node set.");
        }
    }

    private sealed record Set(string Name, int Position, List<int> Labels);
}
