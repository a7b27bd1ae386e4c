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
    private PointLoop _compiled = null!;
    private Place[] _places = [];
    private int[] _faceStrides = [];

    public override void Follow(Func<Field, bool> isDefined) => Use(Loop.Of(terms, kind.Sizes, isDefined));

    public override bool IsNeeded(Func<Field, bool> isWanted)
    {
        Use(_loop.Keeping(isWanted));
        return Operands.Count > 0;
    }

    public override void Prepare()
    {
        (_compiled, _places) = (kind.Compile(_loop), [.. Operands.Select(operand => operand.Place)]);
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
        if (_onlyAtBoundary && batch.Boundary.Length == 0)
        {
            return;
        }

        void** port = frame->Ports;
        foreach (Place place in _places)
        {
            *port++ = frame->At(place);
        }

        _compiled(frame->Ports, _extent.Points, _extent.Faces);
    }

    /// <summary>Runs a stage of the face points on one face alone.</summary>
    [MethodImpl(Jit.Hot)]
    public void RunOnFace(int face, Frame<T>* frame)
    {
        for (int i = 0; i < _places.Length; i++)
        {
            frame->Ports[i] = frame->At(_places[i]) + face * _faceStrides[i];
        }

        _compiled(frame->Ports, _extent.Points, 1);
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
                _ => Access.Updates,
            });
        }
    }
}
