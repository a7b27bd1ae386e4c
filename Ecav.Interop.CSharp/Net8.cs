#if !NET10_0_OR_GREATER
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using Ecav.Simd;

namespace Ecav;

/// <summary>What this library uses of .NET 10, for .NET 8. The build for .NET 10 holds nothing of this file.</summary>
internal static unsafe class Net8
{
    extension(Vector128)
    {
        [MethodImpl(Jit.Inline)]
        public static Vector128<double> MultiplyAddEstimate(
            Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
            Fma.IsSupported ? Fma.MultiplyAdd(a, b, c)
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.FusedMultiplyAdd(c, a, b)
            : a * b + c;

        [MethodImpl(Jit.Inline)]
        public static Vector128<double> MaxNative(Vector128<double> a, Vector128<double> b) => Vector128.Max(a, b);
    }

    extension(Vector256)
    {
        [MethodImpl(Jit.Inline)]
        public static Vector256<double> MultiplyAddEstimate(
            Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
            Fma.IsSupported ? Fma.MultiplyAdd(a, b, c) : a * b + c;

        [MethodImpl(Jit.Inline)]
        public static Vector256<double> MaxNative(Vector256<double> a, Vector256<double> b) => Vector256.Max(a, b);
    }

    extension(Vector512)
    {
        [MethodImpl(Jit.Inline)]
        public static Vector512<double> MultiplyAddEstimate(
            Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
            Avx512F.IsSupported ? Avx512F.FusedMultiplyAdd(a, b, c) : a * b + c;

        [MethodImpl(Jit.Inline)]
        public static Vector512<double> MaxNative(Vector512<double> a, Vector512<double> b) => Vector512.Max(a, b);
    }

    public static IEnumerable<(int Index, T Item)> Index<T>(this IEnumerable<T> items) =>
        items.Select((item, index) => (index, item));

    public static IEnumerable<KeyValuePair<TKey, int>> CountBy<T, TKey>(this IEnumerable<T> items, Func<T, TKey> key) =>
        items.GroupBy(key, (shared, group) => KeyValuePair.Create(shared, group.Count()));

    public static void ReadExactly(this BinaryReader reader, Span<byte> into) => reader.BaseStream.ReadExactly(into);

    /// <summary>What emitted loops call in place of a function of <see cref="Vector128"/> and its like.</summary>
    public static MethodInfo VectorFunction(string name, Type vector) => name == "MultiplyAddEstimate"
        ? typeof(Net8).GetMethod(name, [vector, vector, vector])!
        : typeof(Net8).GetMethod(name)!.MakeGenericMethod(vector);

    public static T Sin<T>(T a) where T : unmanaged => EachLane(a, &Math.Sin);

    public static T Cos<T>(T a) where T : unmanaged => EachLane(a, &Math.Cos);

    private static T EachLane<T>(T a, delegate*<double, double> function) where T : unmanaged
    {
        foreach (ref double lane in new Span<double>(&a, sizeof(T) / sizeof(double)))
        {
            lane = function(lane);
        }

        return a;
    }
}

/// <summary>A dictionary keeps the order of insertion as long as nothing is removed.</summary>
internal sealed class OrderedDictionary<TKey, TValue> : Dictionary<TKey, TValue> where TKey : notnull;

internal struct WeakGCHandle<T>(T target) : IDisposable where T : class
{
    private GCHandle _handle = GCHandle.Alloc(target, GCHandleType.Weak);

    public static WeakGCHandle<T> FromIntPtr(nint value) => new() { _handle = GCHandle.FromIntPtr(value) };

    public static nint ToIntPtr(WeakGCHandle<T> value) => GCHandle.ToIntPtr(value._handle);

    public readonly bool TryGetTarget([NotNullWhen(true)] out T? found) => (found = (T?)_handle.Target) is not null;

    public void Dispose()
    {
        if (_handle.IsAllocated)
        {
            _handle.Free();
        }
    }
}
#endif
