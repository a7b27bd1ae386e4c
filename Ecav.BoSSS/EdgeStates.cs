using ilPSP;

namespace Ecav.Bosss;

/// <summary>The plugin's face states by BoSSS's edge, side and node.</summary>
internal sealed class EdgeStates
{
    private readonly Plugin _plugin;
    private readonly int _variables;
    private readonly (int First, int[] Places)[,] _points;

    public EdgeStates(Plugin plugin, EdgeSide[][] cells, int edges, int variables)
    {
        (_plugin, _variables, _points) = (plugin, variables, new (int, int[])[edges, 2]);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            int first = plugin.FirstFacePoint(cell);
            foreach (EdgeSide side in cells[cell])
            {
                _points[side.Edge, side.Side] = (first, side.Shape.Places);
                first += side.Shape.Places.Length;
            }
        }
    }

    /// <summary>Counts the projections.</summary>
    public long Evaluation { get; set; }

    public int Count => _points.GetLength(0);

    public ReadOnlySpan<double> At(int edge, int side, int node) => _plugin.FaceStates
        .Slice((_points[edge, side].First + _points[edge, side].Places[node]) * _variables, _variables);

    /// <summary>The states of a run of edges, in arrays of the shape of those that BoSSS gave.</summary>
    public MultidimensionalArray[] InPlaceOf(MultidimensionalArray[] given, int side, int edge, int offset, int length)
    {
        int nodes = given[0].GetLength(1);
        if (Evaluation == 0 || nodes != _points[edge, side].Places.Length)
        {
            throw new InvalidOperationException(
                "Call Project before the operator, and give the plugin the operator's quadrature order.");
        }

        MultidimensionalArray[] states = [.. given.Select(_ => MultidimensionalArray.Create(offset + length, nodes))];
        for (int point = 0; point < length * nodes; point++)
        {
            ReadOnlySpan<double> state = At(edge + point / nodes, side, point % nodes);
            for (int k = 0; k < _variables; k++)
            {
                states[k][offset + point / nodes, point % nodes] = state[k];
            }
        }

        return states;
    }
}
