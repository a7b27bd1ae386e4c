using Ecav.Kernels;

namespace Ecav.Time;

/// <summary>
/// SSPRK43 in whole steps on the coarse elements, and then in substeps on the fine ones. The whole step extrapolates
/// its fine neighbours, and the substeps interpolate their coarse ones. At the end the coarse side trades the flux that
/// it saw between them for the one that the fine side saw, which restores both conservation and the third order.
/// </summary>
internal sealed class Multirate(Evaluator evaluator, Tolerances tolerances, Zones zones)
    : Ssprk43(evaluator, tolerances)
{
    /// <summary>The times of the four stages and their weights, as shares of a step.</summary>
    private static readonly (double Time, double Weight)[] Stages =
        [(0, 1.0 / 6), (0.5, 1.0 / 6), (1, 1.0 / 6), (0.5, 0.5)];

    /// <summary>The state that the substeps evaluate.</summary>
    private readonly StateVector _stage = evaluator.Kernel.NewVector();

    /// <summary>On coarse elements, the mean state over the step. On fine ones, the start of the substep.</summary>
    private readonly StateVector _kept = evaluator.Kernel.NewVector();

    private double _wholeError;

    public override (double Whole, double Fine) Errors => Substeps == 1 ? base.Errors : (_wholeError, Evaluator.Error);

    public override void Attempt(double time, double step, double end, bool estimate)
    {
        if (Substeps == 1)
        {
            base.Attempt(time, step, end, estimate);
            return;
        }

        if (Inspector is not null)
        {
            // The inspector looks at the elements that a pass leaves out too.
            Evaluator.Kernel.Form(new Combination().Into(Candidate).Add(1, State));
            Evaluator.Kernel.Form(new Combination().Into(_stage).Add(1, State));
        }

        Evaluator.Kernel.OpenRegister(Stages[0].Weight * (step / Substeps - step));
        WholeStep(time, step, estimate);
        _wholeError = Evaluator.Error;
        for (int index = 0; index < Substeps; index++)
        {
            Substep(time, step, index, estimate);
        }

        Evaluator.Kernel.SettleRegister(Candidate);
        Evaluator.CountEvaluations((long)Math.Ceiling(zones.Share * (Stages.Length * Substeps - 1)));
    }

    private void WholeStep(double time, double step, bool estimate)
    {
        StateVector u = State, y = Candidate;
        for (int stage = 1; stage < Stages.Length; stage++)
        {
            (double share, double weight) = Stages[stage];
            Pass pass = Stage(time + share * step, y, Group.Coarse, -weight * step);
            pass.Beside.Into(y).Add(1, u).Add(share * step, Rate);
            if (stage == 1)
            {
                pass.StartsStep = true;
                pass.Before.Into(y).Add(1, u).Add(step / 2, Rate);
            }
            else if (stage == 2)
            {
                // The stages by their weights. The first two are u and u + step/2 Rate.
                pass.Aside.Into(_kept).Add(OneThird, u).Add(step / 12, Rate).Add(weight, y);
            }
            else
            {
                pass.Aside.Into(_kept).Add(1, _kept).Add(weight, y);
            }

            Advance(pass, stage, step, u, y, estimate);
            Run(pass);
        }
    }

    private void Substep(double time, double whole, int index, bool estimate)
    {
        (double step, bool isLast) = (whole / Substeps, index == Substeps - 1);
        StateVector u = index == 0 ? State : _kept, y = _stage;
        for (int stage = index == 0 ? 1 : 0; stage < Stages.Length; stage++)
        {
            double s = (index + Stages[stage].Time) / Substeps;
            Pass pass = Stage(time + s * whole, y, Group.Fine, Stages[stage].Weight * step);

            // The parabola with the whole step's own mean. Any other would let the trade undo its stability.
            pass.Beside.Into(y).Add((1 - s) * (1 - 3 * s), State).Add(s * (3 * s - 2), Candidate)
                .Add(6 * s * (1 - s), _kept);
            pass.StartsStep = stage == 1;
            if (stage == 0)
            {
                pass.Aside.Into(u).Add(1, y);
            }
            else if (stage == 1 && index == 0)
            {
                pass.Before.Into(y).Add(1, u).Add(step / 2, Rate);
            }

            Advance(pass, stage, step, u, isLast && stage == Stages.Length - 1 ? Candidate : y, estimate);

            // The mean square over the substeps holds each to the tolerances, as if all elements took them.
            (pass.ErrorWeight, pass.AddsError, pass.DefersError) = (1.0 / Substeps, index > 0, !isLast);
            Run(pass);
        }
    }

    private Pass Stage(double time, StateVector state, Group group, double fluxWeight)
    {
        Pass pass = Stage(time).Start(time, state);
        (pass.Group, pass.FluxWeight) = (group, fluxWeight);
        return pass;
    }

    /// <summary>What follows the evaluation of a stage, in a step that began at u.</summary>
    private static void Advance(Pass pass, int stage, double step, StateVector u, StateVector next, bool estimate)
    {
        if (stage == 2)
        {
            pass.After.Into(next).Add(OneThird, pass.State).Add(step / 6, StateVector.Rate).Add(TwoThirds, u);
        }
        else
        {
            pass.After.Into(next).Add(1, pass.State).Add(step / 2, StateVector.Rate);
        }

        if (estimate && stage == Stages.Length - 1)
        {
            AddError(pass, step, u, next);
        }
    }
}
