using System.Globalization;
using static System.FormattableString;

namespace Ecav.IO;

/// <summary>
/// Makes a mesh of a file's elements: those of the highest dimension are cells, the next lower are faces.
/// </summary>
internal sealed class MeshAssembler
{
    private const int Unused = -1;

    private readonly MshContents contents;
    private readonly int dimension;

    // Vertices are numbered as the cells first use them, so the result does not depend on how nodes are tagged.
    private readonly int[] vertexOfNode;
    private readonly List<int> nodeOfVertex = [];

    public MeshAssembler(MshContents contents)
    {
        this.contents = contents;
        dimension = contents.Elements.Select(list => list.Type.Dimension).DefaultIfEmpty().Max();
        vertexOfNode = new int[contents.Coordinates.Count / 3];
        Array.Fill(vertexOfNode, Unused);
    }

    private static string SaveSurfaces =>
        "Mesh with gmsh -2, and if there are physical groups add a Physical Surface: Gmsh saves only what is in one.";

    public Mesh Build()
    {
        RefuseUnsupportedElements();
        if (dimension == 0)
        {
            throw contents.Scanner.FileError($"the file holds no cells. {SaveSurfaces}");
        }

        CellBlock[] cells = [.. ListsOf(dimension).Select(Cells)];
        int[] axes = SpannedAxes();
        try
        {
            return Mesh.Create(dimension, Coordinates(axes), cells, Sides(axes));
        }
        catch (MeshException error)
        {
            throw Locate(error);
        }
    }

    /// <summary>Adds the type of the element at fault, and its place in the file.</summary>
    public InputException Locate(MeshException error)
    {
        var culprits =
            from list in ListsOf(dimension)
            from entry in list.Entries
            where entry.Number == error.ElementNumber
            select contents.Scanner.ErrorAt(entry.Position, Named(list.Type));
        return culprits.FirstOrDefault() ?? contents.Scanner.FileError(error.Message);

        string Named(ElementType type) => error.Message.StartsWith("element ", StringComparison.Ordinal)
            ? $"{type.Family.Name} {error.Message}"
            : error.Message;
    }

    private IEnumerable<ElementList> ListsOf(int elementDimension) =>
        contents.Elements.Where(list => list.Type.Dimension == elementDimension);

    private void RefuseUnsupportedElements()
    {
        // Only the cells matter: of a face, whatever its order, just the vertices are used.
        if (dimension > 0 && ListsOf(dimension).FirstOrDefault(list => list.Type.Remedy is not null) is { } refused)
        {
            var first = refused.Entries[0];
            throw contents.Scanner.ErrorAt(first.Position, ElementType.Refusal(first.Number, refused.Type.Number));
        }
    }

    private CellBlock Cells(ElementList list)
    {
        var elements = contents.Distinct(list);
        var vertices = new int[elements.Count * list.Type.NodeCount];
        var shape = list.Type.Family.Shape!.Value;
        int[] places = NodeOrder.Of(shape, list.Type.Order);
        int next = 0;
        foreach (int element in elements)
        {
            foreach (int place in places)
            {
                int node = list.NodesOf(element)[place];
                if (vertexOfNode[node] == Unused)
                {
                    vertexOfNode[node] = nodeOfVertex.Count;
                    nodeOfVertex.Add(node);
                }

                vertices[next++] = vertexOfNode[node];
            }
        }

        return new CellBlock(shape, list.Type.Order, vertices, [.. elements.Select(e => list.Entries[e].Number)]);
    }

    private double[] Coordinates(int[] axes)
    {
        var coordinates = new double[nodeOfVertex.Count * dimension];
        for (int i = 0; i < coordinates.Length; i++)
        {
            coordinates[i] = contents.Coordinates[3 * nodeOfVertex[i / dimension] + axes[i % dimension]];
        }

        return coordinates;
    }

    /// <summary>The axes along which the cells extend. They must be flat along the others.</summary>
    private int[] SpannedAxes()
    {
        var ranges = Enumerable.Range(0, 3)
            .Select(axis => (Axis: axis, Values: nodeOfVertex.Select(node => contents.Coordinates[3 * node + axis])))
            .Select(range => (range.Axis, Low: range.Values.Min(), High: range.Values.Max()))
            .OrderByDescending(range => range.High - range.Low)
            .ToArray();

        // CAD kernels and rotations leave noise well above round-off in a coordinate that is meant to be constant.
        double noise = 1e-7 * (ranges[0].High - ranges[0].Low);
        foreach (var (axis, low, high) in ranges.Skip(dimension))
        {
            if (high - low > noise + 1e-14 * Math.Abs(high))
            {
                throw contents.Scanner.FileError(dimension == 1
                    ? $"the file holds only lines, and they do not lie along one axis. {SaveSurfaces}"
                    : "the cells do not lie in a plane of constant x, y or z: "
                        + Invariant($"{"xyz"[axis]} runs from {low:G6} to {high:G6}. Move them into the x-y plane. ")
                        + "For a volume, mesh with gmsh -3, and if there are physical groups add a Physical Volume.");
            }
        }

        return [.. ranges.Take(dimension).Select(range => range.Axis).Order()];
    }

    /// <summary>Each physical group of faces, under its name and under its tag number.</summary>
    private List<Side> Sides(int[] axes)
    {
        var groups = FacesOfGroups();
        var named = groups
            .Where(group => contents.Names.ContainsKey((dimension - 1, group.Key)))
            .ToLookup(group => contents.Names[(dimension - 1, group.Key)], group => group.Value);
        var numbered = groups
            .Select(group => (Name: group.Key.ToString(CultureInfo.InvariantCulture), Faces: group.Value))
            .Where(group => !named.Contains(group.Name));
        return
        [
            .. named.Select(side => SideOf(side.Key, [.. side.SelectMany(faces => faces)], axes)),
            .. numbered.Select(side => SideOf(side.Name, side.Faces, axes)),
        ];
    }

    /// <summary>A face with nodes of its own may belong to a body that was not saved, or be a loose plate.</summary>
    private Side SideOf(string name, List<int[]> faces, int[] axes)
    {
        var byUse = faces.ToLookup(face => Array.TrueForAll(face, node => vertexOfNode[node] != Unused));
        double[] Centre(int[] face) =>
            Array.ConvertAll(axes, axis => face.Average(node => contents.Coordinates[3 * node + axis]));

        return new Side(
            name,
            [.. byUse[true].Select(face => Array.ConvertAll(face, node => vertexOfNode[node]))],
            [.. byUse[false].Select(Centre)]);
    }

    /// <summary>The corner nodes of each group's faces.</summary>
    private SortedDictionary<int, List<int[]>> FacesOfGroups()
    {
        var groups = new SortedDictionary<int, List<int[]>>();
        foreach (var list in ListsOf(dimension - 1))
        {
            for (int element = 0; element < list.Entries.Count; element++)
            {
                int[] corners = [.. list.NodesOf(element)[..list.Type.Family.VertexCount]];
                foreach (int tag in contents.GroupsOf(dimension - 1, list.Entries[element].Owner))
                {
                    groups.TryAdd(tag, []);
                    groups[tag].Add(corners);
                }
            }
        }

        return groups;
    }
}
