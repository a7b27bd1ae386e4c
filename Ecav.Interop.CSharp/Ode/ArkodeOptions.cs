namespace Ecav.Ode;

/// <summary>How <see cref="Arkode"/> advances in time.</summary>
public sealed record ArkodeOptions
{
    /// <summary>The order of the explicit Runge-Kutta method: 2 to 6, or 8.</summary>
    public int Order { get; init; } = 4;

    /// <summary>The error allowed in each step, in the units of the unknowns.</summary>
    public double AbsoluteTolerance { get; init; } = 1e-6;

    /// <summary>The further error allowed in each step, as a fraction of each unknown.</summary>
    public double RelativeTolerance { get; init; } = 1e-4;

    /// <summary>The most steps that may be taken, retries included.</summary>
    public long MaxSteps { get; init; } = 10_000_000;

    /// <summary>The path of the ARKODE library of SUNDIALS 6 or 7 in double precision, or null to search.</summary>
    public string? Library { get; init; }

    internal void Validate()
    {
        if (Order is not (>= 2 and <= 6 or 8))
        {
            throw new ArgumentException($"ARKODE has explicit methods of order 2 to 6 and 8, not {Order}.");
        }

        if (!(AbsoluteTolerance > 0 && RelativeTolerance >= 0 && double.IsFinite(AbsoluteTolerance + RelativeTolerance))
            || MaxSteps < 1)
        {
            throw new ArgumentException("The tolerances and the step budget must be positive.");
        }
    }
}
