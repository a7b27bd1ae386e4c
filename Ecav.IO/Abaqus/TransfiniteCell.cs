using System.Numerics;
using Anchor = (int Vertex, int Weight);

namespace Ecav.IO;

/// <summary>
/// Places the evenly spaced nodes of one quad or hex after another, from its corners and its curved faces. The rest
/// follow by Gordon and Hall's blending, which keeps the degree, so the map is that of the file.
/// </summary>
internal sealed class TransfiniteCell
{
    /// <summary>By how much a curve's end may miss its corner, as a share of the cell's diagonal.</summary>
    private const double Slack = 1e-3;

    private readonly int degree;
    private readonly int[][] lattice;
    private readonly int[] corners;

    /// <summary>The node that the file has at each place, or -1.</summary>
    private readonly int[] own;

    /// <summary>At [k][j], the Lagrange polynomial of Chebyshev-Lobatto point j at even point k.</summary>
    private readonly double[][] toEven;

    /// <summary>Edges, then faces, then the inside: each node as a sum over those before it.</summary>
    private readonly (int Node, (int From, double Weight)[] Terms)[] blends;

    /// <summary>For each node, the corners of its edge or face, with their weights in whole numbers.</summary>
    private readonly (int Corner, int Weight)[][] anchors;

    private readonly Dictionary<(Anchor, Anchor, Anchor), double[]> shared = [];
    private readonly HashSet<int> verticesOfShared = [];
    private readonly double[] places;
    private readonly bool[] isGiven;

    public TransfiniteCell(Shape shape, int degree)
    {
        this.degree = degree;
        lattice = Shapes.lattice(shape, degree);
        corners = Mapping.Of(shape, degree).Vertices;
        (places, isGiven, own) = (new double[3 * NodeCount], new bool[NodeCount], new int[NodeCount]);

        var steps = Enumerable.Range(0, degree + 1).ToArray();
        double[] given = Array.ConvertAll(steps, j => -double.CosPi((double)j / degree));
        double Lagrange(int j, double x) =>
            steps.Where(m => m != j).Aggregate(1.0, (product, m) => product * (x - given[m]) / (given[j] - given[m]));

        toEven = Array.ConvertAll(steps, k => Array.ConvertAll(steps, j => Lagrange(j, 2.0 * k / degree - 1)));
        blends = [.. Enumerable.Range(0, NodeCount).OrderBy(node => BitOperations.PopCount((uint)FreeAxes(node)))
            .Select(node => (node, Terms(node).ToArray()))];

        int Weight(int[] at, int corner) =>
            at.Zip(lattice[corner], (step, end) => degree - Math.Abs(step - end)).Aggregate((a, b) => a * b);
        anchors = Array.ConvertAll(
            lattice, at => corners.Select(c => (c, Weight: Weight(at, c))).Where(c => c.Weight > 0).ToArray());
    }

    public int NodeCount => lattice.Length;

    public void Start(List<double> coordinates, ReadOnlySpan<int> vertices)
    {
        Array.Clear(isGiven);
        Array.Fill(own, -1);
        foreach (var (v, node) in corners.Index())
        {
            (isGiven[node], own[node]) = (true, vertices[v]);
            coordinates.CopyTo(3 * vertices[v], places, 3 * node, 3);
        }
    }

    /// <summary>False if the face does not pass through the cell's corners.</summary>
    /// <param name="face">Twice its axis, plus 1 at the upper end.</param>
    /// <param name="points">x, y and z at the Chebyshev-Lobatto points, with the lower axis running fastest.</param>
    public bool TryCurve(int face, double[] points)
    {
        int normal = face / 2, along = normal == 0 ? 1 : 0, across = normal == 2 ? 1 : 2;
        double size = Enumerable.Range(0, 3).Max(axis => Math.Abs(places[^(3 - axis)] - places[axis]));
        foreach (var (node, steps) in lattice.Index())
        {
            if (steps[normal] != face % 2 * degree) continue;

            for (int axis = 0; axis < 3; axis++)
            {
                double sum = 0;
                for (int j = 0; j < points.Length / 3; j++)
                {
                    double weight = steps.Length == 2 ? 1 : toEven[steps[across]][j / (degree + 1)];
                    sum += weight * toEven[steps[along]][j % (degree + 1)] * points[3 * j + axis];
                }

                if (own[node] < 0) places[3 * node + axis] = sum;
                else if (!(Math.Abs(sum - places[3 * node + axis]) <= Slack * size)) return false;
            }

            isGiven[node] = true;
        }

        return true;
    }

    /// <summary>
    /// Keeps this cell's curves for the others that touch them. Over a hilly bottom, HOHQMesh bends the upper edges of
    /// the lowest cells and still calls the cells above them straight.
    /// </summary>
    public void Share()
    {
        for (int node = 0; node < NodeCount; node++)
        {
            if (own[node] >= 0) verticesOfShared.Add(own[node]);
            else if (isGiven[node]) shared[NameOf(node)] = places[(3 * node)..(3 * node + 3)];
        }
    }

    /// <summary>Adds the new nodes to the coordinates, and lists all in the order of the lattice.</summary>
    public void Finish(List<double> coordinates, Span<int> nodes)
    {
        bool touchesCurves = corners.Any(corner => verticesOfShared.Contains(own[corner]));
        foreach (var (node, terms) in blends)
        {
            bool mayBeShared = touchesCurves && !isGiven[node] && anchors[node].Length < corners.Length;
            if (mayBeShared && shared.TryGetValue(NameOf(node), out double[]? place))
            {
                place.CopyTo(places, 3 * node);
                isGiven[node] = true;
            }

            for (int axis = 0; axis < 3 && !isGiven[node]; axis++)
            {
                // Summed from the first corner, the nodes of an affine cell stay affine to round-off.
                double sum = 0;
                foreach (var (from, weight) in terms) sum += weight * (places[3 * from + axis] - places[axis]);

                places[3 * node + axis] = places[axis] + sum;
            }

            nodes[node] = own[node] < 0 ? coordinates.Count / 3 : own[node];
            if (own[node] < 0) coordinates.AddRange(places.AsSpan(3 * node, 3));
        }
    }

    /// <summary>The same from every cell that has the node. Three corners fix a point of a face.</summary>
    private (Anchor, Anchor, Anchor) NameOf(int node)
    {
        Anchor[] sorted = [.. anchors[node].Select(anchor => (own[anchor.Corner], anchor.Weight)).Order()];
        return (sorted[0], sorted[1], sorted.ElementAtOrDefault(2));
    }

    /// <summary>Bit a says that the node is at neither end of axis a.</summary>
    private int FreeAxes(int node) => lattice[node].Select((step, axis) => step % degree == 0 ? 0 : 1 << axis).Sum();

    /// <summary>The Boolean sum of the linear interpolations along the node's free axes.</summary>
    private IEnumerable<(int From, double Weight)> Terms(int node)
    {
        IEnumerable<(int From, double Weight)> terms = [(node, -1)];
        foreach (var (axis, step) in lattice[node].Index().Where(along => along.Item % degree != 0))
        {
            var (stride, share) = ((int)Math.Pow(degree + 1, axis), (double)step / degree);
            terms = terms.SelectMany(term => new[]
            {
                term,
                (term.From - step * stride, -term.Weight * (1 - share)),
                (term.From + (degree - step) * stride, -term.Weight * share),
            });
        }

        return terms.Skip(1);
    }
}
