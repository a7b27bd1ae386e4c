using BoSSS.Foundation;
using ilPSP;

namespace BosssEuler;

/// <summary>One of Euler's equations, with Rusanov's flux between cells and walls on the boundary.</summary>
internal sealed class RusanovFlux(int equation) : INonlinearFlux
{
    public static readonly string[] Variables = ["rho", "mx", "my", "E"];

    public IList<string> ArgumentOrdering => Variables;

    public IList<string> ParameterOrdering => [];

    public void Flux(
        double time, MultidimensionalArray x, MultidimensionalArray[] u, int offset, int length,
        MultidimensionalArray output) => ForEach(offset, length, output, (e, q) =>
        {
            output[e, q, 0] += At(u, e, q).Flux(equation, 1, 0);
            output[e, q, 1] += At(u, e, q).Flux(equation, 0, 1);
        });

    public void InnerEdgeFlux(
        double time, int edge, MultidimensionalArray x, MultidimensionalArray normal, MultidimensionalArray[] inner,
        MultidimensionalArray[] outer, int offset, int length, MultidimensionalArray output) =>
        ForEach(offset, length, output, (e, q) =>
            output[e, q] += Between(At(inner, e, q), At(outer, e, q), normal[e, q, 0], normal[e, q, 1]));

    public void BorderEdgeFlux(
        double time, int edge, MultidimensionalArray x, MultidimensionalArray normal, bool flipped, byte[] tags,
        int tagOffset, MultidimensionalArray[] inner, int offset, int length, MultidimensionalArray output) =>
        ForEach(offset, length, output, (e, q) =>
        {
            (Gas gas, double nx, double ny) = (At(inner, e, q), normal[e, q, 0], normal[e, q, 1]);
            output[e, q] += Between(gas, gas.Mirrored(nx, ny), nx, ny);
        });

    public static Gas At(MultidimensionalArray[] u, int e, int q) =>
        Gas.Of(u[0][e, q], u[1][e, q], u[2][e, q], u[3][e, q]);

    private static void ForEach(int offset, int length, MultidimensionalArray output, Action<int, int> visit)
    {
        for (int point = 0, nodes = output.GetLength(1); point < length * nodes; point++)
        {
            visit(offset + point / nodes, point % nodes);
        }
    }

    private double Between(Gas a, Gas b, double nx, double ny)
    {
        double speed = Math.Max(Math.Abs(a.Along(nx, ny)) + a.SoundSpeed, Math.Abs(b.Along(nx, ny)) + b.SoundSpeed);
        return (a.Flux(equation, nx, ny) + b.Flux(equation, nx, ny) - speed * (b[equation] - a[equation])) / 2;
    }
}
