using Ecav.Cluster;

namespace Ecav.IO.Gauges;

/// <summary>
/// Probes, forces and integrals. Each reading is a sum over elements, so the readings of parts of a mesh add up. A
/// probe or a force costs only the elements that it touches.
/// </summary>
internal sealed class GaugeSet(Discretisation discretisation)
{
    private readonly string[] primitiveNames = [.. discretisation.Equation.PrimitiveNames];
    private readonly List<string> columns = [];
    private readonly SortedDictionary<int, List<Term>> termsOfElement = [];
    private (int Column, FlowFormulas Formulas)? integrals;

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

    /// <summary>
    /// Adds the integral of p n - τ n over the faces of a side, with n pointing out of the fluid. With reference values
    /// it adds the moment too, and the coefficients of both.
    /// </summary>
    public void AddForce(string side, ReferenceValues? reference = null)
    {
        var mesh = discretisation.Mesh;
        int d = mesh.Dimension;
        bool viscous = discretisation.Equation.Diffuses;
        int[] turns = reference is null || d == 1 ? [] : d == 2 ? [2] : [0, 1, 2];
        double[][][] traces = [.. discretisation.Blocks.Select(block => block.Operators.Trace.ToRowArrays())];
        foreach (var (block, cell, point, normal, weight) in SidePoint.All(discretisation, side))
        {
            // The force along an axis, as shares of the pressure and the stress.
            IEnumerable<Share> Force(int column, int axis, double factor) => normal
                .Select((n, j) => new Share(column, primitiveNames.Length + 1 + j * d + axis, -factor * weight * n))
                .Take(viscous ? d : 0).Prepend(new(column, primitiveNames.Length, factor * weight * normal[axis]));

            double[] x = block.Positions([block.FacePoints[point]]).Invoke(cell);
            IEnumerable<Share> Moment(int column, int axis, double factor)
            {
                (int a, int b) = ((axis + 1) % 3, (axis + 2) % 3);
                return Force(column, b, factor * (x[a] - reference!.Centre[a]))
                    .Concat(Force(column, a, -factor * (x[b] - reference.Centre[b])));
            }

            IEnumerable<Share> Loads(int first, double ofForce, double ofMoment) =>
                Enumerable.Range(0, d).SelectMany(axis => Force(first + axis, axis, ofForce))
                    .Concat(turns.SelectMany((axis, k) => Moment(first + d + k, axis, ofMoment)));

            var coefficients = reference is null
                ? []
                : Loads(columns.Count + d + turns.Length, 1 / reference.Force, 1 / reference.Force / reference.Length);
            TermsOf(block, cell).Add(new([traces[block.Index][point], .. viscous ? Slopes(block, cell, point) : []],
                [.. Loads(columns.Count, 1, 1), .. coefficients]));
        }

        foreach (string kind in reference is null ? [""] : new[] { "", "_coefficient" })
        {
            columns.AddRange("xyz"[..d].Select(axis => $"force{kind}_{side}_{axis}"));
            columns.AddRange(turns.Select(axis => $"moment{kind}_{side}_{"xyz"[axis]}"));
        }
    }

    public void AddIntegrals(IEnumerable<string> names, FlowFormulas formulas)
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

            integrals?.Formulas.Integrate(simulation.Snapshot(), readings.AsSpan(integrals.Value.Column));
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
