using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Ecav.IO;

/// <summary>The nodes, elements and sets of an Abaqus input file, with what HOHQMesh adds in its comments.</summary>
internal sealed class AbaqusContents : MeshContents
{
    private const string ExportAgain = LineScanner.ExportAgain;
    private const string ExportFlat = "Export the mesh as one flat file that lists every node and element.";

    private readonly LineScanner lines;
    private readonly AbaqusSets sets;
    private readonly Dictionary<int, int> nodeOfLabel = [];
    private readonly Dictionary<int, (ElementList List, int Index)> elementOfLabel = [];
    private readonly HashSet<string> seen = [];
    private readonly List<(string Name, List<int[]> Faces)> sides;
    private bool isFromHohqMesh;
    private int? hohqMeshSection;

    public AbaqusContents(LineScanner lines)
    {
        this.lines = lines;
        sets = new AbaqusSets(lines, nodeOfLabel, elementOfLabel);
        lines.UsesCommas = true;
        SkipData();
        while (lines.Next()) ReadSection(lines.Position, new AbaqusKeyword(lines));

        ResolveNodes();
        sides = sets.Sides(this);
        if (hohqMeshSection is { } position)
        {
            lines.Return(position);
            sides.AddRange(new HohqMeshSection(lines, this, nodeOfLabel).Read());
        }
        else if (isFromHohqMesh)
        {
            throw lines.Error($"the file ends before HOHQMesh's boundary information. It is cut short. {ExportAgain}");
        }
    }

    public override IEnumerable<(string Name, List<int[]> Faces)> Sides() => sides;

    public override InputException ErrorAt(int position, string cause) => lines.ErrorAt(position, cause);

    public override InputException FileError(string cause) => lines.FileError(cause);

    /// <summary>Moves to the next line of data. False at a keyword, which stays unread.</summary>
    private bool NextData()
    {
        while (lines.Next())
        {
            if (lines.Rest[0] != '*') return true;
            if (!lines.Rest.StartsWith("**"u8))
            {
                lines.Return(lines.Position);
                return false;
            }

            if (lines.Rest.IndexOf("HOHQMesh boundary information"u8) >= 0) hohqMeshSection ??= lines.Position;
        }

        return false;
    }

    private void SkipData()
    {
        while (NextData()) isFromHohqMesh |= lines.Rest.SequenceEqual("File created by HOHQMesh"u8);
    }

    private void ReadSection(int position, AbaqusKeyword keyword)
    {
        InputException Refused(string cause) => lines.ErrorAt(position, cause);
        string Required(string key) => keyword[key] is [_, ..] value
            ? value
            : throw Refused($"*{keyword.Name} lacks its {key}=. {ExportAgain}");

        switch (keyword.Name)
        {
            case "NODE" or "ELEMENT" or "NSET" or "ELSET" when keyword["INPUT"] is not null:
            case "INCLUDE" or "IMPORT":
                throw Refused($"*{keyword.Name} reads another file, which is not supported. {ExportFlat}");
            case "NGEN" or "NFILL" or "NCOPY" or "NMAP" or "ELGEN" or "ELCOPY":
                throw Refused($"*{keyword.Name} computes a part of the mesh, which is not supported. {ExportFlat}");
            case "PART" or "INSTANCE" when !seen.Add(keyword.Name):
                throw Refused($"this is a second *{keyword.Name}. Merge all into one part. {ExportFlat}");
            case "NODE" when keyword["SYSTEM"] is not (null or "R" or "r"):
            case "INSTANCE" or "SYSTEM" when HasOtherThanZeros():
                throw Refused($"*{keyword.Name} moves the nodes, which is not supported. Export global x, y and z.");
            case "NODE":
                ReadNodes(keyword["NSET"] is { } nodeSet ? sets.NodeSet(nodeSet, position) : null);
                break;
            case "ELEMENT":
                var (type, places) = AbaqusTypes.Find(Required("TYPE")) ?? throw Refused(
                    $"the element type {LineScanner.Quoted(Required("TYPE"))} is not supported. "
                    + "Export plane or solid elements, such as CPS3, CPS4, C3D4 or C3D8.");
                ReadElements(ListOf(type), places, keyword["ELSET"] is { } set ? sets.ElementSet(set, position) : null);
                break;
            case "NSET" or "ELSET":
                sets.ReadSet(keyword, Required(keyword.Name), position, NextData);
                break;
            case "SURFACE":
                sets.ReadSurface(keyword, Required("NAME"), position, NextData);
                break;
            default:
                RefuseLostKeyword(keyword, position);
                break;
        }
    }

    /// <summary>Skips other keywords, but not one that has elements under it: they would be missing unseen.</summary>
    private void RefuseLostKeyword(AbaqusKeyword keyword, int position)
    {
        if (keyword["TYPE"] is { } type && AbaqusTypes.Find(type) is not null)
        {
            string found = LineScanner.Quoted(keyword.Name);
            throw lines.ErrorAt(position, $"found {found}, but expected ELEMENT. {ExportAgain}");
        }

        SkipData();
    }

    private bool HasOtherThanZeros()
    {
        while (NextData())
        {
            while (lines.HasField)
            {
                if (lines.Coordinate() != 0) return true;
            }
        }

        return false;
    }

    private void ReadNodes(List<int>? set)
    {
        for (int width = 0; NextData();)
        {
            int label = lines.Int("the number of a node"), count = 0;
            if (!nodeOfLabel.TryAdd(label, nodeOfLabel.Count))
            {
                throw lines.Error(Invariant($"node {label} is defined twice. {ExportAgain}"));
            }

            for (; count < 3 && lines.HasField; count++) Coordinates.Add(lines.Coordinate());

            // Abaqus would take a missing coordinate for 0, and a decimal comma for two coordinates.
            width = width == 0 ? Math.Max(count, 2) : width;
            if (count != width || lines.HasField)
            {
                throw lines.Error(
                    Invariant($"node {label} must have {width} coordinates, with decimal points. {ExportAgain}"));
            }

            if (count == 2) Coordinates.Add(0);
            set?.Add(label);
        }
    }

    private void ReadElements(ElementList list, int[] places, List<int>? set)
    {
        int[] nodes = new int[places.Length];
        while (NextData())
        {
            bool continues = lines.Rest[^1] == ',';
            var (position, label) = (lines.Position, lines.Int("the number of an element"));
            foreach (ref int node in nodes.AsSpan())
            {
                if (!lines.HasField && continues && NextData()) continues = lines.Rest[^1] == ',';
                if (!lines.HasField || lines.Rest[0] == '*')
                {
                    throw lines.ErrorAt(
                        position, Invariant($"element {label} has fewer than its {nodes.Length} nodes. {ExportAgain}"));
                }

                node = lines.Int("the number of a node");
            }

            lines.EndLine();
            if (!elementOfLabel.TryAdd(label, (list, list.Entries.Count)))
            {
                throw lines.ErrorAt(position, Invariant($"element {label} is defined twice. {ExportAgain}"));
            }

            foreach (int place in places) list.Nodes.Add(nodes[place]);

            Add(list, new(label, 0, position));
            set?.Add(label);
        }
    }

    /// <summary>Turns the elements' labels of nodes into indices. The nodes may have come last.</summary>
    private void ResolveNodes()
    {
        foreach (var list in Elements)
        {
            var nodes = CollectionsMarshal.AsSpan(list.Nodes);
            for (int i = 0; i < nodes.Length; i++)
            {
                var entry = list.Entries[i / list.Type.NodeCount];
                nodes[i] = nodeOfLabel.TryGetValue(nodes[i], out int node) ? node : throw lines.ErrorAt(
                    entry.Position,
                    Invariant($"element {entry.Number} uses node {nodes[i]}, which *NODE does not define. ")
                        + ExportAgain);
            }
        }
    }
}
