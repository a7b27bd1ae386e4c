using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>Multiplies a field by a matrix of the reference element.</summary>
internal sealed unsafe class Apply<T> : Step<T> where T : unmanaged, ILanes<T>
{
    private readonly Operand _from, _to;

    public Apply(LinearMap<T> map, Field from, Field to) =>
        (Map, _from, _to) = (map, Reads(from), map.Adds ? Updates(to) : Writes(to));

    public LinearMap<T> Map { get; }

    public Place From => _from.Place;

    public Place To => _to.Place;

    public override bool IsLinear => true;

    public override void Prepare()
    {
        if ((_from.Size, _to.Size) != (Map.InputSize, Map.OutputSize))
        {
            throw new InvalidOperationException($"The matrix of the step {this} does not fit its fields.");
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame) => Map.Apply(frame->At(_from), frame->At(_to));
}

/// <summary>The L2 projection of values at the volume points, with each element's own mass matrix.</summary>
internal sealed unsafe class Projection<T> : Step<T> where T : unmanaged, ILanes<T>
{
    private readonly MassMatrix<T> _mass;
    private readonly Operand _from, _spare, _to;

    public Projection(ElementKind<T> kind, Field from, Field to)
    {
        (_mass, _from, _spare, _to) = (kind.Mass, Reads(from), Temporary(kind.Curved ? kind.Length : 0), Writes(to));
        Uses(from, Access.Spoils);
    }

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame) =>
        _mass.Project(batch, frame->At(_from), frame->At(_spare), frame->At(_to));
}

/// <summary>Gives a sum, or a least value, what it is before any contribution.</summary>
internal sealed unsafe class Clear<T> : Step<T> where T : unmanaged, ILanes<T>
{
    private readonly Operand _field;
    private readonly double _empty;

    public Clear(Field field) => (_field, _empty) = (Writes(field), field.Empty);

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame) =>
        LaneLoops<T>.Fill(_empty, _field.Size, frame->At(_field));
}
