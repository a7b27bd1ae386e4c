using BoSSS.Foundation;
using BoSSS.Foundation.Grid;
using BoSSS.Foundation.Grid.RefElements;
using BoSSS.Foundation.Quadrature;
using ilPSP;

namespace Ecav.Bosss;

/// <summary>
/// Describes a BoSSS grid in the basis of its reference elements, stored by cell, variable and mode.
/// </summary>
internal sealed class Description
{
    private readonly Basis _basis;
    private readonly IGridData _grid;
    private readonly int _order, _dimension;
    private readonly Dictionary<string, Reference> _references = [];

    public Description(Equation equation, Basis basis, int order)
    {
        (_basis, _grid, _order, _dimension) = (basis, basis.GridDat, order, basis.GridDat.SpatialDimension);
        Sides = EdgeSides.OfCells(_grid, order);
        Host = new HostDiscretisation(equation);
        for (int cell = 0, offset = 0; cell < Sides.Length; cell++)
        {
            Add(cell, offset);
            offset += equation.Variables.Count * basis.GetLength(cell);
        }
    }

    public HostDiscretisation Host { get; }

    public EdgeSide[][] Sides { get; }

    private static double[] Flat(MultidimensionalArray table) => table.CloneAs().Storage;

    private void Add(int cell, int offset)
    {
        bool affine = _grid.iGeomCells.IsCellAffineLinear(cell);
        Reference reference = ReferenceOf(cell, affine);
        double[] positions = Flat(_grid.GlobalNodes.GetValue_Cell(reference.Faces, cell, 1));
        Neighbour[] neighbours = [.. Sides[cell].Select(Beyond)];
        if (affine)
        {
            Host.AddCell(reference.Element, offset, Metrics(cell, reference.Mass.RefElement.Center), positions,
                neighbours);
            return;
        }

        Host.AddCell(reference.Element, offset, Metrics(cell, reference.Mass), positions, neighbours,
            WeightedNormals(cell, reference));
        Host.SetFluxMetrics(cell, Metrics(cell, reference.Flux));
    }

    private Neighbour Beyond(EdgeSide own)
    {
        int other = _grid.iGeomEdges.CellIndices[own.Edge, 1 - own.Side];
        return other < 0
            ? Neighbour.Boundary
            : Neighbour.Cell(other, Array.FindIndex(Sides[other], s => s.Edge == own.Edge && s.Side != own.Side));
    }

    private double[] Metrics(int cell, NodeSet nodes)
    {
        double[] adjugates = Flat(_grid.AdjungateJacobian.GetValue_Cell(nodes, cell, 1));
        double[] determinants = Flat(_grid.JacobianDeterminat.GetValue_Cell(nodes, cell, 1));
        return [.. adjugates.Chunk(_dimension * _dimension).SelectMany((terms, q) => terms.Append(determinants[q]))];
    }

    private double[] WeightedNormals(int cell, Reference reference)
    {
        (HostElement element, int d) = (reference.Element, _dimension);
        int perFace = element.FaceWeights.Length / Sides[cell].Length;
        return
        [
            .. from point in Metrics(cell, reference.Faces).Chunk(d * d + 1).Select((terms, p) => (terms, p))
               from i in Enumerable.Range(0, d)
               select element.FaceWeights[point.p] * Enumerable.Range(0, d)
                   .Sum(m => element.FaceNormals[point.p / perFace * d + m] * point.terms[m * d + i]),
        ];
    }

    /// <summary>BoSSS's mass matrix is the identity, which only an exact rule gives.</summary>
    private QuadRule MassRule(int cell, bool affine)
    {
        int least = 2 * _basis.Degree + (affine ? 0 : _dimension * _grid.iGeomCells.GetInterpolationDegree(cell));
        RefElement shape = _grid.iGeomCells.GetRefElement(cell);
        return Enumerable.Range(least, 8).Select(shape.GetQuadratureRule).FirstOrDefault(r => r.Weights.Min() > 0)
            ?? throw new ArgumentException($"Cell {cell} has no rule of order {least} with positive weights.");
    }

    private Reference ReferenceOf(int cell, bool affine)
    {
        EdgeSide[] sides = Sides[cell];
        string key = $"{(affine ? 0 : _grid.iGeomCells.GetInterpolationDegree(cell))};"
            + string.Join(';', sides.Select(side => side.Shape.Name));
        if (_references.TryGetValue(key, out Reference? known))
        {
            return known;
        }

        RefElement shape = _grid.iGeomCells.GetRefElement(cell);
        (QuadRule mass, QuadRule flux) = (MassRule(cell, affine), shape.GetQuadratureRule(_order));
        double[][] nodes = [.. sides.SelectMany(side => side.Shape.Nodes)];
        var faces = new NodeSet(shape, nodes.Length, _dimension, true);
        for (int p = 0; p < nodes.Length; p++)
        {
            faces.SetRow(p, nodes[p]);
        }

        faces.LockForever();
        HostRule volume = Tabulate(mass);
        var element = new HostElement
        {
            Functions = _basis.GetLength(cell),
            Weights = volume.Weights,
            Values = volume.Values,
            Derivatives = volume.Derivatives,
            FluxRule = Tabulate(flux),
            FaceNormals = [.. sides.SelectMany(side => shape.FaceNormals.GetRow(side.Face))],
            FaceWeights = [.. sides.SelectMany(side => side.Shape.Weights)],
            FaceValues = Flat(_basis.Evaluate(faces)),
            FunctionStride = 1,
            VariableStride = _basis.GetLength(cell),
        };
        return _references[key] = new(element, mass.Nodes, flux.Nodes, faces);
    }

    private HostRule Tabulate(QuadRule rule)
    {
        double[] gradients = Flat(_basis.EvaluateGradient(rule.Nodes));
        return new()
        {
            Weights = Flat(rule.Weights),
            Values = Flat(_basis.Evaluate(rule.Nodes)),
            Derivatives =
                [.. Enumerable.Range(0, _dimension).SelectMany(m => gradients.Where((_, k) => k % _dimension == m))],
        };
    }

    private sealed record Reference(HostElement Element, NodeSet Mass, NodeSet Flux, NodeSet Faces);
}
