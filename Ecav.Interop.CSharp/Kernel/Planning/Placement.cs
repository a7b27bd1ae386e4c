namespace Ecav.Kernels;

/// <summary>A field that neighbours read, and so also a part of a halo message.</summary>
/// <param name="Place">The same for every kind of element.</param>
/// <param name="AtNodes">Whether its values on the faces are found among those at the nodes.</param>
internal readonly record struct SharedField(Place Place, bool AtNodes);

/// <summary>
/// Gives every operand of some plans its place. A field that outlives its phase goes into a slot, whose layout all
/// kinds of element share. The others share scratch room with those whose lives do not overlap.
/// </summary>
internal sealed class Placement
{
    /// <summary>Arrays a multiple of 4 KiB apart would look to the processor as if they overlapped.</summary>
    private const int Stagger = 5;

    private readonly Dictionary<Field, Place> _slotted = [];
    private readonly int[] _sizes = new int[(int)Store.Scratch + 1];
    private readonly List<SharedField>[] _shared = [[], [], []];

    /// <param name="plans">Those of all kinds of element.</param>
    /// <param name="inVector">The field that lies in the vector that the kernel runs on.</param>
    public Placement(Plan[] plans, Field inVector)
    {
        Dictionary<Field, Phase>[] kept = [.. plans.Select(Kept)];
        foreach (var uses in plans.Zip(kept)
            .SelectMany(pair => pair.Second.Select(entry => (entry.Key, entry.Value, pair.First.Rules)))
            .Where(use => use.Key != inVector && use.Rules.Home(use.Key) is null).GroupBy(use => use.Key))
        {
            Store store = uses.Min(use => use.Value) == Phase.Project ? Store.Traces : Store.Terms;
            _slotted[uses.Key] = new(store, _sizes[(int)store]);
            _sizes[(int)store] += uses.Max(use => use.Rules.SizeOf(use.Key)) + Stagger;
        }

        foreach ((Plan plan, Dictionary<Field, Phase> outliving) in plans.Zip(kept))
        {
            Place? Fixed(Field field) => field == inVector ? new(Store.Vector, 0)
                : plan.Rules.Home(field) ?? (outliving.ContainsKey(field) ? _slotted[field] : null);

            foreach (Phase phase in Enum.GetValues<Phase>())
            {
                Assign(plan.Rules, [.. Plan.Flatten(plan.Phases[(int)phase])], Fixed);
                foreach (Operand operand in plan.Operands(phase).Where(o => o.Access == Access.Fetches))
                {
                    Share(operand, plan.Rules.Storage(operand.Field), outliving);
                }
            }
        }
    }

    /// <summary>Of a slot, or of a worker's scratch room, in vectors.</summary>
    public int SizeOf(Store store) => _sizes[(int)store];

    /// <summary>What neighbours read of a phase's results, in the order in which it is first asked for.</summary>
    public IReadOnlyList<SharedField> SharedAfter(Phase phase) => _shared[(int)phase];

    /// <summary>The fields that outlive a phase, each with the phase that defines it.</summary>
    private static Dictionary<Field, Phase> Kept(Plan plan) => Enum.GetValues<Phase>()
        .SelectMany(phase => plan.Operands(phase).Select(operand => (Phase: phase, Operand: operand)))
        .GroupBy(use => plan.Rules.Storage(use.Operand.Field))
        .Where(uses => uses.Any(use => use.Phase != uses.First().Phase || use.Operand.Access == Access.Fetches))
        .ToDictionary(uses => uses.Key, uses => uses.First().Phase);

    private void Share(Operand operand, Field field, Dictionary<Field, Phase> outliving)
    {
        var shared = new SharedField(operand.Place, field.Location(default) == Location.Nodes);
        if (!_shared[(int)outliving[field]].Contains(shared))
        {
            _shared[(int)outliving[field]].Add(shared);
        }
    }

    private void Assign(IFieldRules rules, Step[] steps, Func<Field, Place?> fixedPlace)
    {
        List<(int First, int End, int LastStep)> taken = [];
        foreach (var uses in steps.Index().SelectMany(step => step.Item.Operands.Select(o => (step.Index, Operand: o)))
            .GroupBy(use => rules.Storage(use.Operand.Field)))
        {
            int size = rules.SizeOf(uses.Key);
            if (fixedPlace(uses.Key) is not Place place)
            {
                // The first gap that is wide enough.
                int start = 0;
                taken.RemoveAll(other => other.LastStep < uses.First().Index);
                foreach ((int first, int end, _) in taken.OrderBy(other => other.First))
                {
                    start = start + size + Stagger <= first ? start : end;
                }

                taken.Add((start, start + size + Stagger, uses.Last().Index));
                _sizes[(int)Store.Scratch] = Math.Max(SizeOf(Store.Scratch), taken[^1].End);
                place = new(Store.Scratch, start);
            }

            foreach ((_, Operand operand) in uses)
            {
                (operand.Place, operand.Size) = (place, size);
            }
        }
    }
}
