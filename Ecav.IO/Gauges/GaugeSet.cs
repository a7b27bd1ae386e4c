using Ecav.Cluster;

namespace Ecav.IO.Gauges;

/// <summary>
/// Probes, forces and integrals. Each reading is a sum over elements, so the readings of parts of a mesh add up. A probe
/// or a force costs only the elements that it touches.
/// </summary>
internal sealed class GaugeSet(Discretisation discretisation)
{
    private readonly string[] primitiveNames = [.. discretisation.Equation.PrimitiveNames];
    private readonly List<string> columns = [];
    private readonly SortedDictionary<int, List<Term>> termsOfElement = [];
    private (int Column, Tape Formulas)? integrals;

    /// <summary>The name of each reading.</summary>
    public IReadOnlyList<string> Columns => columns;

    /// <summary>Adds a reading of each primitive variable at a point, which is null on another rank.</summary>
    public void AddProbe(string name, Location? place)
    {
        if (place is not null)
        {
            double[] basis = place.Block.Element.ValuesAt([place.Reference]).Row(0).ToArray();
            var shares = primitiveNames.Select((_, k) => new Share(columns.Count + k, k, 1));
            TermsOf(place.Block, place.Cell).Add(new([basis], [.. shares]));
        }

        columns.AddRange(primitiveNames.Select(variable => $"probe_{name}_{variable}"));
    }

    /// <summary>Adds the integral of p n - τ n over the faces of a side, with n pointing out of the fluid.</summary>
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
                var ofStress = Enumerable.Range(0, discretisation.Equation.Diffuses ? normal.Length : 0).SelectMany(i =>
                    normal.Select((n, j) =>
                        new Share(columns.Count + i, pressure + 1 + j * normal.Length + i, -weight * n)));
                double[][] slopes = discretisation.Equation.Diffuses ? Slopes(discretisation.Blocks[block], cell, point) : [];
                TermsOf(discretisation.Blocks[block], cell)
                    .Add(new([traces[block][point], .. slopes], [.. shares, .. ofStress]));
            }
        }

        columns.AddRange("xyz"[..mesh.Dimension].Select(axis => $"force_{side}_{axis}"));
    }

    public void AddIntegrals(IEnumerable<string> names, Tape formulas)
    {
        integrals = (columns.Count, formulas);
        columns.AddRange(names.Select(name => $"integral_{name}"));
    }

    /// <summary>A function that gives the readings of a simulation. Each call overwrites the previous result.</summary>
    public Func<Simulation, double[]> Reader()
    {
        if (columns.Count == 0) return _ => [];

        int width = primitiveNames.Length;
        var toValues = PointFunction.Readings(discretisation.Equation);
        var elements = termsOfElement.ToArray();
        double[] unknowns = new double[width * discretisation.Blocks.Max(block => block.Element.NodeCount)];
        double[] readings = new double[columns.Count], state = new double[width * (1 + discretisation.Mesh.Dimension)];
        double[] values = new double[toValues.OutputCount];
        var overVolume = integrals is var (_, formulas) ? new Integrals(discretisation, formulas) : null;
        return simulation =>
        {
            Array.Clear(readings);
            foreach (var (element, terms) in elements)
            {
                simulation.UnknownsOf(element, unknowns);
                foreach (var (bases, shares) in terms)
                {
                    Array.Clear(state);
                    for (int i = 0; i < bases.Length * width; i++)
                    {
                        double[] basis = bases[i / width];
                        for (int node = 0; node < basis.Length; node++)
                        {
                            state[i] += basis[node] * unknowns[node * width + i % width];
                        }
                    }

                    toValues.Evaluate(state, values);
                    foreach (var share in shares) readings[share.Column] += share.Weight * values[share.Variable];
                }
            }

            overVolume?.AddTo(readings.AsSpan(integrals!.Value.Column), simulation.Snapshot());
            Ranks.Of(discretisation.Mesh).Sum(readings);
            return readings;
        };
    }

    /// <summary>The derivative of each basis function along each axis, at a face point.</summary>
    private static double[][] Slopes(ElementBlock block, int cell, int point)
    {
        double[][] reference = [block.FacePoints[point]];
        double[] metric = block.Metrics(reference).Invoke(cell)[0];
        int d = reference[0].Length;
        return [.. Enumerable.Range(0, d).Select(i => Enumerable.Range(0, d)
            .Select(m => metric[m * d + i] / metric[^1] * block.Element.DerivativesAt(m, reference).Row(0))
            .Aggregate((a, b) => a + b).ToArray())];
    }

    private List<Term> TermsOf(ElementBlock block, int cell)
    {
        termsOfElement.TryAdd(block.First + cell, []);
        return termsOfElement[block.First + cell];
    }

    /// <summary>A point, as each basis function's value and perhaps its slopes there, and what it adds to.</summary>
    private sealed record Term(double[][] Bases, Share[] Shares);

    private readonly record struct Share(int Column, int Variable, double Weight);
}
