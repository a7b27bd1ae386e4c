using System.Diagnostics;

namespace Ecav.Benchmarks;

/// <summary>deal.II's step-67 in a process of its own, built on first use, at our SIMD width or scalar.</summary>
internal sealed class Peer : IWork
{
    private readonly Process _process, _own = Process.GetCurrentProcess();
    private readonly nint _cores;
    private readonly int _repetitions;

    public Peer(string variant, Shape shape, int cells, string work = "rate", bool scalar = false)
    {
        int lanes = scalar ? 0 : Kernels.Kernel.WidestLanes;
        string folder = Tools.InCheckout($"artifacts/peer-{64 * lanes}");
        string library = NativeHost.Install();
        if (!File.Exists($"{folder}/peer"))
        {
            Console.Error.WriteLine("Building step-67 from libdeal.ii-dev and libdeal.ii-doc takes a few minutes.");
            Tools.Run("cmake", "-S", Tools.InCheckout("benchmarks/peer"), "-B", folder, $"-DBITS={64 * lanes}",
                $"-DCMAKE_PREFIX_PATH={library}");
        }

        Tools.Run("cmake", "--build", folder, "--parallel", "2");
        int dimension = Shapes.dimension(shape);
        _process = Tools.Start($"{folder}/peer", variant, $"{dimension}", $"{cells}", work);
        _repetitions = Work.Repetitions((int)Math.Pow(4 * cells, dimension));

        // Two cores of a shared machine can differ in speed by half, so both sides take the same one.
        if (OperatingSystem.IsLinux())
        {
            _cores = _own.ProcessorAffinity;
            _own.ProcessorAffinity = _process.ProcessorAffinity = _cores & -_cores;
        }
    }

    public double Time()
    {
        _process.StandardInput.WriteLine(_repetitions);
        return double.Parse(
            _process.StandardOutput.ReadLine()
            ?? throw new UnavailableException($"step-67 stopped:\n{_process.StandardError.ReadToEnd()}"), null);
    }

    public void Dispose()
    {
        _process.StandardInput.Close();
        _process.WaitForExit();
        _process.Dispose();
        if (OperatingSystem.IsLinux())
        {
            _own.ProcessorAffinity = _cores;
        }

        _own.Dispose();
    }
}
