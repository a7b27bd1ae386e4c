using System.Globalization;

namespace Ecav.IO;

/// <summary>How much memory this process may use.</summary>
internal static class MachineMemory
{
    /// <summary>The bytes that <c>ulimit -v</c> allows, if Linux has set a limit.</summary>
    public static long? AddressLimit { get; } = Read("/proc/self/limits", "Max address space");

    /// <summary>The bytes of that limit that are not yet reserved.</summary>
    public static long? AddressesLeft =>
        AddressLimit is null ? null : AddressLimit - 1024 * Read("/proc/self/status", "VmSize:");

    /// <summary>The runtime knows a container's limit. Of limited addresses it gives its heap half.</summary>
    public static double Available => Math.Min(Installed, AddressLimit / 2 ?? long.MaxValue);

    /// <summary>What <see cref="Available"/> is the size of, for a message.</summary>
    public static string Owner => Available < Installed ? "the heap under ulimit -v" : "this machine";

    private static long Installed => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    private static long? Read(string path, string label)
    {
        string[] lines = File.Exists(path) ? File.ReadAllLines(path) : [];
        string? line = Array.Find(lines, line => line.StartsWith(label, StringComparison.Ordinal));
        string? first = line?[label.Length..].TrimStart().Split(' ')[0];
        return long.TryParse(first, CultureInfo.InvariantCulture, out long number) ? number : null;
    }
}
