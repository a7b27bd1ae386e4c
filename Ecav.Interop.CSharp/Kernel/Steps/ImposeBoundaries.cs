using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>Gives some fields, at the points on the boundary, the values that its conditions give.</summary>
internal sealed unsafe class ImposeBoundaries<T> : Step<T> where T : unmanaged, ILanes<T>
{
    private readonly ElementKind<T> _kind;
    private readonly BoundaryValues _values;
    private readonly Evaluate<T>[] _terms;
    private readonly List<(Operand Given, Operand Target)> _results = [];
    private Operand? _outer, _state, _mean;

    private ImposeBoundaries(ElementKind<T> kind, Term[] terms)
    {
        (_kind, _values) = (kind, kind.Problem.Boundaries);
        _terms = [.. terms.Select(term => new Evaluate<T>(kind, [term]))];
    }

    /// <summary>The outer states, and v̂ if the equation diffuses.</summary>
    public static Step OnStates(ElementKind<T> kind)
    {
        var step = new ImposeBoundaries<T>(kind, kind.Problem.Boundaries.Terms);
        step._outer = step.Updates(Fields.outerState);
        step._results.Add((step.Uses(Fields.boundaryState, Access.Spoils), step._outer));
        if (kind.Problem.Equation.Diffuses)
        {
            step._results.Add((step.Uses(Fields.imposedEntropy, Access.Spoils), step.Writes(Fields.boundaryEntropy)));
        }

        return step;
    }

    public static Step OnOutflow(ElementKind<T> kind)
    {
        var step = new ImposeBoundaries<T>(kind, kind.Problem.Boundaries.FluxTerms);
        step._results.Add((step.Uses(Fields.imposedOutflow, Access.Spoils), step.Updates(Fields.viscousOutflow)));
        return step;
    }

    /// <summary>
    /// The terms' fields are this step's too. It works out the mean itself, and only at the boundary.
    /// </summary>
    public override void Follow(Func<Field, bool> isDefined)
    {
        Array.ForEach(_terms, term => term.Follow(isDefined));
        foreach (Operand operand in _terms.SelectMany(term => term.Operands).Where(o => o.Access == Access.Reads))
        {
            if (operand.Field != Fields.mean)
            {
                Reads(operand.Field);
            }
            else if (_mean is null)
            {
                (_state, _mean) = (Reads(Fields.state), Uses(Fields.mean, Access.Spoils));
            }
        }
    }

    public override void Prepare()
    {
        foreach (Evaluate<T> term in _terms)
        {
            term.Operands.ForEach(operand => operand.Place = Operands.First(own => own.Field == operand.Field).Place);
            term.Prepare();
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame)
    {
        if (batch.Boundary.Length == 0)
        {
            return;
        }

        int variables = _kind.Variables;
        foreach (ref readonly BoundaryLane point in _outer is null ? [] : batch.Boundary.AsSpan())
        {
            LaneLoops<T>.SetLane(
                _values.StateAt(point.Index), frame->At(_outer!) + point.Point * variables, point.Lane);
        }

        if (_mean is not null)
        {
            _kind.Mean(batch, frame->At(_state!), frame->At(_mean));
        }

        // The loops give whole faces, of which each lane takes what it needs.
        (int Face, int Term) ready = (-1, -1);
        foreach (ref readonly BoundaryLane point in batch.Boundary.AsSpan())
        {
            if (point.Term >= 0 && ready != (point.Point / _kind.PerFace, point.Term))
            {
                ready = (point.Point / _kind.PerFace, point.Term);
                _terms[point.Term].RunOnFace(ready.Face, frame);
            }

            for (int result = 0; point.Term >= 0 && result < _results.Count; result++)
            {
                T* given = frame->At(_results[result].Given), target = frame->At(_results[result].Target);
                for (int i = point.Point * variables; i < (point.Point + 1) * variables; i++)
                {
                    LaneLoops<T>.Lane(target + i, point.Lane) = LaneLoops<T>.Lane(given + i, point.Lane);
                }
            }
        }
    }
}
