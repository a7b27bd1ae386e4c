using System.Text.RegularExpressions;

namespace Ecav.IO;

/// <summary>Abaqus's element types and faces. Only shape and nodes count, not the physics in a type's name.</summary>
internal static partial class AbaqusTypes
{
    /// <summary>The Gmsh type, and for each of its nodes the place in Abaqus's list. Null if there is none.</summary>
    public static (ElementType Type, int[] Places)? Find(string name)
    {
        var match = Name().Match(name.ToUpperInvariant());
        string family = match.Groups["solid"].Success ? "solid" : match.Groups["plane"].Success ? "plane" : "line";
        (int number, int[]? places) = (family, match.Groups[family].Value) switch
        {
            ("line", "1" or "2") when match.Groups["beam"].Success =>
                match.Groups[family].Value == "1" ? (1, null) : (8, [0, 2, 1]),
            ("line", "2") => (1, null),
            ("line", "3") when match.Groups["beam"].Success => (1, null),
            ("line", "3") => (8, [0, 2, 1]),
            ("plane", "3") => (2, null),
            ("plane", "4") => (3, null),
            ("plane", "6") => (9, null),
            ("plane", "8") => (16, null),
            ("plane", "9") => (10, null),
            ("solid", "4") => (4, null),
            ("solid", "5") => (7, null),
            ("solid", "6") => (6, null),
            ("solid", "8") => (5, null),
            ("solid", "10") => (11, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]),
            ("solid", "15") => (18, [0, 1, 2, 3, 4, 5, 6, 8, 12, 7, 13, 14, 9, 11, 10]),
            ("solid", "20") => (17, Hex20),
            ("solid", "27") => (12, [.. Hex20, 21, 23, 26, 24, 25, 22, 20]),
            _ => (0, (int[]?)null),
        };
        return ElementType.Find(number) is { } type ? (type, places ?? [.. Enumerable.Range(0, type.NodeCount)]) : null;
    }

    /// <summary>The corners of the faces S1, S2 and so on.</summary>
    public static int[][] Faces(ElementType type) => (type.Dimension, type.Family.VertexCount) switch
    {
        (1, _) => [[0], [1]],
        (2, 3) => [[0, 1], [1, 2], [2, 0]],
        (2, _) => [[0, 1], [1, 2], [2, 3], [3, 0]],
        (_, 4) => [[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]],
        (_, 5) => [[0, 1, 2, 3], [0, 4, 1], [1, 4, 2], [2, 4, 3], [3, 4, 0]],
        (_, 6) => [[0, 1, 2], [3, 5, 4], [0, 3, 4, 1], [1, 4, 5, 2], [2, 5, 3, 0]],
        _ => [[0, 1, 2, 3], [4, 7, 6, 5], [0, 4, 5, 1], [1, 5, 6, 2], [2, 6, 7, 3], [3, 7, 4, 0]],
    };

    private static int[] Hex20 => [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 16, 9, 17, 10, 18, 19, 12, 15, 13, 14];

    // The digits count the nodes, but in a beam they give the order.
    [GeneratedRegex("^(?:(?:C|DC|DCC|AC|EC|FC|F)3D(?<solid>[0-9]+)"
        + "|(?:CPS|CPE|CPEG|CAX|DCAX|DC2D|AC2D|M3D|SFM3D|R3D|DS|STRI|S)(?<plane>[0-9])5?"
        + "|(?:T2D|T3D|R2D|DC1D|(?<beam>B[23]))(?<line>[0-9]))(?:[A-Z]+5?)?$")]
    private static partial Regex Name();
}
