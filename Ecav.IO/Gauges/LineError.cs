using Microsoft.FSharp.Core;

namespace Ecav.IO.Gauges;

/// <summary>The L2 error on a line by a rule of choice, as a publication may have measured it.</summary>
internal static class LineError
{
    public static ErrorNorms ByGauss(Solution solution, Func<double[], double, double[]> exact, int points) =>
        solution.L2Error(exact, FuncConvert.FromFunc((ReferenceElement _) => Quadrature.gauss(points)));
}
