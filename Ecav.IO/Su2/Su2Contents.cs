using System.Text;
using static System.FormattableString;

namespace Ecav.IO;

/// <summary>
/// One zone of an SU2 file. Points and cells count from 0 in the order of the file, whatever index ends their lines.
/// </summary>
internal sealed class Su2Contents : MeshContents
{
    private const string ExportAgain = LineScanner.ExportAgain;

    /// <summary>SU2 numbers its types as VTK does. Their corners go as in Gmsh, or in a prism mirrored.</summary>
    private static readonly Dictionary<int, ElementType> Types =
        new (int Vtk, int Gmsh)[] { (3, 1), (5, 2), (9, 3), (10, 4), (12, 5), (13, 6), (14, 7) }
            .ToDictionary(type => type.Vtk, type => ElementType.Find(type.Gmsh)!);

    private static readonly string[] Required = ["NDIME", "NELEM", "NPOIN", "NMARK"];

    private readonly LineScanner lines;
    private readonly HashSet<string> seen = [];
    private readonly List<(string Name, List<int[]> Faces)> markers = [];
    private int dimension;

    // Cells may come before the points, so only the end shows whether all exist.
    private (int Point, int Position) highest = (-1, 0);

    public Su2Contents(LineScanner lines)
    {
        this.lines = lines;

        // A title may come first, and the boxes of shape design last.
        bool skipsData = true;
        while (NextLine())
        {
            if (Keyword() is { } keyword) skipsData = !ReadSection(keyword);
            else if (!skipsData) throw lines.Unexpected(lines.Rest, "a keyword, as the count above is used up");
        }

        if (Array.Find(Required, keyword => !seen.Contains(keyword)) is { } missing)
        {
            throw lines.Error($"the file ends without a line {missing}=. It is cut short or damaged. {ExportAgain}");
        }

        if (highest.Point >= Coordinates.Count / 3)
        {
            throw lines.ErrorAt(
                highest.Position,
                Invariant($"this element uses point {highest.Point}, but there are only {Coordinates.Count / 3}, ")
                    + $"which count from 0. {ExportAgain}");
        }
    }

    public static bool Recognises(ReadOnlySpan<byte> line) =>
        line.Length > 5 && line[5..].TrimStart(" \t"u8) is [(byte)'=', ..]
        && (Ascii.EqualsIgnoreCase(line[..5], "NDIME"u8) || Ascii.EqualsIgnoreCase(line[..5], "NZONE"u8));

    public override IEnumerable<(string Name, List<int[]> Faces)> Sides() => markers;

    public override InputException ErrorAt(int position, string cause) => lines.ErrorAt(position, cause);

    public override InputException FileError(string cause) => lines.FileError(cause);

    private bool NextLine()
    {
        while (lines.Next())
        {
            lines.CutAt('%');
            if (lines.HasField) return true;
        }

        return false;
    }

    /// <summary>Reads up to the equals sign, if the line has one.</summary>
    private string? Keyword()
    {
        int length = lines.Rest.IndexOf((byte)'=');
        if (length < 0) return null;

        string keyword = TextFile.Decode(lines.Rest[..length]).Trim().ToUpperInvariant();
        lines.Skip(length + 1);
        return keyword;
    }

    /// <summary>False if the keyword says nothing of the mesh.</summary>
    private bool ReadSection(string keyword)
    {
        if (keyword is "NZONE" or "IZONE" && lines.Int("a number of zones") > 1)
        {
            throw lines.Error("the file has several zones, and Ecav solves on one. "
                + "Export one zone, or join them into one mesh with shared points.");
        }

        if (keyword is "MARKER_TAG" or "MARKER_ELEMS")
        {
            throw lines.Error($"this marker is not among those that NMARK= announces. {ExportAgain}");
        }

        if (!Required.Contains(keyword)) return false;
        if (!seen.Add(keyword))
        {
            throw lines.Error($"{keyword}= comes twice, as in a file of several zones. Export one zone.");
        }

        if (!seen.Contains("NDIME")) throw lines.Error($"{keyword}= comes before NDIME=. Put NDIME= first.");

        int count = lines.Int($"a whole number after {keyword}=");
        switch (keyword)
        {
            case "NDIME":
                dimension = count is 2 or 3 ? count : throw lines.Error($"NDIME= must be 2 or 3. {ExportAgain}");
                break;
            case "NPOIN":
                ReadPoints(lines.Fitting(count, "points"));
                break;
            case "NELEM":
                ReadCells(lines.Fitting(count, "elements"));
                break;
            default:
                for (int i = 0; i < count; i++) ReadMarker();
                break;
        }

        return true;
    }

    private void ReadPoints(int count)
    {
        Coordinates.Capacity = 3 * count;
        for (int point = 0; point < count; point++)
        {
            NextRecord(point, count, "points");
            for (int axis = 0; axis < 3; axis++) Coordinates.Add(axis < dimension ? lines.Coordinate() : 0);

            // Old versions add a global index to the local one.
            EndRecord(indices: 2);
        }
    }

    private void ReadCells(int count)
    {
        for (int cell = 0; cell < count; cell++)
        {
            NextRecord(cell, count, "elements");
            var list = ListOf(ReadType(dimension, "a cell"));
            for (int i = 0; i < list.Type.NodeCount; i++) list.Nodes.Add(ReadPoint());

            EndRecord(indices: 1);
            Add(list, new(cell, 0, lines.Position));
        }
    }

    private void ReadMarker()
    {
        Expect("MARKER_TAG");
        string name = TextFile.Decode(lines.Rest).Trim();
        if (name.Length == 0 || name.Any(char.IsControl)) throw lines.Unexpected(lines.Rest, "the marker's name");
        if (name == "SEND_RECEIVE")
        {
            throw lines.Error("SEND_RECEIVE marks the extra cells of a partitioned or periodic mesh of an old SU2. "
                + "Use the mesh from before that step.");
        }

        Expect("MARKER_ELEMS");
        int count = lines.Fitting(lines.Int("a whole number after MARKER_ELEMS="), "elements");
        List<int[]> faces = [];
        for (int i = 0; i < count; i++)
        {
            NextRecord(i, count, "elements");
            int[] face = new int[ReadType(dimension - 1, "a boundary face").NodeCount];
            foreach (ref int point in face.AsSpan()) point = ReadPoint();

            EndRecord(indices: 1);
            faces.Add(face);
        }

        markers.Add((name, faces));
    }

    private void Expect(string keyword)
    {
        if (!NextLine()) throw lines.Error($"the file ends before {keyword}=. It is cut short. {ExportAgain}");

        var line = lines.Rest;
        if (Keyword() != keyword) throw lines.Unexpected(line, $"{keyword}=");
    }

    private void NextRecord(int done, int count, string items)
    {
        if (!NextLine() || lines.Rest.Contains((byte)'='))
        {
            throw lines.Error(Invariant($"the list ends after {done} of the {count} {items} that it announces. ")
                + ExportAgain);
        }
    }

    private void EndRecord(int indices)
    {
        for (int i = 0; i < indices && lines.HasField; i++) lines.Int("an index or the end of the line");

        lines.EndLine();
    }

    private ElementType ReadType(int wanted, string role)
    {
        int number = lines.Int("an element type");
        if (Types.TryGetValue(number, out var type) && type.Dimension == wanted) return type;

        var known = Types.Where(other => other.Value.Dimension == wanted)
            .Select(other => Invariant($"{other.Key} ({other.Value.Family.Name})"));
        throw lines.Error(Invariant($"type {number} cannot be {role} with NDIME= {dimension}. ")
            + $"Export a mesh of order 1, whose types here are {string.Join(", ", known)}.");
    }

    private int ReadPoint()
    {
        int point = lines.Int("the index of a point");
        if (point > highest.Point) highest = (point, lines.Position);
        return point;
    }
}
