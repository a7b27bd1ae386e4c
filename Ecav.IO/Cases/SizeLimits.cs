using Ecav.Cluster;
using static System.FormattableString;

namespace Ecav.IO.Cases;

/// <summary>Refuses a problem that cannot fit, from its counts alone.</summary>
internal static class SizeLimits
{
    public const int MaxElements = 100_000_000;

    /// <summary>Keeps every array of a run, gradients included, within reach of a 32-bit index.</summary>
    public const int MaxUnknowns = 500_000_000;

    private const int MaxFileBytes = 2_000_000_000;
    private const double Gigabyte = 1e9;

    // Fitted to the peak resident memory of runs, and then raised by about a quarter.
    private const double BytesPerUnknown = 50;
    private const double BytesPerUnknownOfTsit5 = 110;
    private const double BytesPerFaceValue = 12;
    private const double BytesPerElement = 800;
    private const double BytesPerNode = 100;

    /// <summary>The runtime and the pictures, in one, two and three dimensions.</summary>
    private static readonly double[] FixedBytes = [140e6, 220e6, 330e6];

    public static double AvailableBytes => MachineMemory.Available;

    /// <summary>Unpacking holds the contents twice, and reading them takes as much again.</summary>
    public static long MaxUnpackedBytes => (long)Math.Min(MaxFileBytes, AvailableBytes / 4);

    /// <summary>More would fit no scheme. A reader stops there, as not every file tells its size beforehand.</summary>
    public static long MostElementsOfAFile => (long)(AvailableBytes / BytesPerElement);

    /// <summary>The same for the nodes that a reader adds to curved cells.</summary>
    public static long MostNodesOfAFile => (long)Math.Min(MaxUnknowns, AvailableBytes / BytesPerNode);

    public static string TooManyElements =>
        Invariant($"the mesh has over {MostElementsOfAFile:N0} elements, which need more memory than the ")
        + Invariant($"{AvailableBytes / Gigabyte:F1} GB that {MachineMemory.Owner} has. Use fewer cells.");

    /// <summary>Gives the memory that a run needs on each rank, in bytes.</summary>
    public static double Check(
        Setting cause, IReadOnlyList<CellCount> cells, Scheme scheme, TimeMethod method, int variables, Ranks ranks)
    {
        string each = ranks.Size > 1 ? " for each rank" : "", remedy = ranks.Size > 1 ? "more machines, " : "";
        cells = [.. cells.Select(all => new CellCount(all.Shape, all.All / ranks.Size, all.Curved / ranks.Size))];
        double elements = cells.Sum(count => count.All);
        double unknowns = cells.Sum(count => count.All * ElementOf(count, scheme).NodeCount * variables);
        if (elements > MaxElements || unknowns > MaxUnknowns)
        {
            throw cause.Error(
                Invariant($"{elements:N0} elements with {unknowns:N0} unknowns{each} are past the limit of ")
                + Invariant($"{MaxElements:N0} elements and {MaxUnknowns:N0} unknowns. Use fewer cells")
                + (ranks.Size > 1 ? " or more ranks" : ""));
        }

        double needed = cells.Sum(count => Bytes(count, scheme, method, variables)) / Gigabyte;
        double available = AvailableBytes / Gigabyte / ranks.OnMachine;
        double fixedBytes = FixedBytes[Shapes.dimension(cells[0].Shape) - 1];

        // The fixed part is generous, and must not keep a small case out of a small container.
        double withRuntime = needed + Math.Min(fixedBytes / Gigabyte, available / 5);
        if (withRuntime > available)
        {
            throw cause.Error(
                Invariant($"{elements:N0} elements of degree {scheme.Degree} need about {withRuntime:F1} GB of ")
                + Invariant($"memory, but {MachineMemory.Owner} has {available:F1} GB{each}. ")
                + $"Use {remedy}fewer cells or a lower degree");
        }

        return needed * Gigabyte + fixedBytes;
    }

    /// <summary>Refuses a mesh file that no scheme could run on, before it is read.</summary>
    public static void CheckFile(Setting cause, string path)
    {
        long bytes = new FileInfo(path).Length;
        if (bytes > MaxFileBytes)
        {
            throw cause.Error(
                Invariant($"'{path}' has {bytes / Gigabyte:F1} GB, past the limit of {MaxFileBytes / Gigabyte} GB ")
                + "for a mesh file. Use fewer cells, or save it without data sections");
        }

        double needed = Math.Max(bytes, MshSurvey.ElementCount(path) * BytesPerElement);
        if (needed > AvailableBytes)
        {
            throw cause.Error(
                Invariant($"the mesh in '{path}' needs about {needed / Gigabyte:F1} GB of memory or more, ")
                + Invariant($"but {MachineMemory.Owner} has {AvailableBytes / Gigabyte:F1} GB. Use fewer cells"));
        }
    }

    private static double Bytes(CellCount count, Scheme scheme, TimeMethod method, int variables)
    {
        var element = ElementOf(count, scheme);
        int dimension = element.Dimension, facePoints = element.FacePointCount;
        double perUnknown = method == TimeMethod.Tsit5 ? BytesPerUnknownOfTsit5 : BytesPerUnknown;
        double perVariable = element.NodeCount * perUnknown + facePoints * BytesPerFaceValue;

        // The discretisation and the kernel each keep a curved element's metrics; the kernel also its inverse mass.
        double metrics = element.PointCount * (dimension * dimension + 1) + facePoints * (dimension + 1);
        double mass = element.PointCount + element.NodeCount * (element.IsCollocated ? 1 : element.NodeCount);
        return count.All * (BytesPerElement + variables * perVariable)
            + count.Curved * (2 * metrics + mass) * sizeof(double);
    }

    private static ElementOperators ElementOf(CellCount count, Scheme scheme) =>
        ReferenceElement.Of(count.Shape, scheme.Formulation, scheme.Degree).Operators;

    /// <summary>Counts are doubles because a product of cell counts can pass any integer type.</summary>
    internal readonly record struct CellCount(Shape Shape, double All, double Curved);
}
