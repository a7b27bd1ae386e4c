using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Hosts;

/// <summary>The entropy that a host's right-hand side produces, by the host's own quadrature.</summary>
internal sealed class EntropyAudit(Equation equation, HostStates host, Func<int, Func<int, double[]>> positions)
{
    private readonly int _variables = equation.Variables.Count, _dimension = equation.Dimension;
    private readonly PointFunction _terms = PointFunction.EntropyTerms(equation);
    private readonly PointFunction _potential = Balance.facePotential(equation);
    private readonly PointFunction? _source = equation.HasSource ? Balance.sourceAt(equation) : null;
    private readonly Inverse _inverse = new(equation);

    /// <summary>(du/dt - s, v).</summary>
    public EntropyBalance Measure(ReadOnlySpan<double> state, ReadOnlySpan<double> rate, double time)
    {
        double total = 0, scale = 0;
        Dictionary<int, Func<int, double[]>> placers = [];
        foreach (HostStates.Cell cell in host.Cells)
        {
            (double[] v, double ownScale) = EntropyVariables(cell, state);
            (double[] dudt, double[] weights, double produced) = (cell.AtPoints(rate), cell.Weights, 0.0);
            for (int i = 0; i < v.Length; i++)
            {
                produced += weights[i / _variables] * v[i] * dudt[i];
            }

            if (_source is not null)
            {
                placers[cell.PatchNumber] = placers.GetValueOrDefault(cell.PatchNumber) ?? positions(cell.PatchNumber);
                double[][] places = [.. placers[cell.PatchNumber](cell.Index).Chunk(_dimension)];
                foreach ((int q, double[] u) in cell.AtPoints(state).Chunk(_variables).Index())
                {
                    double[] s = _source.At([.. u, .. places[q], time, .. cell.Fields.AtPoint(q)]);
                    double ofSource = weights[q] * Dot(s, v.AsSpan(q * _variables));
                    (produced, ownScale) = (produced - ofSource, ownScale + Math.Abs(ofSource));
                }
            }

            (total, scale) = (total + produced, scale + ownScale);
        }

        return new(total, scale);
    }

    /// <summary>
    /// Each face point produces ψ(ũ)·n - v_h·f* and its half of a product's jump. The volume is to blame for the rest.
    /// </summary>
    public EntropyParts Split(
        ReadOnlySpan<double> state, ReadOnlySpan<double> rate, ReadOnlySpan<double> fluxes,
        (int[] Across, double[] States) last, double time, double inflow)
    {
        double faces = 0, boundary = 0;
        double[] normal = new double[_dimension];
        int point = 0;
        foreach (HostStates.Cell cell in host.Cells)
        {
            ElementOperators element = cell.Patch.Operators;
            Matrix<double> atPoints = Matrix<double>.Build
                .DenseOfRowMajor(element.PointCount, _variables, EntropyVariables(cell, state).Values);
            double[][] traces = (element.Trace * (cell.Patch.Projection(cell.Index) * atPoints)).ToRowArrays();
            double[] guess = cell.AtPoints(state)[.._variables];
            for (int p = 0; p < traces.Length; p++, point++)
            {
                if (element.FaceWeights[p] == 0)
                {
                    continue;
                }

                double weight = element.FaceWeights[p] * cell.Patch.Normal(cell.Index, p, normal);
                double[] fields = cell.Fields.OnFace(p), inner = _inverse.At(traces[p], guess, guess, fields);
                int across = last.Across[point];
                ReadOnlySpan<double> outer = across < 0 ? inner : last.States.AsSpan(across * _variables, _variables);
                double potential = _potential.At([.. inner, .. outer, .. normal, .. fields])[0];
                (across < 0 ? ref boundary : ref faces) +=
                    weight * (potential - Dot(traces[p], fluxes[(point * _variables)..]));
            }
        }

        EntropyBalance total = Measure(state, rate, time);
        return new(total.Rate - faces - boundary, faces, boundary - inflow, total.Scale);
    }

    /// <summary>The entropy that the waves carry through a cell.</summary>
    public double Scale(int cell, ReadOnlySpan<double> state) => EntropyVariables(host.Cells[cell], state).Scale;

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    private (double[] Values, double Scale) EntropyVariables(HostStates.Cell cell, ReadOnlySpan<double> state)
    {
        (double[] values, double scale) = (cell.AtPoints(state), 0.0);
        Span<double> terms = stackalloc double[_variables + 1];
        foreach ((int q, double weight) in cell.Weights.Index())
        {
            _terms.Evaluate([.. values.AsSpan(q * _variables, _variables), .. cell.Fields.AtPoint(q)], terms);
            terms[..^1].CopyTo(values.AsSpan(q * _variables));
            scale += weight * terms[^1];
        }

        return (values, scale / cell.Patch.Size(cell.Index));
    }
}
