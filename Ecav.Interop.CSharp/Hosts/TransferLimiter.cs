namespace Ecav.Hosts;

/// <summary>
/// Takes back the entropy that a transfer between meshes has added, by scaling cells towards their means. That
/// conserves, and the entropy is a convex function of the factor which is least at 0.
/// </summary>
internal sealed class TransferLimiter(Equation equation, HostStates host)
{
    private const int MostTrials = 30;
    private const double RoundOff = 1e-14;

    private readonly int _variables = equation.Variables.Count;
    private readonly PointFunction _entropy = PointFunction.Entropy(equation);

    public double Entropy(int cell, ReadOnlySpan<double> state) => Entropy([Read(host.Cells[cell], state)], 1).Value;

    /// <summary>Gives the entropy that the means alone have beyond the bounds.</summary>
    public double Limit(Span<double> state, ReadOnlySpan<int> families, ReadOnlySpan<double> bounds)
    {
        var members = new List<HostStates.Cell>?[bounds.Length];
        for (int cell = 0; cell < families.Length; cell++)
        {
            if (families[cell] < -1 || families[cell] >= bounds.Length)
            {
                throw new ArgumentException(
                    $"Cell {cell} is of family {families[cell]}, but there are {bounds.Length} bounds. None is -1.");
            }

            if (families[cell] >= 0)
            {
                (members[families[cell]] ??= []).Add(double.IsNaN(bounds[families[cell]])
                    ? throw new ArgumentException($"The bound of family {families[cell]} is not a number.")
                    : host.Cells[cell]);
            }
        }

        double excess = 0;
        for (int family = 0; family < bounds.Length; family++)
        {
            List<Member> cells = [];
            foreach (HostStates.Cell cell in members[family] ?? [])
            {
                cells.Add(Read(cell, state));
            }

            (double factor, double left) = cells.Count == 0 ? (1, 0) : Factor(cells, bounds[family]);
            excess += left;
            foreach (Member member in factor < 1 ? cells : [])
            {
                Scale(member, factor, state);
            }
        }

        return excess;
    }

    /// <summary>False position, which on a convex function stays below the bound, or bisection past a NaN.</summary>
    private (double Factor, double Excess) Factor(List<Member> cells, double bound)
    {
        ((double above, _), (double below, double size)) = (Entropy(cells, 1), Entropy(cells, 0));
        double noise = RoundOff * size, low = 0, high = 1;
        if (above <= bound + noise)
        {
            return (1, 0);
        }

        for (int trial = 0; trial < MostTrials && below < bound - noise; trial++)
        {
            double factor = low + (high - low) * (double.IsFinite(above) ? (bound - below) / (above - below) : 0.5);
            double entropy = Entropy(cells, factor).Value;
            (low, below, high, above) =
                entropy <= bound + noise ? (factor, entropy, high, above) : (low, below, factor, entropy);
        }

        return (low, below <= bound + noise ? 0 : below - bound);
    }

    private (double Value, double Size) Entropy(List<Member> cells, double factor)
    {
        Span<double> u = stackalloc double[_variables + equation.Fields.Length], terms = stackalloc double[2];
        double value = 0, size = 0;
        foreach ((HostStates.Cell cell, double[] weights, double[] values, double[] mean) in cells)
        {
            for (int q = 0; q < weights.Length; q++)
            {
                for (int k = 0; k < _variables; k++)
                {
                    u[k] = values[q * _variables + k] + (1 - factor) * (mean[k] - values[q * _variables + k]);
                }

                cell.Fields.AtPoint(q).CopyTo(u[_variables..]);
                _entropy.Evaluate(u, terms);
                (value, size) = (value + weights[q] * terms[0], size + weights[q] * terms[1]);
            }
        }

        return (value, size);
    }

    private Member Read(HostStates.Cell cell, ReadOnlySpan<double> state)
    {
        (double[] weights, double[] values, double[] mean) =
            (cell.Weights, cell.AtPoints(state), new double[_variables]);
        double volume = weights.Sum();
        for (int i = 0; i < values.Length; i++)
        {
            mean[i % _variables] += weights[i / _variables] / volume * values[i];
        }

        return new(cell, weights, values, mean);
    }

    private void Scale(Member member, double factor, Span<double> state)
    {
        foreach ((int i, int place) in member.Cell.Places.Index())
        {
            double constant = member.Cell.Basis.One[i / _variables] * member.Mean[i % _variables];
            state[member.Cell.Offset + place] = constant + factor * (state[member.Cell.Offset + place] - constant);
        }
    }

    private sealed record Member(HostStates.Cell Cell, double[] Weights, double[] Values, double[] Mean);
}
