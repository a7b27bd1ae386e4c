using Ecav.IO.Cases;
using static System.FormattableString;

namespace Ecav.IO;

/// <summary>
/// The comments with which HOHQMesh ends an Abaqus file: a degree, each cell's corners and curved faces, and then the
/// names of each cell's faces.
/// </summary>
internal sealed class HohqMeshSection(LineScanner lines, MeshContents contents, Dictionary<int, int> nodeOfLabel)
{
    private const string ExportAgain = "Run HOHQMesh again.";
    private const int MaxDegree = 64, FieldWidth = 18;

    // Face 2a lies at the lower end of axis a, and face 2a + 1 at the upper. The names come in that order.
    private static readonly int[] QuadFaces = [2, 1, 3, 0], HexFaces = [2, 3, 4, 1, 5, 0];

    private readonly int dimension = contents.Dimension;
    private readonly Dictionary<(int Cell, int Face), (int Position, double[] Points)> curves = [];

    /// <summary>Bends the cells, and gives the sides.</summary>
    public IEnumerable<(string Name, List<int[]> Faces)> Read()
    {
        lines.UsesCommas = false;
        NextComment();
        if (contents.Elements.ToArray() is not [{ Type: { Order: 1, Family.Shape: Shape.Quad or Shape.Hex } } cells])
        {
            throw lines.Error($"HOHQMesh's boundary information needs CPS4 or C3D8 elements alone. {ExportAgain}");
        }

        NextComment();
        int position = lines.Position;
        if (!lines.Rest.StartsWith("mesh polynomial degree"u8)) throw lines.Unexpected(lines.Rest, "the mesh's degree");

        lines.Skip(lines.Rest.IndexOf((byte)'=') + 1);
        int degree = lines.Int("the mesh's degree", least: 1);
        if (degree > MaxDegree) throw TooHigh(position, degree, cells);

        for (int cell = 0; cell < cells.Entries.Count; cell++)
        {
            ReadCorners(cells, cell);
            foreach (int face in ReadCurvedFaces()) curves[(cell, face)] = ReadPoints(degree);
        }

        var sides = ReadNames(cells);
        if (curves.Count > 0 && degree > 1)
        {
            if (degree > CellBlock.MaxOrder(cells.Type.Family.Shape!.Value)) throw TooHigh(position, degree, cells);

            Bend(cells, degree, position);
        }

        return sides.Select(side => (side.Key, side.Value));
    }

    private InputException TooHigh(int position, int degree, ElementList cells)
    {
        int highest = CellBlock.MaxOrder(cells.Type.Family.Shape!.Value);
        return lines.ErrorAt(
            position,
            Invariant($"the curves have degree {degree}, and the highest order in {dimension}D is {highest}. ")
                + Invariant($"Set polynomial order = {highest} in HOHQMesh's control file."));
    }

    private void NextComment()
    {
        if (!lines.Next())
        {
            throw lines.Error($"the file ends inside HOHQMesh's boundary information. It is cut short. {ExportAgain}");
        }

        if (!lines.Rest.StartsWith("**"u8)) throw lines.Unexpected(lines.Rest, "more of HOHQMesh's comments");

        lines.Skip(2);
    }

    private void ReadCorners(ElementList cells, int cell)
    {
        NextComment();
        foreach (int corner in cells.NodesOf(cell))
        {
            if (nodeOfLabel.GetValueOrDefault(lines.Int("the number of a corner"), -1) != corner)
            {
                throw lines.Error(
                    Invariant($"these are not the corners of element {cells.Entries[cell].Number}. {ExportAgain}"));
            }
        }

        lines.EndLine();
    }

    private List<int> ReadCurvedFaces()
    {
        NextComment();
        List<int> curved = [];
        foreach (int face in dimension == 2 ? QuadFaces : HexFaces)
        {
            var flag = lines.Field();
            if (flag is [(byte)'1']) curved.Add(face);
            else if (flag is not [(byte)'0']) throw lines.Unexpected(flag, "0 for straight or 1 for curved");
        }

        lines.EndLine();
        return curved;
    }

    private (int Position, double[] Points) ReadPoints(int degree)
    {
        double[] points = new double[3 * (dimension == 2 ? degree + 1 : (degree + 1) * (degree + 1))];
        int position = 0;
        for (int i = 0; i < points.Length; i += 3)
        {
            NextComment();
            if (i == 0) position = lines.Position;

            // In 2D the fields have a fixed width, and from -100 down or 1000 up no blank is left between them.
            var line = lines.Rest;
            int first = line.Length - 2 * FieldWidth;
            if (first is > 14 and <= FieldWidth && line[^14] == '.' && line[^32] == '.' && line[first - 14] == '.')
            {
                points[i] = lines.Coordinate(line[..first]);
                points[i + 1] = lines.Coordinate(line[first..^FieldWidth].TrimStart((byte)' '));
                points[i + 2] = lines.Coordinate(line[^FieldWidth..].TrimStart((byte)' '));
                continue;
            }

            for (int axis = 0; axis < 3; axis++) points[i + axis] = lines.Coordinate();

            lines.EndLine();
        }

        return (position, points);
    }

    private Dictionary<string, List<int[]>> ReadNames(ElementList cells)
    {
        int[] corners = Shapes.corners(cells.Type.Family.Shape!.Value);
        int[][] faces = AbaqusTypes.Faces(cells.Type);
        int[][] ordered = [.. Enumerable.Range(0, 2 * dimension).Select(
            face => faces.Single(vertices => vertices.All(v => ((corners[v] >> (face / 2)) & 1) == face % 2)))];

        var sides = new Dictionary<string, List<int[]>>();
        for (int cell = 0; cell < cells.Entries.Count; cell++)
        {
            NextComment();
            foreach (int[] face in ordered)
            {
                var field = lines.Field();
                if (field.IsEmpty) throw lines.Unexpected(field, "a name or --- for each face");
                if (field.SequenceEqual("---"u8)) continue;

                string name = AbaqusKeyword.NameOf(field);
                if (!sides.TryGetValue(name, out var side)) sides[name] = side = [];
                side.Add(Array.ConvertAll(face, corner => cells.NodesOf(cell)[corner]));
            }

            if (lines.HasField) throw lines.Error("there are more names than faces. Use names without blanks.");
        }

        return sides;
    }

    /// <summary>Gives all cells the nodes of the curves' degree, since neighbours must have one order.</summary>
    private void Bend(ElementList cells, int degree, int position)
    {
        var blend = new TransfiniteCell(cells.Type.Family.Shape!.Value, degree);
        if ((long)cells.Entries.Count * blend.NodeCount > SizeLimits.MostNodesOfAFile)
        {
            throw lines.ErrorAt(
                position, "at this degree the cells' nodes do not fit the memory. Use fewer cells or a lower degree.");
        }

        var coordinates = contents.Coordinates;
        coordinates.EnsureCapacity(coordinates.Count + 3 * cells.Entries.Count * blend.NodeCount);
        int[] nodes = new int[cells.Entries.Count * blend.NodeCount];
        foreach (int cell in curves.Keys.Select(key => key.Cell).Distinct())
        {
            Outline(blend, cells, cell);
            blend.Share();
        }

        for (int cell = 0; cell < cells.Entries.Count; cell++)
        {
            Outline(blend, cells, cell);
            blend.Finish(coordinates, nodes.AsSpan(cell * blend.NodeCount, blend.NodeCount));
        }

        cells.Bent = (degree, nodes);
    }

    private void Outline(TransfiniteCell blend, ElementList cells, int cell)
    {
        blend.Start(contents.Coordinates, cells.NodesOf(cell));
        for (int face = 0; face < 2 * dimension; face++)
        {
            if (curves.TryGetValue((cell, face), out var curve) && !blend.TryCurve(face, curve.Points))
            {
                throw lines.ErrorAt(
                    curve.Position,
                    Invariant($"this curve misses the corners of element {cells.Entries[cell].Number}. {ExportAgain}"));
            }
        }
    }
}
