using Ecav.Kernels;

namespace Ecav.Time;

internal static class FirstStep
{
    /// <summary>
    /// The estimate of Hairer, Nørsett and Wanner (II.4) from the sizes of u, du/dt and the change in du/dt, with time
    /// measured in units of the span to be run, so that it does not depend on the user's.
    /// </summary>
    public static double Estimate(RungeKutta method, double time, double span)
    {
        var pass = new Pass { Limits = true, Tolerances = method.Tolerances };
        double Size(double step, double ofState, double ofRate, double ofNewRate)
        {
            pass.Start(time + step, method.Candidate).Before.Into(method.Candidate).Add(1, method.State)
                .Add(step, method.Rate);
            pass.Error.Into(method.State).Add(ofState, method.State).Add(ofRate, method.Rate)
                .Add(ofNewRate, StateVector.Rate);
            method.Evaluator.Run(pass);
            return method.Evaluator.Error;
        }

        double state = Size(0, 1, 0, 0), rate = Size(0, 0, span, 0);
        double probe = state < 1e-5 || rate < 1e-5 ? 1e-6 : Math.Min(0.01 * state / rate, 1);
        double change = Size(probe * span, 0, -span, span) / probe;
        double step = double.IsFinite(change) ? Math.Pow(0.01 / Math.Max(rate, change), 1.0 / method.Order) : probe / 5;
        return span * Math.Min(100 * probe, step);
    }
}
