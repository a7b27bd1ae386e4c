using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Hosts;

/// <summary>The entropy that a host's right-hand side produces, by the host's own quadrature.</summary>
internal sealed class EntropyAudit(Equation equation, HostStates host)
{
    private readonly int _variables = equation.Variables.Count;
    private readonly PointFunction _terms = PointFunction.EntropyTerms(equation);
    private readonly PointFunction _potential = PointFunction.Potentials(equation);

    /// <summary>(du/dt, v).</summary>
    public EntropyBalance Measure(ReadOnlySpan<double> state, ReadOnlySpan<double> rate)
    {
        double total = 0, scale = 0;
        foreach (HostStates.Cell cell in host.Cells)
        {
            (double[] v, double ownScale) = EntropyVariables(cell, state);
            (double[] dudt, double[] weights, double produced) = (cell.AtPoints(rate), cell.Weights, 0.0);
            for (int i = 0; i < v.Length; i++)
            {
                produced += weights[i / _variables] * v[i] * dudt[i];
            }

            (total, scale) = (total + produced, scale + ownScale);
        }

        return new(total, scale);
    }

    /// <summary>Each face point produces ψ(ũ)·n - v_h·f*, and the volume is to blame for the rest.</summary>
    public EntropyParts Split(
        ReadOnlySpan<double> state, ReadOnlySpan<double> rate, ReadOnlySpan<double> fluxes, int[] across, double inflow)
    {
        double faces = 0, boundary = 0;
        Span<double> normal = stackalloc double[equation.Dimension], potentials = stackalloc double[equation.Dimension];
        int point = 0;
        foreach (HostStates.Cell cell in host.Cells)
        {
            ElementOperators element = cell.Patch.Operators;
            Matrix<double> atPoints = Matrix<double>.Build
                .DenseOfRowMajor(element.PointCount, _variables, EntropyVariables(cell, state).Values);
            double[][] traces = (element.Trace * (cell.Patch.Projection(cell.Index) * atPoints)).ToRowArrays();
            for (int p = 0; p < traces.Length; p++, point++)
            {
                if (element.FaceWeights[p] == 0)
                {
                    continue;
                }

                double weight = element.FaceWeights[p] * cell.Patch.Normal(cell.Index, p, normal);
                _potential.Evaluate(traces[p], potentials);
                (across[point] < 0 ? ref boundary : ref faces) +=
                    weight * (Dot(potentials, normal) - Dot(traces[p], fluxes[(point * _variables)..]));
            }
        }

        EntropyBalance total = Measure(state, rate);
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
            _terms.Evaluate(values.AsSpan(q * _variables), terms);
            terms[..^1].CopyTo(values.AsSpan(q * _variables));
            scale += weight * terms[^1];
        }

        return (values, scale / cell.Patch.Size(cell.Index));
    }
}
