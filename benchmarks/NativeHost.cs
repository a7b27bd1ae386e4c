using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Ecav.Hosts;

namespace Ecav.Benchmarks;

/// <summary>The plugin through its C interface, in the library that was compiled ahead of time.</summary>
internal sealed unsafe class NativeHost : IDisposable
{
    private static readonly Lazy<string> Installed = new(Build);
    private static readonly Lazy<nint> Library = new(Load);
    private readonly List<GCHandle> _pinned = [];
    private readonly nint _plugin;

    private NativeHost(HostDiscretisation description)
    {
        nint host, plugin;
        var create = (delegate* unmanaged<int, double, nint*, int>)Export("host_create_euler");
        Check(create(description.Equation.Dimension, ((Euler)description.Equation).Gamma, &host));
        HostElement e = description.Cells[0].Element;
        var element = new Element(e.Functions, e.FunctionStride, e.VariableStride, Pin(e.Weights), Pin(e.Values),
            Pin(e.Derivatives), Pin(e.FaceNormals), Pin(e.FaceWeights), Pin(e.FaceValues));
        Check(((delegate* unmanaged<nint, void*, int>)Export("host_add_element"))(host, &element));
        foreach (HostCell c in description.Cells)
        {
            Run neighbours = Pin([.. c.Neighbours.SelectMany(n => new[] { (int)n.Kind, n.Index, n.Face })]);
            var cell = new Cell(
                0, c.Offset, Pin(c.Metrics), Pin(c.FacePoints), default,
                    neighbours with { Length = c.Neighbours.Length });
            Check(((delegate* unmanaged<nint, void*, int>)Export("host_add_cell"))(host, &cell));
        }

        Check(((delegate* unmanaged<nint, void*, nint*, int>)Export("create"))(host, null, &plugin));
        Check(((delegate* unmanaged<nint, int>)Export("host_destroy"))(host));
        _plugin = plugin;
    }

    public static IWork Of(Discretisation ours)
    {
        var host = new NativeHost(Hosts.Describe(ours));
        Run state = host.Pin(Hosts.State(ours)), rate = host.Pin(new double[ours.Length]);
        nint project = Export("project"), add = Export("add_viscous_rate");
        return new Work(ours.NodeCount, () =>
        {
            Check(((delegate* unmanaged<nint, nint, nint, int>)project)(host._plugin, state.Data, state.Length));
            Check(((delegate* unmanaged<nint, nint, nint, int>)add)(host._plugin, rate.Data, rate.Length));
        }, host);
    }

    public void Dispose()
    {
        Check(((delegate* unmanaged<nint, int>)Export("destroy"))(_plugin));
        _pinned.ForEach(handle => handle.Free());
    }

    /// <summary>Builds the library at our SIMD width, and gives the folder that it is installed in.</summary>
    public static string Install() => Installed.Value;

    private static string Build()
    {
        int lanes = Kernels.Kernel.WidestLanes;
        string folder = Tools.InCheckout($"artifacts/native-{64 * lanes}");
        string target = lanes < 8 && Avx2.IsSupported ? "x86-64-v3" : "native";
        Tools.Run("cmake", "-S", Tools.InCheckout("Ecav.Native"), "-B", folder, $"-DECAV_INSTRUCTION_SET={target}");
        Tools.Run("cmake", "--build", folder);
        Tools.Run("cmake", "--install", folder, "--prefix", $"{folder}/install");
        return $"{folder}/install";
    }

    private static nint Load()
    {
        nint library = NativeLibrary.Load($"{Install()}/../publish/Ecav.Native.so");
        var countLanes = (delegate* unmanaged<int>)NativeLibrary.GetExport(library, "ecav_lanes");
        return countLanes() == Kernels.Kernel.WidestLanes
            ? library
            : throw new UnavailableException("libecav.so has another SIMD width");
    }

    private static nint Export(string name) => NativeLibrary.GetExport(Library.Value, $"ecav_{name}");

    private static void Check(int status)
    {
        if (status != 0)
        {
            throw new InvalidOperationException(
                Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)Export("last_error"))()));
        }
    }

    private Run Pin<T>(T[] values)
    {
        _pinned.Add(GCHandle.Alloc(values, GCHandleType.Pinned));
        return new(_pinned[^1].AddrOfPinnedObject(), values.Length);
    }

    // The structs of ecav.h.
    private readonly record struct Run(nint Data, nint Length);

    private readonly record struct Element(
        int Functions, int FunctionStride, int VariableStride, Run Weights, Run Values, Run Derivatives,
        Run FaceNormals, Run FaceWeights, Run FaceValues);

    private readonly record struct Cell(
        int Element, int Offset, Run Metrics, Run FacePoints, Run Normals, Run Neighbours);
}
