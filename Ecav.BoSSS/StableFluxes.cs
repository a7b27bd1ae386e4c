using BoSSS.Foundation;
using ilPSP;

namespace Ecav.Bosss;

/// <summary>
/// BoSSS asks for one equation's flux at a time, and the correction needs all. So the first to be asked on an edge
/// computes them all. Threads work on different edges.
/// </summary>
internal sealed class StableFluxes(INonlinearFlux[] own, EdgeStates states, Plugin plugin)
{
    /// <summary>For each edge, by node and equation.</summary>
    private readonly (long Evaluation, double Time, double[]? Values)[] _fluxes =
        new (long, double, double[]?)[states.Count];

    public INonlinearFlux Component(int equation) => new Wrapper(this, own[equation], equation, states);

    private bool Has(int edge, double time) =>
        _fluxes[edge].Values is not null && (_fluxes[edge].Evaluation, _fluxes[edge].Time) == (states.Evaluation, time);

    private void Compute(
        double time, int edge, MultidimensionalArray x, MultidimensionalArray normal, MultidimensionalArray[] given,
        int offset, int length)
    {
        MultidimensionalArray[] inner = states.InPlaceOf(given, 0, edge, offset, length);
        MultidimensionalArray[] outer = states.InPlaceOf(given, 1, edge, offset, length);
        (int nodes, int n, int d) = (given[0].GetLength(1), own.Length, normal.GetLength(2));
        MultidimensionalArray[] plain = [.. own.Select(_ => MultidimensionalArray.Create(offset + length, nodes))];
        for (int k = 0; k < n; k++)
        {
            own[k].InnerEdgeFlux(time, edge, x, normal, inner, outer, offset, length, plain[k]);
        }

        double[] left = new double[nodes * n], right = new double[nodes * n], normals = new double[nodes * d];
        for (int e = 0; e < length; e++)
        {
            double[] values = _fluxes[edge + e].Values ?? new double[nodes * n];
            for (int k = 0; k < values.Length; k++)
            {
                (int row, int node) = (offset + e, k / n);
                (left[k], right[k], values[k]) =
                    (inner[k % n][row, node], outer[k % n][row, node], plain[k % n][row, node]);
            }

            for (int k = 0; k < normals.Length; k++)
            {
                normals[k] = normal[offset + e, k / d, k % d];
            }

            plugin.StabiliseFlux(left, right, normals, values);
            _fluxes[edge + e] = (states.Evaluation, time, values);
        }
    }

    private sealed class Wrapper(StableFluxes all, INonlinearFlux own, int equation, EdgeStates states) : INonlinearFlux
    {
        public IList<string> ArgumentOrdering => own.ArgumentOrdering;

        public IList<string> ParameterOrdering => own.ParameterOrdering;

        public void Flux(
            double time, MultidimensionalArray x, MultidimensionalArray[] u, int offset, int length,
            MultidimensionalArray output) => own.Flux(time, x, u, offset, length, output);

        public void BorderEdgeFlux(
            double time, int edge, MultidimensionalArray x, MultidimensionalArray normal, bool flipped, byte[] tags,
            int tagOffset, MultidimensionalArray[] inner, int offset, int length, MultidimensionalArray output) =>
            own.BorderEdgeFlux(time, edge, x, normal, flipped, tags, tagOffset,
                states.InPlaceOf(inner, 0, edge, offset, length), offset, length, output);

        public void InnerEdgeFlux(
            double time, int edge, MultidimensionalArray x, MultidimensionalArray normal, MultidimensionalArray[] inner,
            MultidimensionalArray[] outer, int offset, int length, MultidimensionalArray output)
        {
            if (!Enumerable.Range(edge, length).All(each => all.Has(each, time)))
            {
                all.Compute(time, edge, x, normal, inner, offset, length);
            }

            for (int e = 0; e < length; e++)
            {
                for (int node = 0; node < output.GetLength(1); node++)
                {
                    output[offset + e, node] += all._fluxes[edge + e].Values![node * inner.Length + equation];
                }
            }
        }
    }
}
