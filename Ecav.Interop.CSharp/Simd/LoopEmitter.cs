using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;

namespace Ecav.Simd;

/// <summary>
/// A compiled loop. It takes an array for each port, the number of points on a face, and the number of faces. Both are
/// at least 1. A loop over anything but face points counts as one face.
/// </summary>
internal unsafe delegate void PointLoop(void** ports, int points, int faces);

/// <summary>Gives the code for a loop: compiled on the spot, or ahead of time.</summary>
internal delegate PointLoop LoopSource(Loop loop, int lanes);

/// <summary>
/// Writes a loop as SIMD instructions. Generated code does not depend on the JIT's limits on inlining,
/// so any equation runs at full speed however it was written, and multiplications fuse with additions.
/// </summary>
internal sealed class LoopEmitter
{
    private const short PortsArgument = 1, PointsArgument = 2, FacesArgument = 3;

    /// <summary>The JIT keeps only about a thousand locals in registers, so long programs reuse them.</summary>
    private const int MaxLocals = 800;

    private const int MaxKept = 500;

    /// <summary>Compiling takes longer than a small run, and scripts make many runs of one equation.</summary>
    private static readonly ConcurrentDictionary<(LaneProgram Program, int Lanes), PointLoop> Compiled = [];

    private readonly LaneProgram _program;
    private readonly VectorMethods _vector;
    private readonly ILGenerator _il;
    private readonly int[] _usesLeft;
    private readonly LocalBuilder?[] _locals;
    private readonly LocalBuilder[] _ports;
    private readonly Queue<LocalBuilder> _spare = [];
    private int _declared;

    private LoopEmitter(LaneProgram program, VectorMethods vector, ILGenerator il)
    {
        (_program, _vector, _il) = (program, vector, il);
        _locals = new LocalBuilder?[program.Instructions.Count];
        _ports = [.. program.Ports.Select(_ => il.DeclareLocal(typeof(nint)))];
        _usesLeft = program.CountUses();
    }

    public static PointLoop Compile(Loop loop, int lanes)
    {
        if (Compiled.Count > MaxKept)
        {
            Compiled.Clear();
        }

        return Compiled.GetOrAdd((new LaneProgram(loop), lanes), key =>
        {
            // A delegate bound to a first argument is called without a stub that shuffles the others.
            Type[] parameters = [typeof(object), typeof(void**), typeof(int), typeof(int)];
            string name = loop.Stage.ToString();
            var method = new DynamicMethod(name, null, parameters, typeof(LoopEmitter).Module) { InitLocals = false };
            new LoopEmitter(key.Program, VectorMethods.For(lanes), method.GetILGenerator()).EmitLoop();
            return method.CreateDelegate<PointLoop>(name);
        });
    }

    private void EmitLoop()
    {
        foreach ((int port, LocalBuilder address) in _ports.Index())
        {
            _il.Emit(OpCodes.Ldarg, PortsArgument);
            _il.Emit(OpCodes.Ldc_I4, port * IntPtr.Size);
            _il.Emit(OpCodes.Add);
            _il.Emit(OpCodes.Ldind_I);
            _il.Emit(OpCodes.Stloc, address);
        }

        int[] live = [.. Enumerable.Range(0, _locals.Length).Where(result => _usesLeft[result] > 0)];
        var totals = _program.Outputs.Where(output => output.Kind != PortKind.Store)
            .ToDictionary(output => output, _ => _il.DeclareLocal(_vector.Type));
        foreach ((LaneOutput output, LocalBuilder total) in totals)
        {
            PushAddress(output.Port, output.Index);
            _il.Emit(OpCodes.Ldobj, _vector.Type);
            _il.Emit(OpCodes.Stloc, total);
        }

        ILookup<int, LaneOutput> sinks = _program.Outputs.ToLookup(output => output.Result);
        Repeat(FacesArgument, kind => kind == PortKind.PerFace, () =>
        {
            Array.ForEach([.. live.Where(result => !_program.Varies(result))], Compute);
            Repeat(PointsArgument, kind => kind is PortKind.PerPoint or PortKind.Store, () =>
            {
                foreach (int result in live)
                {
                    if (_program.Varies(result))
                    {
                        Compute(result);
                    }

                    foreach (LaneOutput output in sinks[result])
                    {
                        Deliver(output, totals.GetValueOrDefault(output));
                    }
                }
            });
        });

        foreach ((LaneOutput output, LocalBuilder total) in totals)
        {
            PushAddress(output.Port, output.Index);
            _il.Emit(OpCodes.Ldloc, total);
            _il.Emit(OpCodes.Stobj, _vector.Type);
        }

        _il.Emit(OpCodes.Ret);
    }

    /// <summary>Runs a body as often as an argument says, and moves some ports on after each turn.</summary>
    private void Repeat(short count, Func<PortKind, bool> moves, Action body)
    {
        LocalBuilder left = _il.DeclareLocal(typeof(int));
        Label top = _il.DefineLabel();
        _il.Emit(OpCodes.Ldarg, count);
        _il.Emit(OpCodes.Stloc, left);
        _il.MarkLabel(top);
        body();
        foreach ((int port, (_, int width)) in _program.Ports.Index().Where(port => moves(port.Item.Kind)))
        {
            PushAddress(port, width);
            _il.Emit(OpCodes.Stloc, _ports[port]);
        }

        _il.Emit(OpCodes.Ldloc, left);
        _il.Emit(OpCodes.Ldc_I4_1);
        _il.Emit(OpCodes.Sub);
        _il.Emit(OpCodes.Dup);
        _il.Emit(OpCodes.Stloc, left);
        _il.Emit(OpCodes.Brtrue, top);
    }

    private void Compute(int result)
    {
        LaneInstruction step = _program.Instructions[result];
        if (step.Code is LaneCode.Constant or LaneCode.Load)
        {
            return;
        }

        if (step.Code >= LaneCode.MultiplyAdd)
        {
            Push(step.A, negated: step.Code == LaneCode.SubtractProduct);
            Push(step.B);
            Push(step.C, negated: step.Code == LaneCode.MultiplySubtract);
            Call(_vector.MultiplyAdd);
        }
        else if (step.Code == LaneCode.AddBits)
        {
            Push(step.A);
            Call(_vector.AsIntegers);
            Push(step.B);
            Call(_vector.AsIntegers);
            Call(_vector.AddIntegers);
            Call(_vector.AsDoubles);
        }
        else
        {
            Array.ForEach(step.Operands, operand => Push(operand));
            if (step.Code is LaneCode.ExponentToInteger or LaneCode.IntegerToExponent)
            {
                _il.Emit(OpCodes.Ldc_I4, 52);
            }

            Call(_vector.Of(step.Code));
        }

        _locals[result] = _declared++ >= MaxLocals && _spare.TryDequeue(out LocalBuilder? spare)
            ? spare
            : _il.DeclareLocal(_vector.Type);
        _il.Emit(OpCodes.Stloc, _locals[result]!);
    }

    /// <summary>Constants and inputs are read at each use: as memory operands they need no register.</summary>
    private void Push(int result, bool negated = false)
    {
        LaneInstruction step = _program.Instructions[result];
        if (step.Code == LaneCode.Constant)
        {
            _il.Emit(OpCodes.Ldc_R8, BitConverter.Int64BitsToDouble(step.Bits));
            Call(_vector.Broadcast);
        }
        else if (step.Code == LaneCode.Load)
        {
            PushAddress(step.A, step.B);
            _il.Emit(OpCodes.Ldobj, _vector.Type);
        }
        else
        {
            _il.Emit(OpCodes.Ldloc, _locals[result]!);
            if (--_usesLeft[result] == 0 && _program.Varies(result))
            {
                _spare.Enqueue(_locals[result]!);
            }
        }

        if (negated)
        {
            Call(_vector.Of(LaneCode.Negate));
        }
    }

    private void Deliver(LaneOutput output, LocalBuilder? total)
    {
        if (total is null)
        {
            PushAddress(output.Port, output.Index);
            Push(output.Result);
            _il.Emit(OpCodes.Stobj, _vector.Type);
        }
        else
        {
            _il.Emit(OpCodes.Ldloc, total);
            Push(output.Result);
            Call(_vector.Of(output.Kind == PortKind.Sum ? LaneCode.Add : LaneCode.Min));
            _il.Emit(OpCodes.Stloc, total);
        }
    }

    private void PushAddress(int port, int index)
    {
        _il.Emit(OpCodes.Ldloc, _ports[port]);
        _il.Emit(OpCodes.Ldc_I4, index * _vector.Bytes);
        _il.Emit(OpCodes.Add);
    }

    private void Call(MethodInfo method) => _il.Emit(OpCodes.Call, method);
}
