using static System.FormattableString;

namespace Ecav.IO.Runs;

/// <summary>Stops a run once no variable changes by more than a share of its size in a hundred steps.</summary>
internal sealed class SteadyWatch(Case problem, Action<string> note, Action<string> warn) : RunObserver
{
    private const int Steps = 100;

    private double[]? before;

    public override void OnStep(RunState state)
    {
        var simulation = state.Simulation;
        if (IsSteady(simulation))
        {
            state.Stop();
        }
        else if (problem.TimeStepping.LocalSteps && simulation.Time == problem.EndTime && simulation.Time > 0)
        {
            warn("the flow is not steady by time.end, and with local steps no other state is physical. "
                + "Raise time.end or time.steady, or set time.local_steps = false.");
        }
    }

    /// <summary>Takes in an accepted state. All ranks take part.</summary>
    public bool IsSteady(Simulation simulation)
    {
        if (problem.SteadyChange is not { } allowed || simulation.StepsAccepted % Steps != 0) return false;

        (double[]? earlier, before) = (before, simulation.Unknowns());
        if (earlier is null) return false;

        double[] sizes = Scales.ofVariables(simulation.Discretisation, before), squares = new double[sizes.Length];
        for (int i = 0; i < before.Length; i++)
        {
            squares[i % sizes.Length] += Math.Pow((before[i] - earlier[i]) / sizes[i % sizes.Length], 2);
        }

        problem.Ranks.Sum(squares);
        double change = Math.Sqrt(squares.Max() / simulation.Discretisation.WholeNodeCount);
        if (change > allowed) return false;

        note(Invariant($"the flow is steady at t = {simulation.Time:G6}: it changed by {change:G2} in {Steps} steps."));
        return true;
    }
}
