using Ecav.IO.Cases;

namespace Ecav.IO;

/// <summary>What a mesh file says, whatever its format. Elements have Gmsh's types and its order of nodes.</summary>
internal abstract class MeshContents
{
    private readonly Dictionary<int, ElementList> elementsOfType = [];
    private readonly long mostElements = SizeLimits.MostElementsOfAFile;
    private long elementCount;

    /// <summary>x, y and z of each node.</summary>
    public List<double> Coordinates { get; } = [];

    public IEnumerable<ElementList> Elements => elementsOfType.Values.Where(list => list.Entries.Count > 0);

    /// <summary>That of the cells. It is 0 if there are none.</summary>
    public int Dimension => Elements.Select(list => list.Type.Dimension).DefaultIfEmpty().Max();

    /// <summary>The remedy for a file without cells, or with only the lines around them.</summary>
    public virtual string SaveSurfaces => "Export the cells too, and not only the boundary.";

    /// <summary>The remedy for a file that holds only the surface of a volume.</summary>
    public virtual string SaveVolumes => "For a volume, export its cells too, and not only its surface.";

    public IEnumerable<ElementList> ListsOf(int dimension) => Elements.Where(list => list.Type.Dimension == dimension);

    /// <summary>Each side's name, and the corner nodes of its faces.</summary>
    public abstract IEnumerable<(string Name, List<int[]> Faces)> Sides();

    /// <summary>The indices of the list's elements, each taken once however often the format repeats it.</summary>
    public virtual List<int> Distinct(ElementList list) => [.. Enumerable.Range(0, list.Entries.Count)];

    /// <summary>Why an element of a type that cannot be a cell is refused.</summary>
    public virtual string Refusal(long element, ElementType type) => FormattableString.Invariant(
        $"element {element} is a {type.Family.Name} with {type.NodeCount} nodes, which is not supported. ")
        + "Mesh with linear cells of another shape.";

    /// <summary>A mesh's own message, less the advice that is only for users of Gmsh.</summary>
    public virtual string Reworded(string message) => GmshAdvice.RemovedFrom(message);

    /// <summary>An error at a byte offset.</summary>
    public abstract InputException ErrorAt(int position, string cause);

    public abstract InputException FileError(string cause);

    protected ElementList ListOf(ElementType type)
    {
        if (!elementsOfType.TryGetValue(type.Number, out var list))
        {
            elementsOfType[type.Number] = list = new ElementList(type);
        }

        return list;
    }

    /// <summary>Ends an element whose nodes are in the list. A packed file shows its size only here.</summary>
    protected void Add(ElementList list, ElementList.Entry entry)
    {
        if (++elementCount > mostElements) throw ErrorAt(entry.Position, SizeLimits.TooManyElements);

        list.Entries.Add(entry);
    }
}
