using System.Collections.Frozen;
using static System.FormattableString;

namespace Ecav.IO;

/// <summary>One of Gmsh's numbered element types. An incomplete type has nodes only on its edges.</summary>
internal sealed record ElementType(int Number, ElementType.Kind Family, int Order, int NodeCount, bool IsComplete)
{
    // The first list of a row runs upwards from order 1, and the second, of the incomplete types, from order 2.
    private static readonly FrozenDictionary<int, ElementType> Known = new[]
    {
        [new ElementType(15, new("point", 0, 1, null), 1, 1, IsComplete: true)],
        Row("line", Shape.Line, 1, [1, 8, 26, 27, 28, 62, 63, 64, 65, 66], []),
        Row("triangle", Shape.Triangle, 3, [2, 9, 21, 23, 25, 42, 43, 44, 45, 46], [9, 20, 22, 24, 52, 53, 54, 55, 56]),
        Row("quadrangle", Shape.Quad, 4, [3, 10, 36, 37, 38, 47, 48, 49, 50, 51], [16, 39, 40, 41, 57, 58, 59, 60, 61]),
        Row(
            "tetrahedron", Shape.Tet, 6, [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
            [11, 137, 32, 33, 79, 80, 81, 82, 83]),
        Row("hexahedron", Shape.Hex, 12, [5, 12, 92, 93, 94, 95, 96, 97, 98], [17, 99, 100, 101, 102, 103, 104, 105]),
        Row("prism", Shape.Prism, 9, [6, 13, 90, 91, 106, 107, 108, 109, 110], [18, 111, 112, 113, 114, 115, 116, 117]),
        Row(
            "pyramid", Shape.Pyramid, 8, [7, 14, 118, 119, 120, 121, 122, 123, 124],
            [19, 125, 126, 127, 128, 129, 130, 131]),
    }.SelectMany(row => row).DistinctBy(type => type.Number).ToFrozenDictionary(type => type.Number);

    public int Dimension => Family.Dimension;

    /// <summary>What to do about a type that cannot be a cell, or null when it can be one.</summary>
    public string? Remedy => Family.Shape switch
    {
        { } shape when Order > CellBlock.MaxOrder(shape) =>
            Invariant($"The highest order in {Dimension}D is {CellBlock.MaxOrder(shape)}: ")
            + Invariant($"mesh with gmsh -{Dimension} -order {CellBlock.MaxOrder(shape)}."),
        _ => null,
    };

    /// <summary>The type with this number, or null when its node count is not known.</summary>
    public static ElementType? Find(int number) => Known.GetValueOrDefault(number);

    /// <summary>Why an element of the given type is refused, and what to do.</summary>
    public static string Refusal(long element, int typeNumber) => Find(typeNumber) is { } type
        ? Invariant($"element {element} is a {type.Family.Name} with {type.NodeCount} nodes (Gmsh type {typeNumber}), ")
            + $"which is not supported. {type.Remedy}"
        : Invariant($"element {element} has Gmsh type {typeNumber}, which is not supported. ")
            + "Mesh with the usual shapes, up to order 8.";

    private static ElementType[] Row(string name, Shape shape, int edges, int[] complete, int[] incomplete)
    {
        var family = new Kind(name, Shapes.dimension(shape), Shapes.corners(shape).Length, shape);
        return
        [
            .. complete.Select((number, i) =>
                new ElementType(number, family, i + 1, Shapes.nodeCount(shape, i + 1), IsComplete: true)),
            .. incomplete.Select((number, i) =>
                new ElementType(number, family, i + 2, family.VertexCount + edges * (i + 1), IsComplete: false)),
        ];
    }

    /// <summary>What the types of every order share. A point has no shape.</summary>
    internal sealed record Kind(string Name, int Dimension, int VertexCount, Shape? Shape);
}
