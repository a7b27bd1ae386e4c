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

    private const int MaxKept = 500, CacheLine = 64;

    /// <summary>How many points pass through one section before the next.</summary>
    private const int Chunk = 8;

    /// <summary>Compiling takes longer than a small run, and scripts make many runs of one equation.</summary>
    private static readonly ConcurrentDictionary<(LaneProgram Program, int Lanes), PointLoop> Compiled = [];

    private readonly LaneProgram _program;
    private readonly VectorMethods _vector;
    private readonly ILGenerator _il;
    private readonly int[] _usesLeft;
    private readonly LocalBuilder?[] _locals;
    private readonly LocalBuilder[] _ports;
    private readonly Queue<LocalBuilder> _spare = [];
    private readonly int[] _sections;
    private readonly int _pointBytes;

    /// <summary>The results that a later section uses, each with its place among those of a point.</summary>
    private readonly Dictionary<int, int> _crossing;

    /// <summary>Where those start for the chunk, and for the present point.</summary>
    private readonly LocalBuilder _room;

    private LocalBuilder _place;
    private int _declared, _section;

    private LoopEmitter(LaneProgram program, VectorMethods vector, ILGenerator il)
    {
        (_program, _vector, _il) = (program, vector, il);
        _locals = new LocalBuilder?[program.Instructions.Count];
        _ports = [.. program.Ports.Select(_ => il.DeclareLocal(typeof(nint)))];
        (_usesLeft, _sections) = (program.CountUses(), LoopSections.Of(program));
        _place = _room = il.DeclareLocal(typeof(nint));
        _crossing = LoopSections.Slots(program, _sections);
        _pointBytes = (_crossing.Values.DefaultIfEmpty(-1).Max() + 1) * vector.Bytes;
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
        EmitRoom();
        foreach ((int port, LocalBuilder address) in _ports.Index())
        {
            _il.Emit(OpCodes.Ldarg, PortsArgument);
            _il.Emit(OpCodes.Ldc_I4, port * IntPtr.Size);
            _il.Emit(OpCodes.Add);
            _il.Emit(OpCodes.Ldind_I);
            _il.Emit(OpCodes.Stloc, address);
        }

        int[] live = [.. Enumerable.Range(0, _locals.Length).Where(result => _usesLeft[result] > 0)];
        _il.Emit(OpCodes.Ldarg, FacesArgument);
        _il.Repeat(() =>
        {
            Array.ForEach([.. live.Where(result => !_program.Varies(result))], Compute);
            if (_sections.All(section => section == 0))
            {
                _il.Emit(OpCodes.Ldarg, PointsArgument);
                EmitSection(live, isLast: true);
            }
            else
            {
                EmitChunks([.. live.GroupBy(result => _sections[result]).OrderBy(section => section.Key)]);
            }

            foreach ((int port, (_, int width)) in _program.Ports.Index().Where(p => p.Item.Kind == PortKind.PerFace))
            {
                _il.Advance(_ports[port], width * _vector.Bytes);
            }
        });
        _il.Emit(OpCodes.Ret);
    }

    /// <summary>The values that cross from one section to another lie on the stack, aligned to a cache line.</summary>
    private void EmitRoom()
    {
        if (_pointBytes == 0)
        {
            _il.Emit(OpCodes.Ldarg, PortsArgument);
        }
        else
        {
            _il.Emit(OpCodes.Ldc_I4, Chunk * _pointBytes + CacheLine);
            _il.Emit(OpCodes.Localloc);
            _il.Emit(OpCodes.Ldc_I4, CacheLine - 1);
            _il.Emit(OpCodes.Add);
            _il.Emit(OpCodes.Ldc_I4, -CacheLine);
            _il.Emit(OpCodes.And);
        }

        _il.Emit(OpCodes.Stloc, _room);
    }

    /// <summary>Takes a few points at a time through all sections.</summary>
    private void EmitChunks(IGrouping<int, int>[] sections)
    {
        LocalBuilder left = _il.DeclareLocal(typeof(int)), count = _il.DeclareLocal(typeof(int));
        Label top = _il.DefineLabel();
        _il.Emit(OpCodes.Ldarg, PointsArgument);
        _il.Emit(OpCodes.Stloc, left);
        _il.MarkLabel(top);
        _il.Emit(OpCodes.Ldloc, left);
        _il.Emit(OpCodes.Ldc_I4, Chunk);
        _il.Emit(OpCodes.Call, typeof(Math).GetMethod(nameof(Math.Min), [typeof(int), typeof(int)])!);
        _il.Emit(OpCodes.Stloc, count);
        foreach (IGrouping<int, int> section in sections)
        {
            _section = section.Key;
            _il.Emit(OpCodes.Ldloc, count);
            EmitSection([.. section], isLast: section == sections[^1]);
        }

        _il.Advance(left, -Chunk);
        _il.Emit(OpCodes.Ldloc, left);
        _il.Emit(OpCodes.Ldc_I4_0);
        _il.Emit(OpCodes.Bgt, top);
    }

    /// <summary>A loop over as many points as the stack says. Only the last section moves the ports on.</summary>
    private void EmitSection(int[] results, bool isLast)
    {
        ILookup<int, LaneOutput> sinks = _program.Outputs.ToLookup(output => output.Result);
        var totals = results.SelectMany(result => sinks[result]).Where(output => output.Kind != PortKind.Store)
            .ToDictionary(output => output, _ => _il.DeclareLocal(_vector.Type));
        int[] moving = [.. Enumerable.Range(0, _ports.Length)
            .Where(port => _program.Ports[port].Kind is PortKind.PerPoint or PortKind.Store)];
        LocalBuilder[] starts = [.. _ports];
        foreach (int port in isLast ? [] : moving)
        {
            _ports[port] = CopyOf(starts[port]);
        }

        _place = CopyOf(_room);
        foreach ((LaneOutput output, LocalBuilder total) in totals)
        {
            PushAddress(output.Port, output.Index);
            _il.Emit(OpCodes.Ldobj, _vector.Type);
            _il.Emit(OpCodes.Stloc, total);
        }

        _il.Repeat(() =>
        {
            foreach (int result in results)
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

            Array.ForEach(moving, port => _il.Advance(_ports[port], _program.Ports[port].Width * _vector.Bytes));
            _il.Advance(_place, _pointBytes);
        });

        foreach ((LaneOutput output, LocalBuilder total) in totals)
        {
            PushAddress(output.Port, output.Index);
            _il.Emit(OpCodes.Ldloc, total);
            _il.Emit(OpCodes.Stobj, _vector.Type);
        }

        starts.CopyTo(_ports, 0);
    }

    private LocalBuilder CopyOf(LocalBuilder address)
    {
        LocalBuilder copy = _il.DeclareLocal(typeof(nint));
        _il.Emit(OpCodes.Ldloc, address);
        _il.Emit(OpCodes.Stloc, copy);
        return copy;
    }

    private void Compute(int result)
    {
        LaneInstruction step = _program.Instructions[result];
        if (step.Code is LaneCode.Constant or LaneCode.Load)
        {
            return;
        }

        if (step.Code == LaneCode.Select && _vector.Blend is { } blend)
        {
            Array.ForEach([step.C, step.B, step.A], operand => Push(operand));
            Call(blend);
        }
        else if (step.Code > LaneCode.MultiplyAdd && _vector.Fused(step.Code) is { } fused)
        {
            Array.ForEach(step.Operands, operand => Push(operand));
            Call(fused);
        }
        else if (step.Code >= LaneCode.MultiplyAdd)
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
        if (_crossing.TryGetValue(result, out int index))
        {
            _il.PushAddress(_place, index * _vector.Bytes);
            _il.Emit(OpCodes.Ldloc, _locals[result]!);
            _il.Emit(OpCodes.Stobj, _vector.Type);
        }
    }

    /// <summary>Constants and inputs are read at each use: as memory operands they need no register.</summary>
    private void Push(int result, bool negated = false)
    {
        LaneInstruction step = _program.Instructions[result];
        if (step.Code == LaneCode.Constant)
        {
            _vector.Push(_il, BitConverter.Int64BitsToDouble(step.Bits));
        }
        else if (step.Code == LaneCode.Load)
        {
            PushAddress(step.A, step.B);
            _il.Emit(OpCodes.Ldobj, _vector.Type);
        }
        else if (_sections[result] < _section && _crossing.TryGetValue(result, out int index))
        {
            _il.PushAddress(_place, index * _vector.Bytes);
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

    private void PushAddress(int port, int index) => _il.PushAddress(_ports[port], index * _vector.Bytes);

    private void Call(MethodInfo method) => _il.Emit(OpCodes.Call, method);
}
