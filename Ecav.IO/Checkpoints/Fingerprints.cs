using System.IO.Hashing;
using Ecav.Cluster;

namespace Ecav.IO.Checkpoints;

/// <summary>Short stand-ins for the large parts of a problem. They use no quadrature rule, which may change.</summary>
/// <remarks>The ranks that share a mesh compute them together, and only the first gets them.</remarks>
internal sealed class Fingerprints(Digest digest)
{
    private const int TimeIntervals = 7;

    /// <summary>The shape of each cell and the position of its nodes, to a billionth of the mesh's extent.</summary>
    public string OfCells(Mesh mesh)
    {
        var (cells, outline) = (mesh.Cells, mesh.Outline);
        double unit = Math.ScaleB(1, Math.ILogB(outline.Reach * 1.2345) - 30);
        long[] ends = [.. outline.Counts.Select((_, block) => outline.Counts[..(block + 1)].Sum() - 1)];
        return digest.Hash(mesh, element =>
        {
            int index = cells.BlockOfElement(element);
            var block = cells.Blocks[index];

            // The odd offsets keep round numbers away from the points where round-off would change the result.
            long[] nodes = Array.ConvertAll(
                block.Place(cells.Coordinates, element - cells.FirstElement(index)),
                x => (long)Math.Floor(x / unit + 0.4321));
            bool endsBlock = mesh.WholeIndex(element) == ends[mesh.WholeBlock(index)];
            return endsBlock ? [.. nodes, (long)block.Shape, block.Order, Math.ILogB(unit)] : nodes;
        });
    }

    /// <summary>The face that meets each face, and the rotation between them if there is one.</summary>
    public string OfNeighbours(Mesh mesh) => digest.Hash(mesh, element =>
    [
        .. mesh.Cells.FacesOf(element).Select(mesh.WholeAcross),
        .. from face in mesh.Cells.FacesOf(element)
           where mesh.Turns.Of(face) >= 0
           from x in mesh.Turns.BothWays[mesh.Turns.Of(face)].Turn([1, Math.E, Math.PI])
           select (long)Math.Floor(1e6 * x + 0.4321),
    ]);

    public string OfBoundaryKinds(Discretisation discretisation) => digest.Hash(discretisation.Mesh, element =>
    [
        .. Conditions(discretisation, element).Select(side => side.Condition.ToString() switch
        {
            "Wall" => 0,
            "Outflow" => 1,
            "Given" or "Fixed" => 2,
            var name => (long)XxHash64.HashToUInt64(System.Text.Encoding.UTF8.GetBytes(name)),
        }),
    ]);

    /// <summary>The states at the centres of the faces, at evenly spaced times up to the given one.</summary>
    public SampleSum OfBoundaryStates(Discretisation discretisation, double time) => Sum(
        discretisation,
        element =>
            from side in Conditions(discretisation, element)
            where side.Condition.State is not null
            let centre = discretisation.Mesh.Cells.FaceCentre(side.Face)
            from interval in Enumerable.Range(0, TimeIntervals + 1)
            let when = side.Condition.IsUnsteady ? time * interval / TimeIntervals : 0
            select Sample(side.Condition.State, centre, when));

    public SampleSum OfInitialState(Discretisation discretisation, Func<double[], double, double[]> initial) =>
        Sum(discretisation, InitialStates(discretisation, initial));

    /// <summary>The source at the initial state, at an odd time.</summary>
    public SampleSum OfSource(Discretisation discretisation, Func<double[], double, double[]> initial)
    {
        var equation = discretisation.Equation;
        if (!equation.HasSource) return new([], []);

        var source = Balance.sourceAt(equation);
        return OfInitialState(discretisation, (x, _) =>
            source.At([.. initial(x, 0), .. x, 0.4321, .. equation.FieldsAt(x)]));
    }

    /// <summary>The fields, folded into as many sums as there are variables.</summary>
    public SampleSum OfFields(Discretisation discretisation) => discretisation.Equation.Fields.IsEmpty
        ? new([], [])
        : OfInitialState(discretisation, (x, _) =>
        {
            double[] sums = new double[discretisation.Equation.Variables.Count];
            foreach (var (k, value) in discretisation.Equation.FieldsAt(x).Index()) sums[k % sums.Length] += value;
            return sums;
        });

    /// <summary>The first few initial states that were not refused.</summary>
    public static double[][] FewStates(Discretisation discretisation, Func<double[], double, double[]> initial) =>
        MeshOrder.Stream(discretisation.Mesh, Records(discretisation, InitialStates(discretisation, initial)), all =>
            all.SelectMany(record => record.Chunk(discretisation.Equation.Variables.Count))
                .Where(state => !double.IsNaN(state[0])).Take(16).ToArray()) ?? [];

    private static Func<int, IEnumerable<double[]>> InitialStates(
        Discretisation discretisation, Func<double[], double, double[]> initial)
    {
        // A lattice, drawn a little towards an odd point so that none lies on a jump at a round position.
        static double[] Drawn(double[] point) => [.. point.Select((r, axis) => 0.99 * r - 0.005 - 0.00123 * axis)];

        var cells = discretisation.Mesh.Cells;
        var positions = discretisation.Blocks.Select(block =>
            block.Positions([.. Shapes.uniformPoints(block.Element.Shape, block.Element.Degree + 1).Select(Drawn)]))
            .ToArray();
        return element =>
        {
            int block = cells.BlockOfElement(element);
            return positions[block].Invoke(element - cells.FirstElement(block)).Chunk(cells.Dimension)
                .Select(position => Sample(initial, position, 0));
        };
    }

    private static IEnumerable<(int Face, Boundary Condition)> Conditions(Discretisation discretisation, int element)
    {
        var (domain, mesh) = (discretisation.Domain, discretisation.Mesh);
        Boundary ConditionOf(int face)
        {
            var (patch, cell, local) = domain.LocateFace(face);
            return domain.Boundary[~domain.AcrossFace(patch, cell, local)].Condition;
        }

        return mesh.Cells.FacesOf(element).Where(face => mesh.Across[face] < 0)
            .Select(face => (face, ConditionOf(face)));
    }

    /// <summary>Each element's states, end to end. One that was refused is NaN.</summary>
    private static Func<int, double[]> Records(Discretisation discretisation, Func<int, IEnumerable<double[]>> statesOf)
    {
        int width = discretisation.Equation.Variables.Count;
        double[] refused = [.. Enumerable.Repeat(double.NaN, width)];
        return element =>
        {
            List<double> values = [];
            foreach (double[] state in statesOf(element)) values.AddRange(state.Length == width ? state : refused);

            return [.. values];
        };
    }

    /// <summary>The run never uses these points, so a formula that refuses one must not stop it.</summary>
    private static double[] Sample(Func<double[], double, double[]> state, double[] position, double time)
    {
        try
        {
            return state(position, time);
        }
        catch (InputException)
        {
            return [];
        }
    }

    private SampleSum Sum(Discretisation discretisation, Func<int, IEnumerable<double[]>> statesOf) =>
        digest.Sum(discretisation.Mesh, discretisation.Equation.Variables.Count, Records(discretisation, statesOf));
}
