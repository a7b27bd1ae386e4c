using Ecav.Kernels;

namespace Ecav.Time;

/// <summary>
/// An embedded Runge-Kutta pair as passes of the kernel. It holds the state, its rate and one candidate.
/// </summary>
internal abstract class RungeKutta(Evaluator evaluator, Tolerances tolerances)
{
    private readonly Pass _pass = new() { Limits = true, Tolerances = tolerances };

    /// <summary>The order that the step controller assumes.</summary>
    public abstract int Order { get; }

    /// <summary>The largest stable step, times the scheme's <see cref="Diagnostics.SpectralRadius"/>.</summary>
    public abstract double Reach { get; }

    public StateVector State { get; private set; } = evaluator.Kernel.NewVector();

    /// <summary>The same on elements of degree 2 and more.</summary>
    public virtual double FullReach => Reach;

    /// <summary>The right-hand side at <see cref="State"/>.</summary>
    public StateVector Rate { get; protected set; } = evaluator.Kernel.NewVector();

    /// <summary>The stage being worked on, and after an attempt its result.</summary>
    public StateVector Candidate { get; private set; } = evaluator.Kernel.NewVector();

    /// <summary>Whether the next attempts take a further stage for a longer step, if the method has one.</summary>
    public bool Stretches { get; set; }

    /// <summary>How many substeps the fine elements take in the next attempts, if the method has such.</summary>
    public int Substeps { get; set; } = 1;

    /// <summary>When set, it sees each stage before that is evaluated.</summary>
    public Action<StateVector>? Inspector { get; set; }

    /// <summary>The last attempt's estimated error, of the whole step and of any substeps.</summary>
    public virtual (double Whole, double Fine) Errors => (evaluator.Error, 0);

    public Evaluator Evaluator => evaluator;

    public Tolerances Tolerances => tolerances;

    public static RungeKutta Create(
        TimeStepping stepping, Discretisation discretisation, Zones? zones, Evaluator evaluator, Tolerances tolerances)
        => stepping.Method switch
        {
            TimeMethod.Ssprk43 when zones is not null => new Multirate(evaluator, tolerances, zones),
            TimeMethod.Ssprk43 when stepping.LocalSteps => new LocalSteps(evaluator, tolerances, discretisation),
            TimeMethod.Ssprk43 => new Ssprk43(evaluator, tolerances),
            TimeMethod.Tsit5 => new Tsit5(evaluator, tolerances),
            _ => throw new ArgumentOutOfRangeException(nameof(stepping)),
        };

    /// <summary>Computes <see cref="Rate"/> and the diagnostics from <see cref="State"/>.</summary>
    public void Restart(double time) => Evaluate(_pass, time);

    /// <summary>The same for a state that was accepted before, whose bits the limiter must now leave alone.</summary>
    public void Refresh(double time) => Evaluate(new Pass(), time);

    /// <summary>
    /// Takes a step into <see cref="Candidate"/>. If asked, it leaves the error estimate with the evaluator.
    /// The step's end is given too, because the sum can miss an output time by round-off.
    /// </summary>
    public abstract void Attempt(double time, double step, double end, bool estimate);

    /// <summary>Makes the candidate the state, with its rate and diagnostics.</summary>
    public abstract void Accept(double time);

    /// <summary>
    /// Exchanges the state and the candidate. Right after <see cref="Accept"/>, it brings back the old state.
    /// </summary>
    public void Swap() => (State, Candidate) = (Candidate, State);

    protected Pass Stage(double time, bool monitored = false) => _pass.Start(time, Candidate, monitored);

    protected void Run(Pass pass)
    {
        if (Inspector is not null)
        {
            evaluator.Kernel.FormStage(pass);
            Inspector(pass.State);
        }

        evaluator.Run(pass);
    }

    protected virtual void Evaluate(Pass pass, double time)
    {
        pass.Start(time, State, monitored: true).After.Into(Rate).Add(1, StateVector.Rate);
        evaluator.Run(pass);
    }
}

/// <summary>Four forward Euler half steps and one convex combination, in three vectors.</summary>
internal class Ssprk43(Evaluator evaluator, Tolerances tolerances) : RungeKutta(evaluator, tolerances)
{
    /// <summary>How much longer a stretched step may be, for the eigenvalues of waves and for real ones.</summary>
    public const double GainForWaves = 1.17, GainForDamping = 1.65;

    // The two weights must add up to exactly 1, or the totals drift with every step.
    protected const double TwoThirds = 2.0 / 3, OneThird = 1 - TwoThirds;

    public override int Order => 3;

    public override double Reach => 2.75;

    public override double FullReach => 3.3;

    public override void Attempt(double time, double step, double end, bool estimate)
    {
        Pass last = Stretches ? FiveStages(time, step) : FourStages(time, step);
        if (estimate)
        {
            AddError(last, step, State, Candidate);
        }

        Run(last);
    }

    public override void Accept(double time)
    {
        Swap();
        Restart(time);
    }

    /// <summary>Half the distance to the midpoint rule's second-order result.</summary>
    protected static void AddError(Pass last, double step, StateVector start, StateVector result)
    {
        last.Error.Into(start).Add(0.5, result).Add(-0.5, start).Add(-step / 2, StateVector.Rate);
        last.ErrorHoldsLimiting = true;
    }

    /// <summary>Gives the last pass, which has yet to run.</summary>
    private Pass FourStages(double time, double step)
    {
        StateVector u = State, y = Candidate;
        Pass pass = Stage(time + step / 2);
        pass.StartsStep = true;
        pass.Before.Into(y).Add(1, u).Add(step / 2, Rate);
        pass.After.Into(y).Add(1, y).Add(step / 2, StateVector.Rate);
        Run(pass);

        pass = Stage(time + step);
        pass.After.Into(y).Add(OneThird, y).Add(step / 6, StateVector.Rate).Add(TwoThirds, u);
        Run(pass);

        pass = Stage(time + step / 2);
        pass.After.Into(y).Add(1, y).Add(step / 2, StateVector.Rate);
        return pass;
    }

    /// <summary>
    /// A third-order method in the same vectors, whose stages each take the first rate and the last. Its stability
    /// polynomial, 1 + z + z²/2 + z³/6 + 0.0257 z⁴ + 0.001374 z⁵, is the best for upwind DG with LDG viscosity.
    /// </summary>
    private Pass FiveStages(double time, double step)
    {
        const double Second = 0.15, Third = 0.45, Product = 0.13755;
        const double A54 = 1.5 * Product, A43 = (1 - 6 * Product) / Third, A32 = 0.001374 / (Product * A43 * Second);
        StateVector u = State, y = Candidate;
        Pass pass = Stage(time + Second * step);
        pass.StartsStep = true;
        pass.Before.Into(y).Add(1, u).Add(Second * step, Rate);
        foreach ((double next, double share) in (ReadOnlySpan<(double, double)>)[(Third, A32), (1, A43), (0.5, A54)])
        {
            pass.After.Into(y).Add(1, u).Add((next - share) * step, Rate).Add(share * step, StateVector.Rate);
            Run(pass);
            pass = Stage(time + next * step);
        }

        // Simpson's weights, with the fourth rate taken from the stage that it gave.
        const double OfStage = 1 / (6 * A54);
        pass.After.Into(y).Add(OfStage, y).Add(1 - OfStage, u).Add((1.0 / 6 - OfStage * (0.5 - A54)) * step, Rate)
            .Add(TwoThirds * step, StateVector.Rate);
        return pass;
    }
}

/// <summary>Tsitouras's 5(4) pair. Its last stage is the first of the next step.</summary>
internal sealed class Tsit5(Evaluator evaluator, Tolerances tolerances) : RungeKutta(evaluator, tolerances)
{
    private static readonly double[] Times = [0.161, 0.327, 0.9, 0.9800255409045097, 1, 1];

    private static readonly double[][] Weights =
    [
        [0.161],
        [-0.008480655492356989, 0.335480655492357],
        [2.8971530571054935, -6.359448489975075, 4.3622954328695815],
        [5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525],
        [5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401, -0.028269050394068383],
        [0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081, 2.324710524099774],
    ];

    private static readonly double[] ErrorWeights =
    [
        -0.00178001105222577714, -0.0008164344596567469, 0.007880878010261995, -0.1447110071732629,
        0.5823571654525552, -0.45808210592918697, 0.015151515151515152,
    ];

    private readonly StateVector[] _rates = [default, .. Times.Select(_ => evaluator.Kernel.NewVector())];

    public override int Order => 5;

    public override double Reach => 2.75;

    public override void Attempt(double time, double step, double end, bool estimate)
    {
        _rates[0] = Rate;
        for (int stage = 0; stage < Times.Length; stage++)
        {
            bool last = stage == Times.Length - 1;
            Pass pass = Stage(last ? end : time + Times[stage] * step, monitored: last);
            AddRates(pass.Before.Into(Candidate), step, Weights[stage]).Add(1, State);
            pass.After.Into(_rates[stage + 1]).Add(1, StateVector.Rate);
            if (last && estimate)
            {
                AddRates(pass.Error.Into(State), step, ErrorWeights);
            }

            Run(pass);
        }
    }

    public override void Accept(double time)
    {
        Swap();
        (Rate, _rates[^1]) = (_rates[^1], Rate);
    }

    private Combination AddRates(Combination combination, double step, double[] weights)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            combination.Add(step * weights[i], _rates[i]);
        }

        return combination;
    }
}
