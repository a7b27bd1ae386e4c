using System.Runtime.InteropServices;
using Ecav.IO;

namespace Ecav.Cli;

/// <summary>Makes do with <c>ulimit -v</c>, of which the runtime reserves most before the program starts.</summary>
internal static class AddressSpace
{
    private const int ArenaMax = -8;

    /// <summary>For the libraries, the threads' stacks and a picture.</summary>
    private const long LeastBytes = 150_000_000;

    /// <summary>Below this limit the runtime may abort, with no chance for us to say why.</summary>
    private const long LeastLimit = 1_600_000_000;

    private delegate int MallocOption(int option, int value);

    /// <summary>For a message, or null without a limit.</summary>
    public static string? Advice => MachineMemory.AddressLimit is { } limit
        ? FormattableString.Invariant($"The address space is limited to {limit / 1024} kB: raise ulimit -v.")
        : null;

    public static bool IsHopeless => MachineMemory.AddressLimit < LeastLimit;

    public static bool IsNearlyFull => MachineMemory.AddressesLeft < LeastBytes;

    /// <summary>The GNU C library would reserve another 64 MB for each thread that starts.</summary>
    public static void Economise()
    {
        if (MachineMemory.AddressLimit is not null
            && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "mallopt", out nint mallopt))
        {
            Marshal.GetDelegateForFunctionPointer<MallocOption>(mallopt)(ArenaMax, 1);
        }
    }
}
