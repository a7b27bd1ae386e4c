using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ecav.Simd;

/// <summary>The runtime's intrinsics for one vector width. All widths give them the same names.</summary>
internal sealed class VectorMethods(Type functions, Type doubles, Type integers, int bytes)
{
    private static readonly VectorMethods Two =
        new(typeof(Vector128), typeof(Vector128<double>), typeof(Vector128<long>), 16);
    private static readonly VectorMethods Four =
        new(typeof(Vector256), typeof(Vector256<double>), typeof(Vector256<long>), 32);
    private static readonly VectorMethods Eight =
        new(typeof(Vector512), typeof(Vector512<double>), typeof(Vector512<long>), 64);

    public Type Type => doubles;

    public int Bytes => bytes;

    public MethodInfo Broadcast => field ??= functions.GetMethod("Create", [typeof(double)])!;

    public MethodInfo MultiplyAdd => field ??= Function("MultiplyAddEstimate", [doubles, doubles, doubles]);

    public MethodInfo AsIntegers => field ??= Generic("AsInt64", typeof(double));

    public MethodInfo AsDoubles => field ??= Generic("AsDouble", typeof(long));

    public MethodInfo AddIntegers => field ??= integers.GetMethod("op_Addition")!;

    /// <summary>One instruction for a selection, where the general function would take three. Else null.</summary>
    public MethodInfo? Blend => bytes == 32 && Avx.IsSupported
        ? typeof(Avx).GetMethod(nameof(Avx.BlendVariable), [doubles, doubles, doubles])
        : null;

    /// <summary>The instruction for a multiply-add with a sign, if there is one.</summary>
    public MethodInfo? Fused(LaneCode code) => bytes < 64 && Fma.IsSupported
        ? typeof(Fma).GetMethod(
            code == LaneCode.MultiplySubtract ? nameof(Fma.MultiplySubtract) : nameof(Fma.MultiplyAddNegated),
            [doubles, doubles, doubles])
        : null;

    public static VectorMethods For(int lanes) => lanes switch { 2 => Two, 4 => Four, _ => Eight };

    public MethodInfo Of(LaneCode code) => code switch
    {
        LaneCode.Add => doubles.GetMethod("op_Addition")!,
        LaneCode.Subtract => doubles.GetMethod("op_Subtraction")!,
        LaneCode.Multiply => doubles.GetMethod("op_Multiply", [doubles, doubles])!,
        LaneCode.Divide => doubles.GetMethod("op_Division", [doubles, doubles])!,
        LaneCode.MultiplyAdd => MultiplyAdd,
        LaneCode.Negate => doubles.GetMethod("op_UnaryNegation")!,
        LaneCode.And => doubles.GetMethod("op_BitwiseAnd")!,
        LaneCode.Or => doubles.GetMethod("op_BitwiseOr")!,
        LaneCode.Not => doubles.GetMethod("op_OnesComplement")!,
        LaneCode.ExponentToInteger => doubles.GetMethod("op_UnsignedRightShift")!,
        LaneCode.IntegerToExponent => doubles.GetMethod("op_LeftShift")!,
        LaneCode.Sin or LaneCode.Cos or LaneCode.Floor => Function(code.ToString(), [doubles]),
        LaneCode.Call => typeof(EachLane).GetMethod(nameof(EachLane.Call))!.MakeGenericMethod(doubles),
        LaneCode.Sqrt => Generic("Sqrt", typeof(double)),
        LaneCode.Abs => Generic("Abs", typeof(double)),
        LaneCode.Min => Generic("Min" + Native, typeof(double)),
        LaneCode.Max => Generic("Max" + Native, typeof(double)),
        LaneCode.Less => Generic("LessThan", typeof(double)),
        LaneCode.LessOrEqual => Generic("LessThanOrEqual", typeof(double)),
        LaneCode.Equal => Generic("Equals", typeof(double)),
        LaneCode.Select => Generic("ConditionalSelect", typeof(double)),
        _ => throw new ArgumentOutOfRangeException(nameof(code)),
    };

#if NET10_0_OR_GREATER
    private const string Native = "Native";

    private MethodInfo Function(string name, Type[] operands) => functions.GetMethod(name, operands)!;
#else
    // Min and Max are the processor's own instructions here.
    private const string Native = "";

    private MethodInfo Function(string name, Type[] operands) =>
        functions.GetMethod(name, operands) ?? Net8.VectorFunction(name, doubles);
#endif

    private MethodInfo Generic(string name, Type element) =>
        functions.GetMethod(name, BindingFlags.Public | BindingFlags.Static)!.MakeGenericMethod(element);
}
