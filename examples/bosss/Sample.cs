using BoSSS.Foundation;
using BoSSS.Foundation.Grid;
using BoSSS.Foundation.Quadrature;
using ilPSP;

namespace BosssEuler;

/// <summary>A point of the mass matrix's rule, with the gas and du/dt there. It owes nothing to the plugin.</summary>
internal sealed record Sample(double X, double Y, double Weight, double CellSize, Gas Gas, double[] Rate)
{
    public double Speed => double.Hypot(Gas.U, Gas.V) + Gas.SoundSpeed;

    public double EntropyRate => Rate.Select((rate, k) => Gas.EntropyVariable(k) * rate).Sum();

    public static Sample[] All(Solver solver, double[] value, int order)
    {
        IList<DGField> fields = solver.State.Mapping.Fields;
        var rates = new CoordinateVector(fields.Select(field => new SinglePhaseField(field.Basis)).ToArray<DGField>());
        rates.Acc(-1, value);
        IGridData grid = fields[0].GridDat;
        QuadRule rule = grid.iGeomCells.RefElements[0].GetQuadratureRule(order);
        int cells = grid.iGeomCells.Count;
        MultidimensionalArray[] AtNodes(IList<DGField> all) => [.. all.Select(field =>
        {
            var values = MultidimensionalArray.Create(cells, rule.NoOfNodes);
            field.Evaluate(0, cells, rule.Nodes, values);
            return values;
        })];

        (MultidimensionalArray[] u, MultidimensionalArray[] rate) = (AtNodes(fields), AtNodes(rates.Mapping.Fields));
        MultidimensionalArray x = grid.GlobalNodes.GetValue_Cell(rule.Nodes, 0, cells);
        MultidimensionalArray jacobian = grid.JacobianDeterminat.GetValue_Cell(rule.Nodes, 0, cells);
        return
        [
            .. from j in Enumerable.Range(0, cells)
               from q in Enumerable.Range(0, rule.NoOfNodes)
               select new Sample(x[j, q, 0], x[j, q, 1], rule.Weights[q] * jacobian[j, q], grid.iGeomCells.h_min[j],
                   RusanovFlux.At(u, j, q), [.. rate.Select(values => values[j, q])]),
        ];
    }
}
