namespace Ecav.Kernels;

/// <summary>How fields relate on one kind of element.</summary>
internal interface IFieldRules
{
    /// <summary>The field that this one is the same as, if there is one, and else itself.</summary>
    Field Resolve(Field field);

    /// <summary>The field whose room this one takes over, if there is one, and else what it resolves to.</summary>
    Field Storage(Field field);

    /// <summary>Whether it has its values before any step has run.</summary>
    bool IsGiven(Field field);

    /// <summary>Its place, if that is not for the plan to choose.</summary>
    Place? Home(Field field);

    /// <summary>In vectors.</summary>
    int SizeOf(Field field);

    /// <summary>A step that gives a sum its empty value.</summary>
    Step Clear(Field field);
}

/// <summary>
/// The steps of each phase for one kind of element, complete and pruned: every field is defined before it is read, and
/// nothing is computed that is not used.
/// </summary>
internal sealed class Plan
{
    /// <param name="rules">Those of the kind of element.</param>
    /// <param name="phases">All steps that may be needed.</param>
    /// <param name="results">The fields that the caller reads afterwards.</param>
    /// <exception cref="InvalidOperationException">A step reads a field that no step before it defines.</exception>
    public Plan(IFieldRules rules, Step[][] phases, params Field[] results)
    {
        Rules = rules;
        HashSet<Field> defined = [], wanted = [.. results];
        Phases = [.. phases.Select(steps => Complete(steps, defined))];
        for (int phase = Phases.Length - 1; phase >= 0; phase--)
        {
            Phases[phase] = Prune(Phases[phase], wanted);
        }
    }

    public IFieldRules Rules { get; }

    public Step[][] Phases { get; }

    /// <summary>The steps in their order. One with bodies stands both before and after them.</summary>
    public static IEnumerable<Step> Flatten(Step[] steps) => steps.SelectMany(step =>
        step.Bodies.Length == 0 ? [step] : step.Bodies.SelectMany(Flatten).Prepend(step).Append(step));

    public IEnumerable<Operand> Operands(Phase phase) => Flatten(Phases[(int)phase]).SelectMany(step => step.Operands);

    public bool Uses(Field field) => Enum.GetValues<Phase>().SelectMany(Operands).Any(o => o.Field == field);

    private Step[] Complete(Step[] steps, HashSet<Field> defined)
    {
        bool IsDefined(Field field) => Rules.IsGiven(field) || defined.Contains(Rules.Resolve(field));

        List<Step> complete = [];
        foreach (Step step in steps)
        {
            step.Follow(IsDefined);
            Operand[] missing = [.. step.Operands
                .Where(o => o.Access is Access.Reads or Access.Fetches or Access.Updates && !IsDefined(o.Field))];
            if (step.IsLinear && missing.Any(o => o.Access == Access.Reads && o.Field.Accumulates))
            {
                continue;
            }

            foreach (Field field in missing.Select(o => Rules.Resolve(o.Field)).Distinct())
            {
                complete.Add(field.Accumulates ? Rules.Clear(field) : throw Missing(step, field));
                defined.Add(field);
            }

            CompleteBodies(step.Bodies, defined);
            if (step.Operands.Find(o => o.Access == Access.ReadsAfter && !IsDefined(o.Field)) is Operand absent)
            {
                throw Missing(step, absent.Field);
            }

            defined.ExceptWith(Used(step, Access.Spoils));
            defined.UnionWith(Used(step, Access.Writes));
            complete.Add(step);
        }

        return [.. complete];
    }

    /// <summary>A sum that only some of the bodies add to is cleared in the others.</summary>
    private void CompleteBodies(Step[][] bodies, HashSet<Field> defined)
    {
        HashSet<Field>[] after = [.. bodies.Select(_ => new HashSet<Field>(defined))];
        for (int i = 0; i < bodies.Length; i++)
        {
            bodies[i] = Complete(bodies[i], after[i]);
        }

        Field[] sums = [.. after.SelectMany(fields => fields).Where(field => field.Accumulates).Distinct()];
        defined.UnionWith(after.SelectMany(fields => fields));
        for (int i = 0; i < bodies.Length; i++)
        {
            bodies[i] = [.. bodies[i], .. sums.Where(after[i].Add).Select(Rules.Clear)];
            defined.IntersectWith(after[i]);
        }
    }

    private Step[] Prune(Step[] steps, HashSet<Field> wanted)
    {
        Stack<Step> kept = [];
        for (int index = steps.Length - 1; index >= 0; index--)
        {
            Step step = steps[index];
            if (!step.IsNeeded(field => wanted.Contains(Rules.Resolve(field))))
            {
                continue;
            }

            wanted.ExceptWith(Used(step, Access.Writes));
            wanted.UnionWith(Used(step, Access.ReadsAfter));
            if (step.Bodies.Length > 0)
            {
                HashSet<Field>[] before = [.. step.Bodies.Select(_ => new HashSet<Field>(wanted))];
                wanted.Clear();
                for (int i = 0; i < before.Length; i++)
                {
                    step.Bodies[i] = Prune(step.Bodies[i], before[i]);
                    wanted.UnionWith(before[i]);
                }
            }

            wanted.UnionWith([.. Used(step, Access.Reads), .. Used(step, Access.Fetches),
                .. Used(step, Access.Updates)]);
            kept.Push(step);
        }

        return [.. kept];
    }

    private IEnumerable<Field> Used(Step step, Access access) =>
        step.Operands.Where(o => o.Access == access).Select(o => Rules.Resolve(o.Field));

    private static InvalidOperationException Missing(Step step, Field field) =>
        new($"The step {step} reads \"{field}\", which no step before it defines.");
}
