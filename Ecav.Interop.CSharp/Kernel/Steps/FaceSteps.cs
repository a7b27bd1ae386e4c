using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>Fetches the neighbours' values of a field to the face points. A boundary face gets its own.</summary>
internal sealed unsafe class Fetch<T> : Step<T> where T : unmanaged, ILanes<T>
{
    private readonly ElementKind<T> _kind;
    private readonly Across<T> _from;
    private readonly Operand _to;

    public Fetch(ElementKind<T> kind, Field from, Field to) =>
        (_kind, _from, _to) = (kind, new(kind, Uses(from, Access.Fetches)), Writes(to));

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame)
    {
        T* outer = frame->At(_to);
        for (int f = 0; f < _kind.Faces; f++, outer += _kind.FaceLength)
        {
            _from.Gather(batch.Faces + f, frame, outer);
        }
    }
}

/// <summary>
/// The neighbours' copies of a field that has a number for each variable at the nodes or the face points.
/// </summary>
internal readonly unsafe struct Across<T>(ElementKind<T> kind, Operand operand) where T : unmanaged, ILanes<T>
{
    private readonly int _points = kind.PerFace, _variables = kind.Variables;

    private readonly int _table = (operand.Field.Location(kind.Sizes), operand.Field.Width(kind.Sizes) - kind.Variables)
        switch
    {
        (Location.Nodes, 0) when kind.Problem.FacesAreNodes => 0,
        (Location.FacePoints, 0) => kind.PerFace,
        _ => throw new InvalidOperationException($"The field \"{operand.Field}\" cannot cross faces."),
    };

    [MethodImpl(Jit.Inline)]
    public void Gather(FaceLink<T>* face, Frame<T>* frame, T* outer)
    {
        (Store store, int offset) = operand.Place;
        face->Gather(
            (double*)((T*)frame->Origins[(int)store] + offset), store, frame->Tables + _table, _points, _variables,
                outer);
    }
}

/// <summary>Makes the outer states on the boundary what its conditions give.</summary>
internal sealed unsafe class ImposeBoundaries<T> : Step<T> where T : unmanaged, ILanes<T>
{
    private readonly ElementKind<T> _kind;
    private readonly BoundaryValues _values;
    private readonly Evaluate<T>[] _terms;
    private readonly Operand _outer, _given;
    private Operand? _state, _mean;

    public ImposeBoundaries(ElementKind<T> kind)
    {
        (_kind, _values) = (kind, kind.Problem.Boundaries);
        _terms = [.. _values.Terms.Select(term => new Evaluate<T>(kind, [term]))];
        (_outer, _given) = (Updates(Fields.outerState), Uses(Fields.boundaryState, Access.Spoils));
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
        T* outer = frame->At(_outer), given = frame->At(_given);
        foreach (ref readonly BoundaryLane point in batch.Boundary.AsSpan())
        {
            LaneLoops<T>.SetLane(_values.StateAt(point.Index), outer + point.Point * variables, point.Lane);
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

            for (int i = point.Point * variables; point.Term >= 0 && i < (point.Point + 1) * variables; i++)
            {
                LaneLoops<T>.Lane(outer + i, point.Lane) = LaneLoops<T>.Lane(given + i, point.Lane);
            }
        }
    }
}
