using Ecav.Cluster;

namespace Ecav.IO.Gauges;

/// <summary>
/// Probes and pressure forces. Each reading is a sum over elements of weights times primitive variables or pressures
/// at points, so it costs only the elements that it touches, and the readings of parts of a mesh add up.
/// </summary>
internal sealed class GaugeSet(Discretisation discretisation)
{
    private readonly string[] primitiveNames = [.. discretisation.Equation.PrimitiveNames];
    private readonly List<string> columns = [];
    private readonly SortedDictionary<int, List<Term>> termsOfElement = [];

    /// <summary>The name of each reading.</summary>
    public IReadOnlyList<string> Columns => columns;

    /// <summary>Adds a reading of each primitive variable at a point, which is null on another rank.</summary>
    public void AddProbe(string name, Location? place)
    {
        if (place is not null)
        {
            double[] basis = place.Block.Element.ValuesAt([place.Reference]).Row(0).ToArray();
            var shares = primitiveNames.Select((_, k) => new Share(columns.Count + k, k, 1));
            TermsOf(place.Block, place.Cell).Add(new(basis, [.. shares]));
        }

        columns.AddRange(primitiveNames.Select(variable => $"probe_{name}_{variable}"));
    }

    /// <summary>Adds the integral of p n over the faces of a side, with n pointing out of the fluid.</summary>
    public void AddForce(string side)
    {
        var mesh = discretisation.Mesh;
        int pressure = primitiveNames.Length;
        double[][][] traces = [.. discretisation.Blocks.Select(block => block.Operators.Trace.ToRowArrays())];
        foreach (int face in mesh.FacesOf(side).Where(face => mesh.Across[face] < 0))
        {
            var (block, cell, local) = mesh.Cells.Locate(face);
            var patch = discretisation.Domain.Patches[block];
            int perFace = patch.Operators.PointsPerFace;
            foreach (int point in Enumerable.Range(local * perFace, perFace))
            {
                double[] normal = new double[mesh.Dimension];
                double weight = patch.Normal(cell, point, normal) * patch.Operators.FaceWeights[point];
                var shares = normal.Select((n, axis) => new Share(columns.Count + axis, pressure, weight * n));
                TermsOf(discretisation.Blocks[block], cell).Add(new(traces[block][point], [.. shares]));
            }
        }

        columns.AddRange("xyz"[..mesh.Dimension].Select(axis => $"force_{side}_{axis}"));
    }

    /// <summary>A function that gives the readings of a simulation. Each call overwrites the previous result.</summary>
    public Func<Simulation, double[]> Reader()
    {
        if (columns.Count == 0) return _ => [];

        int width = primitiveNames.Length;
        var toValues = PointFunction.Readings(discretisation.Equation);
        var elements = termsOfElement.ToArray();
        double[] unknowns = new double[width * discretisation.Blocks.Max(block => block.Element.NodeCount)];
        double[] readings = new double[columns.Count], state = new double[width];
        double[] values = new double[toValues.OutputCount];
        return simulation =>
        {
            Array.Clear(readings);
            foreach (var (element, terms) in elements)
            {
                simulation.UnknownsOf(element, unknowns);
                foreach (var (basis, shares) in terms)
                {
                    Array.Clear(state);
                    for (int node = 0; node < basis.Length; node++)
                    {
                        for (int k = 0; k < width; k++) state[k] += basis[node] * unknowns[node * width + k];
                    }

                    toValues.Evaluate(state, values);
                    foreach (var share in shares) readings[share.Column] += share.Weight * values[share.Variable];
                }
            }

            Ranks.Of(discretisation.Mesh).Sum(readings);
            return readings;
        };
    }

    private List<Term> TermsOf(ElementBlock block, int cell)
    {
        termsOfElement.TryAdd(block.First + cell, []);
        return termsOfElement[block.First + cell];
    }

    /// <summary>A point of an element, as the value there of each basis function, and what it adds to.</summary>
    private sealed record Term(double[] Basis, Share[] Shares);

    private readonly record struct Share(int Column, int Variable, double Weight);
}
