using System.Globalization;
using static System.FormattableString;

namespace Ecav.IO;

/// <summary>What an MSH file says, whatever its version. A subclass reads the sections that differ.</summary>
internal abstract class MshContents(MshScanner scanner) : MeshContents
{
    private readonly Dictionary<long, int> nodeOfTag = [];

    public MshScanner Scanner => scanner;

    /// <summary>The names of physical groups. Each dimension has its own tags.</summary>
    public Dictionary<(int Dimension, int Tag), string> Names { get; } = [];

    public override string SaveSurfaces =>
        "Mesh with gmsh -2, and if there are physical groups add a Physical Surface: Gmsh saves only what is in one.";

    public override string SaveVolumes =>
        "For a volume, mesh with gmsh -3, and if there are physical groups add a Physical Volume.";

    /// <summary>The tags of the physical groups that an element with this owner is in.</summary>
    public abstract int[] GroupsOf(int dimension, int owner);

    /// <summary>Each physical group of faces, under its name and under its tag number.</summary>
    public override IEnumerable<(string Name, List<int[]> Faces)> Sides()
    {
        int dimension = Dimension - 1;
        var groups = FacesOfGroups(dimension);
        var named = groups
            .Where(group => Names.ContainsKey((dimension, group.Key)))
            .ToLookup(group => Names[(dimension, group.Key)], group => group.Value);
        var numbered = groups
            .Select(group => (Name: group.Key.ToString(CultureInfo.InvariantCulture), Faces: group.Value))
            .Where(group => !named.Contains(group.Name));
        return named.Select(side => (side.Key, side.SelectMany(faces => faces).ToList())).Concat(numbered);
    }

    public override string Refusal(long element, ElementType type) => ElementType.Refusal(element, type.Number);

    public override string Reworded(string message) => message;

    public override InputException ErrorAt(int position, string cause) => scanner.ErrorAt(position, cause);

    public override InputException FileError(string cause) => scanner.FileError(cause);

    /// <summary>
    /// Reads the section that the scanner has just opened, or skips it if it says nothing of the mesh.
    /// </summary>
    public void ReadSection()
    {
        if (scanner.Section == "PhysicalNames")
        {
            ReadNames();
        }
        else if (!TryReadSection())
        {
            scanner.SkipSection();
            return;
        }

        scanner.CloseSection();
    }

    protected abstract bool TryReadSection();

    /// <summary>The sign of a group's tag only says which way round the group holds the entity.</summary>
    protected static int WithoutSign(int tag) => tag < 0 ? -tag : tag;

    protected void ReserveNodes(int count)
    {
        nodeOfTag.EnsureCapacity(nodeOfTag.Count + count);
        Coordinates.EnsureCapacity(Coordinates.Count + 3 * count);
    }

    protected void AddNodeTag(long tag)
    {
        if (!nodeOfTag.TryAdd(tag, nodeOfTag.Count))
        {
            throw scanner.Error(Invariant($"node {tag} is defined twice. {MshScanner.ExportAgain}"));
        }
    }

    protected void ReadCoordinates()
    {
        for (int axis = 0; axis < 3; axis++)
        {
            double value = scanner.Real();
            if (!double.IsFinite(value))
            {
                throw scanner.Error(Invariant($"a node has the coordinate {value}. {MshScanner.ExportAgain}"));
            }

            Coordinates.Add(value);
        }
    }

    /// <summary>The list for a type number. An unknown type cannot be read past, so the element is refused.</summary>
    protected ElementList ListFor(int typeNumber, long element) =>
        ListOf(ElementType.Find(typeNumber) ?? throw scanner.Error(ElementType.Refusal(element, typeNumber)));

    /// <summary>Reads the node tags that end an element's record, and adds the element.</summary>
    protected void FinishElement(ElementList list, ElementList.Entry entry)
    {
        for (int i = 0; i < list.Type.NodeCount; i++)
        {
            long tag = ReadTag();
            if (!nodeOfTag.TryGetValue(tag, out int node))
            {
                throw scanner.Error(Invariant($"element {entry.Number} uses node {tag}, which $Nodes does not define. ")
                    + MshScanner.ExportAgain);
            }

            list.Nodes.Add(node);
        }

        scanner.EndRecord();
        Add(list, entry);
    }

    /// <summary>Reads the number of a node or an element.</summary>
    protected abstract long ReadTag();

    /// <summary>The corner nodes of each group's faces.</summary>
    private SortedDictionary<int, List<int[]>> FacesOfGroups(int dimension)
    {
        var groups = new SortedDictionary<int, List<int[]>>();
        foreach (var list in ListsOf(dimension))
        {
            for (int element = 0; element < list.Entries.Count; element++)
            {
                int[] corners = [.. list.NodesOf(element)[..list.Type.Family.VertexCount]];
                foreach (int tag in GroupsOf(dimension, list.Entries[element].Owner))
                {
                    groups.TryAdd(tag, []);
                    groups[tag].Add(corners);
                }
            }
        }

        return groups;
    }

    private void ReadNames()
    {
        int count = scanner.Fitting(scanner.TextInt(), "names", numbersEach: 1);
        for (int i = 0; i < count; i++)
        {
            var group = (scanner.TextInt(), scanner.TextInt());
            string name = TextFile.Decode(scanner.RestOfLine().Trim((byte)'"')).Trim();
            if (name.Length > 0)
            {
                Names[group] = name;
            }
        }
    }
}
