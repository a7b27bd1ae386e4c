using System.Reflection.Emit;

namespace Ecav.Simd;

/// <summary>The pieces of IL that the emitters share.</summary>
internal static class Emitting
{
    /// <summary>Runs a body as often as the number on the stack says, which is at least 1.</summary>
    public static void Repeat(this ILGenerator il, Action body)
    {
        LocalBuilder left = il.DeclareLocal(typeof(int));
        Label top = il.DefineLabel();
        il.Emit(OpCodes.Stloc, left);
        il.MarkLabel(top);
        body();
        il.Advance(left, -1);
        il.Emit(OpCodes.Ldloc, left);
        il.Emit(OpCodes.Brtrue, top);
    }

    public static void PushAddress(this ILGenerator il, LocalBuilder start, int bytes)
    {
        il.Emit(OpCodes.Ldloc, start);
        il.Emit(OpCodes.Ldc_I4, bytes);
        il.Emit(OpCodes.Add);
    }

    public static void Advance(this ILGenerator il, LocalBuilder local, int by)
    {
        il.PushAddress(local, by);
        il.Emit(OpCodes.Stloc, local);
    }

    public static void Push(this VectorMethods vector, ILGenerator il, double constant)
    {
        il.Emit(OpCodes.Ldc_R8, constant);
        il.Emit(OpCodes.Call, vector.Broadcast);
    }
}
