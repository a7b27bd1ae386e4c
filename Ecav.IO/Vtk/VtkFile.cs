using PatternedBlock = (Ecav.ElementBlock Block, Ecav.IO.CellPattern Pattern);

namespace Ecav.IO;

/// <summary>Writes solutions for ParaView, VisIt and other readers of VTK's unstructured grids.</summary>
public static class VtkFile
{
    /// <summary>
    /// Writes a <c>.vtu</c> file in which each element is one Lagrange cell with points of its own.
    /// Points carry the primitive variables; cells the viscosity, the entropy residual and the element's number.
    /// </summary>
    /// <exception cref="IOException">
    /// The file cannot be written. An earlier file of that name is left intact.
    /// </exception>
    public static void Write(string path, Solution solution) => Write(path, solution, VtkCells.HighOrder);

    /// <summary>Writes a <c>.vtu</c> file with the given kind of cells.</summary>
    /// <exception cref="IOException">
    /// The file cannot be written. An earlier file of that name is left intact.
    /// </exception>
    public static void Write(string path, Solution solution, VtkCells cells)
    {
        FileFormats.Require(path, ".vtu");
        ArgumentNullException.ThrowIfNull(solution);
        VtkXml.Write(path, "UnstructuredGrid", xml =>
        {
            xml.Open("FieldData");
            xml.DataArray("TimeValue", 1, [solution.Time]);
            xml.Close();
            WritePiece(xml, solution, cells);
        });
    }

    /// <summary>Writes a <c>.pvtu</c> file, which names the arrays and the files of the parts of a solution.</summary>
    internal static void WriteParts(string path, Equation equation, IEnumerable<string> parts) =>
        VtkXml.Write(path, "PUnstructuredGrid", xml =>
        {
            void Declare(string name, string type = "Float64", int components = 1)
            {
                xml.Open("PDataArray", ("type", type), ("Name", name), ("NumberOfComponents", components));
                xml.Close();
            }

            var names = equation.PrimitiveNames;
            xml.Open("PPointData", ActiveArrays(equation));
            foreach (var (name, _) in Vectors(equation)) Declare(name, components: 3);
            foreach (int variable in Scalars(equation)) Declare(names[variable]);

            xml.Close();
            xml.Open("PCellData");
            Declare("viscosity");
            Declare("shock_viscosity");
            Declare("entropy_residual");
            Declare("element", "Int64");
            xml.Close();
            xml.Open("PPoints");
            Declare("Points", components: 3);
            xml.Close();
            foreach (string part in parts)
            {
                xml.Open("Piece", ("Source", part));
                xml.Close();
            }
        });

    private static void WritePiece(VtkXml xml, Solution solution, VtkCells kind)
    {
        var mesh = solution.Discretisation.Mesh;
        PatternedBlock[] parts =
            [.. solution.Discretisation.Blocks.Select(block => (block, CellPattern.Of(block, kind)))];
        int points = parts.Sum(part => part.Block.Count * part.Pattern.Points.Length);
        int cells = parts.Sum(part => part.Block.Count * part.Pattern.Cells.Length);
        xml.Open("Piece", ("NumberOfPoints", points), ("NumberOfCells", cells));
        WritePointData(xml, solution.Discretisation.Equation, Primitives(solution, parts, points));

        xml.Open("CellData");
        xml.DataArray("viscosity", cells, OfCells((element, _) => solution.Viscosity[element]));
        xml.DataArray("shock_viscosity", cells, OfCells((element, _) => solution.ShockViscosity[element]));
        xml.DataArray("entropy_residual", cells, OfCells((element, _) => solution.Residual[element]));
        xml.DataArray("element", cells, OfCells((element, _) => mesh.ElementNumber(element)));
        xml.Close();

        xml.Open("Points");
        var positions = parts.SelectMany(part =>
            Enumerable.Range(0, part.Block.Count).Select(part.Block.Positions(part.Pattern.Points).Invoke));
        int[] axes = [.. Enumerable.Range(0, mesh.Dimension)];
        xml.DataArray("Points", points, Columns(positions, mesh.Dimension, axes, 3), components: 3);
        xml.Close();

        long end = 0;
        long corners = parts.Sum(part => part.Block.Count * part.Pattern.Cells.Sum(cell => cell.LongLength));
        xml.Open("Cells");
        xml.DataArray("connectivity", corners, Connectivity(parts));
        xml.DataArray("offsets", cells, OfCells((_, pattern) => end += pattern.Cells[0].Length));
        xml.DataArray("types", cells, OfCells((_, pattern) => pattern.Type));
        xml.Close();
        xml.Close();

        IEnumerable<T> OfCells<T>(Func<int, CellPattern, T> value) =>
            from part in parts
            from element in Enumerable.Range(part.Block.First, part.Block.Count)
            from cell in part.Pattern.Cells
            select value(element, part.Pattern);
    }

    /// <summary>The one table that is held whole, because several of the file's arrays come from it.</summary>
    private static double[] Primitives(Solution solution, PatternedBlock[] parts, int points)
    {
        var equation = solution.Discretisation.Equation;
        var table = new double[points * equation.Variables.Count];
        int filled = 0;
        foreach (var (block, pattern) in parts)
        {
            foreach (int[] cells in Enumerable.Range(0, block.Count).Chunk(FieldSampler.CellsAtOnce(pattern.Points)))
            {
                double[] states = solution.Sample(block, cells, pattern.Points, false).States;
                PrimitiveStates.Of(equation, states).CopyTo(table, filled);
                filled += states.Length;
            }
        }

        return table;
    }

    private static IEnumerable<long> Connectivity(PatternedBlock[] parts)
    {
        long first = 0;
        foreach (var (block, pattern) in parts)
        {
            int[] corners = [.. pattern.Cells.SelectMany(cell => cell)];
            for (int element = 0; element < block.Count; element++, first += pattern.Points.Length)
            {
                foreach (int point in corners) yield return first + point;
            }
        }
    }

    private static void WritePointData(VtkXml xml, Equation equation, double[] primitives)
    {
        var names = equation.PrimitiveNames;
        int points = primitives.Length / names.Count;
        xml.Open("PointData", ActiveArrays(equation));
        foreach (var (name, components) in Vectors(equation))
        {
            xml.DataArray(name, points, Columns([primitives], names.Count, components, 3), components: 3);
        }

        foreach (int variable in Scalars(equation))
        {
            xml.DataArray(names[variable], points, Columns([primitives], names.Count, [variable], 1));
        }

        xml.Close();
    }

    private static (string, object)[] ActiveArrays(Equation equation) =>
    [
        .. Scalars(equation).Take(1).Select(variable => ("Scalars", equation.PrimitiveNames[variable])),
        .. Vectors(equation).Take(1).Select(vector => ("Vectors", vector.Name)),
    ];

    private static IEnumerable<(string Name, int[] Components)> Vectors(Equation equation)
    {
        int count = equation.PrimitiveNames.Count;
        foreach (var (name, components) in equation.PrimitiveVectors)
        {
            if (components.Length is < 1 or > 3 || components.Any(index => index < 0 || index >= count))
            {
                throw new ArgumentException(
                    $"The vector '{name}' in PrimitiveVectors of {equation.Name} needs 1 to 3 indices from 0 to "
                    + $"{count - 1}, not [{string.Join(", ", components)}].");
            }

            yield return (name, [.. components]);
        }
    }

    private static IEnumerable<int> Scalars(Equation equation) => Enumerable.Range(0, equation.PrimitiveNames.Count)
        .Except(Vectors(equation).SelectMany(vector => vector.Components));

    /// <summary>Some columns of tables, padded with zeros: VTK wants vectors of three components.</summary>
    private static IEnumerable<double> Columns(IEnumerable<double[]> tables, int width, int[] columns, int components)
    {
        foreach (double[] table in tables)
        {
            for (int start = 0; start < table.Length; start += width)
            {
                for (int i = 0; i < components; i++) yield return i < columns.Length ? table[start + columns[i]] : 0;
            }
        }
    }
}
