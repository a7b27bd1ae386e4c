using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>Runs the terms of one stage, as one compiled loop over its places.</summary>
internal sealed unsafe class Evaluate<T>(ElementKind<T> kind, Term[] terms) : Step<T> where T : unmanaged, ILanes<T>
{
    private readonly bool _onlyAtBoundary = terms[0].Stage == Stage.BoundaryFaces;
    private readonly (int Points, int Faces) _extent = Term.Location(terms[0].Stage) switch
    {
        Location.FacePoints => (kind.PerFace, kind.Faces),
        Location location => (kind.Count(location), 1),
    };

    private Loop _loop = null!;
    private int[] _faceStrides = [];

    /// <summary>The element's sums that it is the first to add to, and so clears.</summary>
    private Field[] _opened = [];

    public LoopCall<T> Call { get; private set; }

    /// <summary>Whether running it is just that call.</summary>
    public bool IsPlain => !_onlyAtBoundary;

    public override void Follow(Func<Field, bool> isDefined)
    {
        var loop = Loop.Of(terms, kind.Sizes, isDefined);
        _opened = [.. loop.Ports.Where(port => port.Kind > PortKind.Store && IsPlain && !isDefined(port.Field))
            .Select(port => port.Field)];
        Use(loop);
    }

    public override bool IsNeeded(Func<Field, bool> isWanted)
    {
        Use(_loop.Keeping(isWanted));
        return Operands.Count > 0;
    }

    public override void Prepare()
    {
        (Place, double)[] cleared = [.. Operands.Where(sum => _opened.Contains(sum.Field)).SelectMany(sum => Enumerable
            .Range(sum.Place.Offset, sum.Size).Select(at => (sum.Place with { Offset = at }, sum.Field.Empty)))];
        Call = new(kind.Arena, kind.Compile(_loop), _extent, [.. Operands.Select(operand => operand.Place)], cleared);
        _faceStrides = [.. _loop.Ports.Select(port => port.Kind switch
        {
            PortKind.PerPoint or PortKind.Store => port.Width * kind.PerFace,
            PortKind.PerFace => port.Width,
            _ => 0,
        })];
    }

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame)
    {
        if (IsPlain || batch.Boundary.Length > 0)
        {
            Call.Run(frame);
        }
    }

    /// <summary>Runs a stage of the face points on one face alone.</summary>
    [MethodImpl(Jit.Hot)]
    public void RunOnFace(int face, Frame<T>* frame)
    {
        for (int i = 0; i < _faceStrides.Length; i++)
        {
            frame->Ports[i] = frame->At(Operands[i]) + face * _faceStrides[i];
        }

        Call.Code(frame->Ports, _extent.Points, 1);
    }

    public override string ToString() => string.Join(" and ", terms.Select(term => $"\"{term}\""));

    private void Use(Loop loop)
    {
        _loop = loop;
        Operands.Clear();
        foreach (Port port in loop.Ports)
        {
            Uses(port.Field, port.Kind switch
            {
                < PortKind.Store => Access.Reads,
                PortKind.Store => Access.Writes,
                _ => _opened.Contains(port.Field) ? Access.Writes : Access.Updates,
            });
        }
    }
}

/// <summary>A compiled loop with its arguments, and with the sums that it must clear first.</summary>
internal readonly unsafe struct LoopCall<T>(
    Arena arena, PointLoop code, (int Points, int Faces) extent, Place[] ports, (Place Place, double Empty)[] cleared)
    where T : unmanaged, ILanes<T>
{
    private readonly Place* _ports = arena.Copy<Place>(ports);
    private readonly (Place Place, double Empty)* _cleared = arena.Copy<(Place, double)>(cleared);
    private readonly int _portCount = ports.Length, _clearedCount = cleared.Length;

    public PointLoop Code { get; } = code;

    [MethodImpl(Jit.Inline)]
    public void Run(Frame<T>* frame)
    {
        for (nint i = 0; i < _clearedCount; i++)
        {
            *frame->At(_cleared[i].Place) = T.Broadcast(_cleared[i].Empty);
        }

        void** arguments = frame->Ports;
        for (nint i = 0; i < _portCount; i++)
        {
            arguments[i] = frame->At(_ports[i]);
        }

        Code(arguments, extent.Points, extent.Faces);
    }
}
