using Ecav.Cluster;
using Ecav.Kernels;

namespace Ecav.Time;

/// <summary>
/// SSPRK43 with each element's rate scaled up to its own stability limit. The steady states are the scheme's own, but
/// the way to them is not physical and does not conserve. The time is that of the slowest element.
/// </summary>
internal sealed class LocalSteps(Evaluator evaluator, Tolerances tolerances, Discretisation discretisation)
    : Ssprk43(evaluator, tolerances)
{
    /// <summary>The default share of the limit. All elements are at it, while their viscosity changes.</summary>
    public const double Cfl = 0.8;

    /// <summary>Faster waves may arrive in a step, so none counts as below this share of the fastest.</summary>
    private const double SlowestWave = 0.5;

    private readonly Ranks _ranks = Ranks.Of(discretisation.Mesh);
    private readonly double[] _stiffnesses = Zoning.Stiffnesses(discretisation.Domain);
    private readonly double[] _waves = new double[discretisation.Mesh.ElementCount];
    private readonly double[] _paces = new double[discretisation.Mesh.ElementCount];

    protected override void Evaluate(Pass pass, double time)
    {
        base.Evaluate(pass, time);
        Evaluator.Kernel.ExportRadii(_waves, _paces);
        double fastest = 0, largest = Evaluator.Diagnostics.LargestRadius;
        for (int e = 0; e < _waves.Length; e++)
        {
            fastest = Math.Max(fastest, _waves[e] / _stiffnesses[e]);
        }

        fastest = _ranks.Max(fastest);
        for (int e = 0; e < _paces.Length; e++)
        {
            double own = Math.Max(_paces[e], SlowestWave * fastest * _stiffnesses[e]);
            _paces[e] = own > 0 ? Math.Max(1, largest / own) : 1;
        }

        Evaluator.Kernel.SetPaces(_paces, Rate);
    }
}
