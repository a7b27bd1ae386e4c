using static System.FormattableString;

namespace Ecav.IO;

/// <summary>
/// Makes a mesh of a file's elements: those of the highest dimension are cells, the next lower are faces.
/// </summary>
internal sealed class MeshAssembler
{
    private const int Unused = -1, Missing = -1;

    private readonly MeshContents contents;
    private readonly int dimension;

    // Vertices are numbered as the cells first use them, so the result does not depend on how nodes are tagged.
    private readonly int[] vertexOfNode;
    private readonly List<int> nodeOfVertex = [];

    public MeshAssembler(MeshContents contents)
    {
        this.contents = contents;
        dimension = contents.Dimension;
        vertexOfNode = new int[contents.Coordinates.Count / 3];
        Array.Fill(vertexOfNode, Unused);
    }

    public Mesh Build()
    {
        RefuseUnsupportedElements();
        if (dimension == 0)
        {
            throw contents.FileError($"the file holds no cells. {contents.SaveSurfaces}");
        }

        CellBlock[] cells = [.. CellLists.Select(Cells)];
        int[] axes = SpannedAxes();
        try
        {
            Side[] sides = [.. contents.Sides().Select(side => SideOf(side.Name, side.Faces, axes))];
            double[] coordinates = Coordinates(axes);
            if (CellLists.Any(list => !list.Type.IsComplete))
            {
                List<double> all = [.. coordinates];
                cells = Array.ConvertAll(cells, block => Serendipity.complete(all, block));
                coordinates = [.. all];
            }

            return Mesh.Create(dimension, coordinates, cells, sides);
        }
        catch (MeshException error)
        {
            throw Locate(error);
        }
    }

    /// <summary>Adds the type of the element at fault, and its place in the file.</summary>
    public InputException Locate(MeshException error)
    {
        string message = contents.Reworded(error.Message);
        var culprits =
            from list in CellLists
            from entry in list.Entries
            where entry.Number == error.ElementNumber
            select contents.ErrorAt(entry.Position, Named(list.Type));
        return culprits.FirstOrDefault() ?? contents.FileError(message);

        string Named(ElementType type) => message.StartsWith("element ", StringComparison.Ordinal)
            ? $"{type.Family.Name} {message}"
            : message;
    }

    private IEnumerable<ElementList> CellLists => contents.ListsOf(dimension);

    private void RefuseUnsupportedElements()
    {
        // Only the cells matter: of a face, whatever its order, just the vertices are used.
        if (dimension > 0 && CellLists.FirstOrDefault(list => list.Type.Remedy is not null) is { } refused)
        {
            var first = refused.Entries[0];
            throw contents.ErrorAt(first.Position, contents.Refusal(first.Number, refused.Type));
        }
    }

    private CellBlock Cells(ElementList list)
    {
        var elements = contents.Distinct(list);
        var (shape, order, nodes) = NodesInOrder(list, elements);
        return new CellBlock(
            shape, order, Array.ConvertAll(nodes, VertexOf), [.. elements.Select(e => list.Entries[e].Number)]);
    }

    /// <summary>The elements' nodes as <see cref="CellBlock"/> takes them.</summary>
    private static (Shape Shape, int Order, int[] Nodes) NodesInOrder(ElementList list, List<int> elements)
    {
        var shape = list.Type.Family.Shape!.Value;
        if (list.Bent is var (order, bent)) return (shape, order, bent);

        int[] places = NodeOrder.Of(shape, list.Type.Order);
        int[] nodes = new int[elements.Count * places.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            int place = places[i % places.Length];
            nodes[i] = place < list.Type.NodeCount ? list.NodesOf(elements[i / places.Length])[place] : Missing;
        }

        return (shape, list.Type.Order, nodes);
    }

    private int VertexOf(int node)
    {
        if (node == Missing) return Missing;
        if (vertexOfNode[node] == Unused)
        {
            vertexOfNode[node] = nodeOfVertex.Count;
            nodeOfVertex.Add(node);
        }

        return vertexOfNode[node];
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
                throw contents.FileError(dimension == 1
                    ? $"the file holds only lines, and they do not lie along one axis. {contents.SaveSurfaces}"
                    : "the cells do not lie in a plane of constant x, y or z: "
                        + Invariant($"{"xyz"[axis]} runs from {low:G6} to {high:G6}. Move them into the x-y plane. ")
                        + contents.SaveVolumes);
            }
        }

        return [.. ranges.Take(dimension).Select(range => range.Axis).Order()];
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
}
