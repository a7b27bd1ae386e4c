using Ecav.IO.Formulas;
using static System.FormattableString;

namespace Ecav.IO.Cases;

/// <summary>A state given by a formula for each primitive variable.</summary>
internal sealed class StateFormula(Setting table, Equation equation, CompiledFormulas formulas) : GivenState
{
    private readonly string[] primitiveNames = [.. equation.PrimitiveNames];

    public override bool DependsOnTime => formulas.DependsOnTime;

    /// <summary>A function that allocates nothing: each call overwrites the same thread's previous result.</summary>
    public override Func<double[], double, double[]> Reusing()
    {
        var workspaces = new ThreadLocal<Workspace>(() => new Workspace(equation));
        return (x, time) => Evaluate(workspaces.Value!, x, time);
    }

    private double[] Evaluate(Workspace work, double[] x, double time)
    {
        formulas.Evaluate(x[0], x.Length > 1 ? x[1] : 0, x.Length > 2 ? x[2] : 0, time, work.Primitive);
        for (int i = 0; i < work.Primitive.Length; i++)
        {
            if (!double.IsFinite(work.Primitive[i]))
            {
                throw Refusal(table[primitiveNames[i]]!, "the value", work.Primitive[i], x, time, "a finite number");
            }
        }

        work.ToConserved.Evaluate(work.Primitive, work.Conserved);
        work.ToPositives.Evaluate(work.Conserved, work.Positives);
        for (int i = 0; i < work.Positives.Length; i++)
        {
            if (!(work.Positives[i] > 0 && double.IsFinite(work.Positives[i])))
            {
                string quantity = equation.PositiveNames[i];
                throw Refusal(SettingFor(quantity), $"the {quantity}", work.Positives[i], x, time, "positive");
            }
        }

        return work.Conserved;
    }

    private Setting SettingFor(string quantity) =>
        quantity switch { "density" => table["rho"], "pressure" => table["p"], _ => null } ?? table;

    private static InputException Refusal(
        Setting setting, string quantity, double value, double[] x, double time, string requirement)
    {
        var axes = x.Select((coordinate, axis) => Invariant($"{"xyz"[axis]} = {coordinate:G6}"));
        string position = string.Join(", ", axes);
        return setting.Error(
            Invariant($"{quantity} is {value:G6} at {position}, t = {time:G6}. It must be {requirement}"));
    }

    private sealed class Workspace(Equation equation)
    {
        public PointFunction ToConserved { get; } = PointFunction.FromPrimitive(equation);
        public PointFunction ToPositives { get; } = PointFunction.Positives(equation);
        public double[] Primitive { get; } = new double[equation.Variables.Count];
        public double[] Conserved { get; } = new double[equation.Variables.Count];
        public double[] Positives { get; } = new double[equation.PositiveNames.Count];
    }
}
