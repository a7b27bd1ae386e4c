using System.Reflection.Emit;

namespace Ecav.IO.Formulas;

/// <summary>Compiles a tape in x, y, z and t for one point. A choice computes only the side it takes.</summary>
internal sealed class PointCompiler
{
    /// <summary>Each step takes a local variable, of which a method can have only so many.</summary>
    private const int MaxSteps = 20_000;

    /// <summary>Choices nested deeper than this compute both sides.</summary>
    private const int MaxDepth = 100;

    private readonly Tape tape;
    private readonly ILGenerator il;
    private readonly int firstStep;
    private readonly LocalBuilder[] locals;
    private readonly Branch whole = new(null, 0);
    private readonly Branch?[] branchOf, thenOf, elseOf;
    private readonly List<Func<double, double, double>> callees = [];

    private PointCompiler(Tape tape, ILGenerator il)
    {
        this.tape = tape;
        this.il = il;
        firstStep = tape.InputCount + tape.Constants.Length;
        int slots = firstStep + tape.Instructions.Length;
        locals = new LocalBuilder[slots];
        branchOf = new Branch?[slots];
        thenOf = new Branch?[slots];
        elseOf = new Branch?[slots];
    }

    public static FormulaFunction Compile(Tape tape)
    {
        if (tape.Instructions.Length > MaxSteps) return Interpret(tape);

        // The first argument holds the library's functions, and the delegate is bound to it.
        Type number = typeof(double), library = typeof(Func<double, double, double>[]);
        var method = new DynamicMethod(
            "formulas", null, [library, number, number, number, number, typeof(double[])], typeof(Scope).Module);
        var compiler = new PointCompiler(tape, method.GetILGenerator());
        compiler.PlaceSteps();
        compiler.EmitBody();
        return method.CreateDelegate<FormulaFunction>(compiler.callees.ToArray());
    }

    private static FormulaFunction Interpret(Tape tape)
    {
        var interpreter = new ThreadLocal<PointFunction>(() => new PointFunction(tape));
        return (x, y, z, t, results) => interpreter.Value!.Evaluate([x, y, z, t], results);
    }

    /// <summary>Puts each step in the innermost branch that holds all its uses.</summary>
    private void PlaceSteps()
    {
        foreach (int output in tape.Outputs) Use(output, whole);
        for (int slot = locals.Length - 1; slot >= firstStep; slot--)
        {
            var step = tape.Instructions[slot - firstStep];
            var own = branchOf[slot]!;
            own.StepsBackwards.Add(slot);
            if (step.Operation == Operation.Select && own.Depth < MaxDepth)
            {
                thenOf[slot] = new(own, own.Depth + 1);
                elseOf[slot] = new(own, own.Depth + 1);
            }

            Use(step.A, own);
            Use(step.B, thenOf[slot] ?? own);
            Use(step.C, elseOf[slot] ?? own);
        }
    }

    private void Use(int slot, Branch branch)
    {
        if (slot >= firstStep) branchOf[slot] = branch.CommonWith(branchOf[slot] ?? branch);
    }

    private void EmitBody()
    {
        Emit(whole);
        for (int i = 0; i < tape.Outputs.Length; i++)
        {
            il.Emit(OpCodes.Ldarg, (short)(1 + tape.InputCount));
            il.Emit(OpCodes.Ldc_I4, i);
            Load(tape.Outputs[i]);
            il.Emit(OpCodes.Stelem_R8);
        }

        il.Emit(OpCodes.Ret);
    }

    private void Emit(Branch? branch)
    {
        if (branch is null) return;

        for (int i = branch.StepsBackwards.Count - 1; i >= 0; i--)
        {
            int slot = branch.StepsBackwards[i];
            var step = tape.Instructions[slot - firstStep];
            if (step.Operation == Operation.Select) Choose(slot, step);
            else if (step.Operation == Operation.Call) Call(step);
            else Compute(step);

            bool compares = step.Operation is Operation.Less or Operation.LessOrEqual or Operation.Equal;
            locals[slot] = il.DeclareLocal(compares ? typeof(bool) : typeof(double));
            il.Emit(OpCodes.Stloc, locals[slot]);
        }
    }

    private void Choose(int slot, Instruction step)
    {
        Label otherwise = il.DefineLabel(), end = il.DefineLabel();
        Load(step.A);
        il.Emit(OpCodes.Brfalse, otherwise);
        Emit(thenOf[slot]);
        Load(step.B);
        il.Emit(OpCodes.Br, end);
        il.MarkLabel(otherwise);
        Emit(elseOf[slot]);
        Load(step.C);
        il.MarkLabel(end);
    }

    private void Call(Instruction step)
    {
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldc_I4, callees.Count);
        il.Emit(OpCodes.Ldelem_Ref);
        callees.Add(step.Callee.Value);
        Load(step.A);
        Load(step.B < 0 ? step.A : step.B);
        il.Emit(OpCodes.Callvirt, typeof(Func<double, double, double>).GetMethod("Invoke")!);
    }

    private void Compute(Instruction step)
    {
        Load(step.A);
        if (step.B >= 0) Load(step.B);
        switch (step.Operation)
        {
            case Operation.Add: il.Emit(OpCodes.Add); break;
            case Operation.Subtract: il.Emit(OpCodes.Sub); break;
            case Operation.Multiply: il.Emit(OpCodes.Mul); break;
            case Operation.Divide: il.Emit(OpCodes.Div); break;
            case Operation.Negate: il.Emit(OpCodes.Neg); break;
            case Operation.Less: il.Emit(OpCodes.Clt); break;
            case Operation.Equal: il.Emit(OpCodes.Ceq); break;
            case Operation.LessOrEqual:
                // Neither greater nor NaN.
                il.Emit(OpCodes.Cgt_Un);
                il.Emit(OpCodes.Ldc_I4_0);
                il.Emit(OpCodes.Ceq);
                break;
            case var named:
                Type[] operands = step.B < 0 ? [typeof(double)] : [typeof(double), typeof(double)];
                il.Emit(OpCodes.Call, typeof(Math).GetMethod(named.ToString(), operands)!);
                break;
        }
    }

    private void Load(int slot)
    {
        if (slot < tape.InputCount) il.Emit(OpCodes.Ldarg, (short)(1 + slot));
        else if (slot < firstStep) il.Emit(OpCodes.Ldc_R8, tape.Constants[slot - tape.InputCount]);
        else il.Emit(OpCodes.Ldloc, locals[slot]);
    }

    /// <summary>The whole function, or one side of a choice.</summary>
    private sealed class Branch(Branch? outer, int depth)
    {
        public int Depth => depth;

        public List<int> StepsBackwards { get; } = [];

        public Branch CommonWith(Branch other) =>
            other == this ? this : depth >= other.Depth ? outer!.CommonWith(other) : other.CommonWith(this);
    }
}
