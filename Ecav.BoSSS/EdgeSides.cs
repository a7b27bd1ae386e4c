using BoSSS.Foundation;
using BoSSS.Foundation.Grid;
using BoSSS.Foundation.Quadrature;
using ilPSP;

namespace Ecav.Bosss;

/// <summary>An edge's nodes in the reference element of a cell beside it, sorted, so that cells share tables.</summary>
/// <param name="Name">The same wherever the nodes are.</param>
/// <param name="Nodes">By node and axis.</param>
/// <param name="Weights">Their weights in the reference element's surface.</param>
/// <param name="Places">Where each of BoSSS's own nodes has gone.</param>
internal sealed record EdgeShape(string Name, double[][] Nodes, double[] Weights, int[] Places);

/// <summary>One side of an edge: 0 is BoSSS's inner cell, and 1 its outer.</summary>
internal sealed record EdgeSide(int Edge, int Side, int Face, EdgeShape Shape);

/// <summary>The faces of each cell as Ecav counts them. BoSSS too has an edge for each finer neighbour.</summary>
internal static class EdgeSides
{
    public static EdgeSide[][] OfCells(IGridData grid, int order)
    {
        IGeometricalEdgeData edges = grid.iGeomEdges;
        QuadRule[] rules = [.. edges.EdgeRefElements.Select(shape => shape.GetQuadratureRule(order))];
        Dictionary<int, EdgeShape> shapes = [];
        List<EdgeSide>[] cells = [.. Enumerable.Range(0, grid.iGeomCells.Count).Select(_ => new List<EdgeSide>())];
        for (int edge = 0; edge < edges.Count; edge++)
        {
            for (int side = 0; side < 2 && edges.CellIndices[edge, side] >= 0; side++)
            {
                int map = edges.Edge2CellTrafoIndex[edge, side];
                if (!shapes.TryGetValue(map, out EdgeShape? shape))
                {
                    shapes[map] = shape = ShapeOf(grid, rules[edges.GetRefElementIndex(edge)], map);
                }

                cells[edges.CellIndices[edge, side]].Add(new(edge, side, edges.FaceIndices[edge, side], shape));
            }
        }

        return [.. cells.Select(sides => sides.OrderBy(side => side.Shape.Name, StringComparer.Ordinal).ToArray())];
    }

    private static EdgeShape ShapeOf(IGridData grid, QuadRule rule, int map)
    {
        NodeSet nodes = rule.Nodes.GetVolumeNodeSet(grid, map, false);
        string Name(int node) => string.Join(' ', nodes.GetRow(node).Select(x => (long)Math.Round(x * 1e9 + 0.1)));

        int[] sorted = [.. Enumerable.Range(0, rule.NoOfNodes).OrderBy(Name, StringComparer.Ordinal)];
        return new(
            string.Join(',', sorted.Select(Name)), [.. sorted.Select(node => nodes.GetRow(node))],
            [.. sorted.Select(node => rule.Weights[node] * grid.iGeomEdges.Edge2CellTrafos_SqrtGramian[map])],
            [.. Enumerable.Range(0, sorted.Length).Select(node => Array.IndexOf(sorted, node))]);
    }
}
