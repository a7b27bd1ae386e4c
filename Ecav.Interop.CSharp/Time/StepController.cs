namespace Ecav.Time;

/// <summary>
/// A proportional-integral controller of the step size, with the gains that the paper's results rest on.
/// </summary>
internal sealed class StepController(int order, double firstStep)
{
    /// <summary>The least error that is not accepted.</summary>
    public static readonly double JustTooLarge = Math.BitIncrement(1.0);

    private const double Safety = 0.9, MostShrinkage = 5, MostGrowth = 10, LeastError = 1e-4;
    private double _previousError = LeastError;

    public StepController(int order, ControllerState state) : this(order, state.NextStep) =>
        _previousError = state.PreviousError;

    public ControllerState State => new(Step, _previousError);

    /// <summary>The step to try next.</summary>
    public double Step { get; private set; } = firstStep;

    /// <summary>Takes the error of an attempt, in units of the tolerance, and says whether to accept it.</summary>
    /// <param name="step">The size of the attempt.</param>
    /// <param name="error">Its estimated error.</param>
    /// <param name="stable">The stability limit at the state from which the next attempt starts.</param>
    /// <param name="limited">Whether the limiter acted, which hides an instability from the estimate.</param>
    public bool Judge(double step, double error, double stable, bool limited)
    {
        double proportional = Math.Pow(error, 0.7 / order) / Safety;
        if (error <= 1)
        {
            double next =
                step / Math.Clamp(proportional * Math.Pow(_previousError, -0.4 / order), 1 / MostGrowth, MostShrinkage);

            // A step cut short to land on an output time says little about the next one.
            (Step, _previousError) = step < Step / 2 ? (Step, _previousError) : (next, Math.Max(error, LeastError));
        }
        else
        {
            Step = step / (double.IsNaN(error) ? MostShrinkage : Math.Min(MostShrinkage, proportional));
        }

        // In a quiet flow the estimate is round-off, and says nothing of a longer step.
        Step = limited || error < LeastError ? Math.Min(Step, stable) : Step;
        return error <= 1;
    }
}
