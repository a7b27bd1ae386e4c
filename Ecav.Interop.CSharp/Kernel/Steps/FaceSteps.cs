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
    private readonly Turning[] _turnings = kind.Problem.Turnings;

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
        if (face->Turned >= 0) Turn(frame->Tables + face->Turned, outer);
    }

    [MethodImpl(Jit.Hot)]
    private void Turn(int* lanes, T* outer)
    {
        for (int turn = 0; turn < _turnings.Length; turn++)
        {
            if (lanes[turn] != 0) _turnings[turn].Apply((uint)lanes[turn], _points, outer);
        }
    }
}
