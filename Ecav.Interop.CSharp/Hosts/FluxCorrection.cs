using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Hosts;

/// <summary>Runs the correction of a host's interface flux on the host's own arrays. Thread safe.</summary>
internal sealed unsafe class FluxCorrection
{
    private readonly PointLoop _loop;
    private readonly int _lanes, _variables, _dimension;

    /// <summary>For each port, which of the four arrays it is.</summary>
    private readonly int[] _arrays;

    public FluxCorrection(Equation equation, LoopSource loops, int lanes)
    {
        var loop = Loop.Of([Terms.fluxCorrection(equation)], Sizes.Of(equation, 0, curved: false), _ => false);
        Field[] fields = [Fields.faceState, Fields.outerState, Fields.hostNormal];
        _arrays = [.. loop.Ports.Select(port => Array.IndexOf(fields, port.Field) is int i and >= 0 ? i : 3)];
        (_loop, _lanes, _variables, _dimension) =
            (loops(loop, lanes), lanes, equation.Variables.Count, equation.Dimension);
    }

    public int Variables => _variables;

    public int Dimension => _dimension;

    /// <summary>The arrays go by point, then by variable or axis, then by lane.</summary>
    [MethodImpl(Jit.Hot)]
    public void Apply(
        ReadOnlySpan<double> inner, ReadOnlySpan<double> outer, ReadOnlySpan<double> normals, Span<double> flux,
        int lanes)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(lanes);
        int points = flux.Length / _variables / lanes;
        if (flux.Length != points * _variables * lanes || inner.Length != flux.Length || outer.Length != flux.Length
            || normals.Length != points * _dimension * lanes)
        {
            throw new ArgumentException($"Each point needs {_variables} numbers of each state and of the flux, and "
                + $"{_dimension} of the normal. "
                + $"There are {inner.Length}, {outer.Length}, {flux.Length} and {normals.Length}.");
        }

        fixed (double* u = inner, w = outer, n = normals, f = flux)
        {
            if (lanes == _lanes && points > 0)
            {
                Run(u, w, n, f, points);
                return;
            }

            int size = _variables * _lanes;
            double* room = stackalloc double[3 * size + _dimension * _lanes], ownFlux = room + 2 * size;
            int* states = stackalloc int[_lanes], axes = stackalloc int[_lanes];
            for (int left = points * lanes, point = 0, lane = 0; left > 0;)
            {
                // Spare lanes repeat the last point.
                for (int i = 0; i < _lanes; i++)
                {
                    (states[i], axes[i]) = (point * _variables * lanes + lane, point * _dimension * lanes + lane);
                    if (--left > 0 && ++lane == lanes)
                    {
                        (point, lane) = (point + 1, 0);
                    }
                }

                Gather(u, states, lanes, _variables, room);
                Gather(w, states, lanes, _variables, room + size);
                Gather(f, states, lanes, _variables, ownFlux);
                Gather(n, axes, lanes, _dimension, room + 3 * size);
                Run(room, room + size, room + 3 * size, ownFlux, 1);
                for (int k = 0; k < _variables; k++)
                {
                    for (int i = 0; i < _lanes; i++)
                    {
                        f[states[i] + k * lanes] = ownFlux[k * _lanes + i];
                    }
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Gather(double* array, int* starts, int stride, int width, double* vectors)
    {
        for (int k = 0; k < width; k++, array += stride)
        {
            for (int i = 0; i < _lanes; i++)
            {
                *vectors++ = array[starts[i]];
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Run(double* inner, double* outer, double* normals, double* flux, int points)
    {
        double** arrays = stackalloc double*[] { inner, outer, normals, flux };
        void** ports = stackalloc void*[5];
        for (int i = 0; i < _arrays.Length; i++)
        {
            ports[i] = arrays[_arrays[i]];
        }

        _loop(ports, points, 1);
    }
}
