namespace Ecav;

/// <summary>The choices that a host has. None needs tuning.</summary>
public sealed record PluginOptions
{
    /// <summary>How many threads to use, or 0 for as many cores as the mesh can keep busy. The default is 1.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>LDG, which is the default, or BR-1.</summary>
    public Gradient Gradient { get; init; }

    /// <summary>As <see cref="Scheme.LdgDirection"/>. All processes must use the same.</summary>
    public double[]? LdgDirection { get; init; }

    /// <summary>As <see cref="Scheme.ViscosityMatrix"/>.</summary>
    public Func<Vec, Vec[], Vec[]>? ViscosityMatrix { get; init; }

    /// <summary>
    /// Whether to add the viscosity of <see cref="Limiter.Shocks"/>, which damps the ripples at shocks. It can halve
    /// the stable step there.
    /// </summary>
    public bool SensesShocks { get; init; }

    internal int Lanes { get; init; } = Kernels.Kernel.WidestLanes;

    internal bool ChecksBounds { get; init; } = Kernels.Problem.IsDebugBuild;

    /// <summary>As <see cref="Scheme.Terms"/>.</summary>
    internal Term[] Terms { get; init; } = [];

    internal Scheme ToScheme(Equation equation) =>
        new Scheme(1)
        {
            Gradient = Gradient,
            LdgDirection = LdgDirection,
            ViscosityMatrix = ViscosityMatrix,
            Limiter = SensesShocks ? Limiter.Shocks : Limiter.Positivity,
            Terms = Terms,
        }.For(equation);
}
