namespace Ecav.Kernels;

/// <summary>
/// A domain's boundary conditions as the kernel takes them: their terms, and the states that they prescribe.
/// </summary>
internal sealed class BoundaryValues
{
    private readonly BoundaryPoint[] _points;
    private readonly List<Boundary> _withTerms;
    private readonly int[] _unsteady;
    private readonly double[] _states, _position;
    private readonly int _variables;

    public BoundaryValues(Equation equation, Domain domain)
    {
        (_points, _variables, _position) = (domain.Boundary, equation.Variables.Count, new double[domain.Dimension]);
        _withTerms = [.. _points.Select(point => point.Condition).Distinct()
            .Where(condition => condition.Outer is not null || equation.Diffuses)];
        Terms = [.. _withTerms.Select(condition => condition.Term(equation))];
        FluxTerms = equation.Diffuses ? [.. _withTerms.Select(condition => condition.FluxTerm(equation))] : [];
        _states = new double[_points.Length * _variables];
        ILookup<bool, int> prescribed = Enumerable.Range(0, _points.Length)
            .Where(i => _points[i].Condition.State is not null).ToLookup(i => _points[i].Condition.IsUnsteady);
        _unsteady = [.. prescribed[true]];
        Set([.. prescribed[false]], 0);
    }

    public Term[] Terms { get; }

    /// <summary>In the same order, for an equation that diffuses.</summary>
    public Term[] FluxTerms { get; }

    /// <summary>The index of a boundary point's term, or -1 if it has none.</summary>
    public int TermAt(int point) => _withTerms.IndexOf(_points[point].Condition);

    public ReadOnlySpan<double> StateAt(int point) => _states.AsSpan(point * _variables, _variables);

    /// <summary>Evaluates the states that change in time. It throws whatever the user's functions do.</summary>
    public void MoveTo(double time) => Set(_unsteady, time);

    private void Set(int[] points, double time)
    {
        foreach (int index in points)
        {
            _points[index].Position.CopyTo(_position, 0);
            double[] state = _points[index].Condition.State(_position, time);
            if (state.Length != _variables)
            {
                throw new ArgumentException($"A boundary state needs {_variables} variables, not {state.Length}.");
            }

            state.CopyTo(_states, index * _variables);
        }
    }
}
