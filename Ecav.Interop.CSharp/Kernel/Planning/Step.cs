using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>What a step does with a field.</summary>
internal enum Access
{
    Reads,

    /// <summary>Reads the neighbours' copies.</summary>
    Fetches,

    /// <summary>Reads it once the step's bodies have run.</summary>
    ReadsAfter,

    /// <summary>Reads what an earlier plan has left in the vector.</summary>
    Recalls,

    Writes,

    /// <summary>Reads and writes it.</summary>
    Updates,

    /// <summary>Leaves rubbish in it.</summary>
    Spoils,
}

/// <summary>A step's use of a field. The plan fills in where the field lies.</summary>
internal sealed class Operand(Field field, Access access)
{
    public Place Place;

    public Field Field { get; } = field;

    public Access Access { get; } = access;

    /// <summary>In vectors.</summary>
    public int Size { get; set; }

    public bool IsResult => Access is Access.Writes or Access.Updates;
}

/// <summary>One step of a right-hand side, as the planner sees it: the fields that it uses.</summary>
internal abstract class Step
{
    public List<Operand> Operands { get; } = [];

    /// <summary>Lists of steps, of which it runs one.</summary>
    public Step[][] Bodies { get; protected init; } = [];

    /// <summary>Whether it has nothing to do when it reads a sum that nothing has added to.</summary>
    public virtual bool IsLinear => false;

    /// <summary>Learns which fields the steps before it define.</summary>
    public virtual void Follow(Func<Field, bool> isDefined)
    {
    }

    /// <summary>
    /// Learns which fields later steps read, and says whether it must run. A step without results must.
    /// </summary>
    public virtual bool IsNeeded(Func<Field, bool> isWanted) =>
        Bodies.Length > 0 || !Operands.Any(o => o.IsResult) || Operands.Any(o => o.IsResult && isWanted(o.Field));

    /// <summary>Called once its operands have their places.</summary>
    public virtual void Prepare()
    {
    }

    public override string ToString() =>
        $"{GetType().Name.Split('`')[0]}({string.Join(", ", Operands.Select(o => o.Field))})";

    protected Operand Reads(Field field) => Uses(field, Access.Reads);

    protected Operand Writes(Field field) => Uses(field, Access.Writes);

    protected Operand Updates(Field field) => Uses(field, Access.Updates);

    protected Operand Temporary(int size) => Uses(Field.Temporary("temporary", size), Access.Spoils);

    protected Operand Uses(Field field, Access access)
    {
        Operands.Add(new(field, access));
        return Operands[^1];
    }
}

/// <summary>A step at one SIMD width.</summary>
internal abstract unsafe class Step<T> : Step where T : unmanaged, ILanes<T>
{
    public abstract void Run(in Batch<T> batch, Frame<T>* frame);
}

/// <summary>A step that touches memory which is not among the plan's fields, and so must name it in advance.</summary>
internal abstract unsafe class OuterStep<T> : Step<T> where T : unmanaged, ILanes<T>
{
    public abstract void Prefetch(in Batch<T> batch, Prefetcher* ahead);
}
