using System.Numerics;
using Ecav.Cluster;
using static System.FormattableString;

namespace Ecav.IO.Runs;

/// <summary>Says early, and why, when the steps are so small that the budget will not reach the end.</summary>
internal sealed class PaceWatch(Case problem, Action<string> note) : RunObserver
{
    private const int FirstLook = 512;

    /// <summary>Steps can grow later, so a run is only stopped when it needs this many budgets.</summary>
    private const double Hopeless = 10;

    private double timeAtLastLook;
    private bool warned;

    public override void OnStep(RunState state)
    {
        var simulation = state.Simulation;
        long steps = simulation.StepsAccepted;
        if (steps < FirstLook || !BitOperations.IsPow2(steps) || problem.TimeStepping.FixedStep is not null) return;

        // With local steps the end is only a bound, which the slowest element need never reach.
        if (problem.TimeStepping.LocalSteps) return;

        (double earlier, timeAtLastLook) = (timeAtLastLook, simulation.Time);
        if (earlier == 0) return;

        // Behind a blast the steps grow by a power law, and the forecast lets them go on so.
        double exponent = Math.Max(1, Math.Log2(simulation.Time / earlier));
        double needed = steps * Math.Pow(problem.EndTime / simulation.Time, 1 / exponent);

        // A budget below the default is a way to cut a run short, and says nothing of what is reasonable.
        long budget = Math.Max(problem.TimeStepping.MaxSteps, new TimeStepping().MaxSteps);
        if (needed <= budget || (warned && needed <= Hopeless * budget)) return;

        warned = true;
        double atThisPace = (problem.EndTime - simulation.Time) / simulation.StepSize;
        string forecast = Invariant($"steps of {simulation.StepSize:G3} would need {atThisPace:0.0e0} more to reach ")
            + Invariant($"t = {problem.EndTime:G6}, which is past time.max_steps. {Cause(simulation)}");
        if (needed <= Hopeless * budget) note(forecast);
        else throw new SimulationException(FailureKind.StepBudget, simulation.Time, $"{forecast}");
    }

    private static string Cause(Simulation simulation)
    {
        var solution = simulation.Snapshot();
        var discretisation = solution.Discretisation;
        var (mesh, ranks) = (discretisation.Mesh, Ranks.Of(discretisation.Mesh));
        var (element, size, speed) = Crossings(solution).MaxBy(entry => entry.Speed / entry.Size);
        (long number, size, speed) = ranks.OfLeast(size / speed, (mesh.ElementNumber(element), size, speed));
        int degree = discretisation.Scheme.Degree;

        // A stable step is about size / (speed (N + 1)²), so one far below that has another cause.
        if (simulation.StepSize > 0.01 * size / speed / ((degree + 1) * (degree + 1)))
        {
            return Invariant($"The step is set by element {number}, of size {size:G3} with waves of speed {speed:G3}. ")
                + "Check the mesh there and the units of time.end, or raise time.max_steps.";
        }

        var (viscous, largest) = solution.Viscosity.Index().MaxBy(entry => entry.Item);
        (number, largest) = ranks.OfLeast(-largest, (mesh.ElementNumber(viscous), largest));
        return Invariant($"Waves need {size / speed:G3} or more to cross an element, so the step is set by ")
            + Invariant($"time.abstol and time.reltol, or by the viscosity, which reaches {largest:G3} in element ")
            + Invariant($"{number}. Loosen them, or raise time.max_steps.");
    }

    /// <summary>Each element's least width, and the fastest wave of its mean state along any axis.</summary>
    private static IEnumerable<(int Element, double Size, double Speed)> Crossings(Solution solution)
    {
        var discretisation = solution.Discretisation;
        var equation = discretisation.Equation;
        int width = equation.Variables.Count, dimension = equation.Dimension;
        double[][] axes = MathNet.Numerics.LinearAlgebra.Double.DenseMatrix.CreateIdentity(dimension).ToRowArrays();
        foreach (var block in discretisation.Blocks)
        {
            var metrics = block.Metrics([Shapes.centre(block.Element.Shape)]);
            for (int cell = 0; cell < block.Count; cell++)
            {
                int start = discretisation.Offset(block, cell), nodes = block.Element.NodeCount;
                double[] mean = new double[width], metric = metrics.Invoke(cell)[0];
                for (int k = 0; k < nodes * width; k++) mean[k % width] += solution.Values[start + k] / nodes;

                double steepest = metric[..^1].Chunk(dimension).Max(row => row.Aggregate(0.0, double.Hypot));
                double speed = axes.Max(axis => equation.WaveSpeed(mean, axis));
                yield return (block.First + cell, 2 * metric[^1] / steepest, speed);
            }
        }
    }
}
