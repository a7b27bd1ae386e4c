using BoSSS.Foundation;
using BoSSS.Foundation.Grid;
using Ecav; // ECAV

namespace BosssEuler;

/// <summary>Euler's equations as a BoSSS operator. Each line that ECAV adds is marked.</summary>
internal sealed class Solver : IDisposable
{
    private readonly IEvaluatorNonLin _evaluator;
    private readonly BosssPlugin? _ecav; // ECAV

    public Solver(IGridData grid, int degree, bool withEcav)
    {
        var basis = new Basis(grid, degree);
        State = new(RusanovFlux.Variables.Select(name => new SinglePhaseField(basis, name)).ToArray<DGField>());
        Order = 2 * degree + 2;
        IReadOnlyList<INonlinearFlux> fluxes = [.. Enumerable.Range(0, 4).Select(k => new RusanovFlux(k))];
        _ecav = withEcav ? new BosssPlugin(new Euler(2, Gas.Gamma), State.Mapping, Order) : null; // ECAV
        fluxes = _ecav?.Wrap(fluxes) ?? fluxes; // ECAV

        string[] equations = ["mass", "x", "y", "energy"];
        var euler = new DifferentialOperator(RusanovFlux.Variables, equations, QuadOrderFunc.FixedOrder(Order));
        for (int k = 0; k < 4; k++)
        {
            euler.EquationComponents[equations[k]].Add(fluxes[k]);
        }

        euler.Commit();
        _evaluator = euler.GetEvaluatorEx(State.Mapping.Fields, null, State.Mapping);
    }

    public CoordinateVector State { get; }

    public int Order { get; }

    /// <summary>-du/dt.</summary>
    public double[] Evaluate()
    {
        double[] value = new double[State.Count];
        _ecav?.Project(); // ECAV
        _evaluator.Evaluate(1, 0, value);
        _ecav?.AddViscousTerm(value); // ECAV
        return value;
    }

    /// <summary>The third-order SSP Runge-Kutta method, given the operator's value at the start.</summary>
    public void Advance(double[] value, double step)
    {
        double[] start = [.. State];
        foreach (double share in (double[])[1, 1.0 / 4, 2.0 / 3])
        {
            value = share < 1 ? Evaluate() : value;
            for (int i = 0; i < start.Length; i++)
            {
                State[i] = start[i] + share * (State[i] - start[i] - step * value[i]);
            }

            _ecav?.Limit(); // ECAV
        }
    }

    public void Dispose()
    {
        _ecav?.Dispose(); // ECAV
        GC.SuppressFinalize(this);
    }
}
