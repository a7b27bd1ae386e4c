using System.Runtime.InteropServices;

namespace Ecav.Native;

/// <summary>A pointer from C, which is checked when it is followed.</summary>
internal readonly unsafe struct Pointer<T>(T* address) where T : unmanaged
{
    public bool IsNull => address is null;

    public ref T Target(string name) =>
        ref *(address is null ? throw new ArgumentException($"{name} is a null pointer.") : address);
}

/// <summary>A pointer with a length: ecav_doubles and its kin.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct Slice<T>(T* data, nuint length) where T : unmanaged
{
    private readonly T* _data = data;
    private readonly nuint _length = length;

    /// <summary>A view for C of an array that is pinned for as long as it lives.</summary>
    public static Slice<T> OfPinned(ReadOnlySpan<T> values)
    {
        fixed (T* first = values)
        {
            return new(first, (nuint)values.Length);
        }
    }

    public Span<T> Checked(string name, int least = 0) =>
        _data is null && _length > 0 ? throw new ArgumentException($"{name} is a null pointer.")
        : _length > (nuint)Array.MaxLength ? throw new ArgumentException($"{name} is too long: {_length} entries.")
        : (int)_length < least ? throw new ArgumentException($"{name} has {_length} entries and needs {least}.")
        : new(_data, (int)_length);
}

/// <summary>ecav_parameter.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ParameterArgument(nint Name, double Value);

/// <summary>ecav_element.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ElementArgument(
    int Functions, int FunctionStride, int VariableStride, Slice<double> Weights, Slice<double> Values,
    Slice<double> Derivatives, Slice<double> FaceNormals, Slice<double> FaceWeights, Slice<double> FaceValues)
{
    public HostElement ToElement() => new()
    {
        Functions = Functions,
        FunctionStride = FunctionStride,
        VariableStride = VariableStride,
        Weights = [.. Weights.Checked("weights")],
        Values = [.. Values.Checked("values")],
        Derivatives = [.. Derivatives.Checked("derivatives")],
        FaceNormals = [.. FaceNormals.Checked("face_normals")],
        FaceWeights = [.. FaceWeights.Checked("face_weights")],
        FaceValues = [.. FaceValues.Checked("face_values")],
    };
}

/// <summary>ecav_rule.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct RuleArgument(Slice<double> Weights, Slice<double> Values, Slice<double> Derivatives)
{
    public HostRule ToRule() => new()
    {
        Weights = [.. Weights.Checked("weights")],
        Values = [.. Values.Checked("values")],
        Derivatives = [.. Derivatives.Checked("derivatives")],
    };
}

/// <summary>ecav_neighbour.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct NeighbourArgument(int Kind, int Index, int Face)
{
    public Neighbour ToNeighbour() => Kind switch
    {
        0 => Neighbour.Boundary,
        1 => Neighbour.Cell(Index, Face),
        2 => Neighbour.Halo(Index),
        _ => throw new ArgumentException($"A neighbour's kind is ECAV_BOUNDARY, ECAV_CELL or ECAV_HALO, not {Kind}."),
    };
}

/// <summary>ecav_cell.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct CellArgument(
    int Element, int Offset, Slice<double> Metrics, Slice<double> FacePoints, Slice<double> WeightedNormals,
    Slice<NeighbourArgument> Neighbours);

/// <summary>ecav_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct OptionsArgument(nuint Size, int Threads, int Choices, Slice<double> LdgDirection)
{
    /// <summary>A bit beside the gradient, since a new field would trip programs that list all of them.</summary>
    private const int SenseShocks = 256;

    private Gradient Gradient => (Gradient)(Choices & ~SenseShocks);

    /// <summary>By reference, so that nothing is read beyond a struct that is too short.</summary>
    public static unsafe PluginOptions ToOptions(in OptionsArgument given) =>
        given.Size != (nuint)sizeof(OptionsArgument)
            ? throw new ArgumentException($"options.size is {given.Size}. Start from ECAV_DEFAULT_OPTIONS.")
        : given.Threads < 0 ? throw new ArgumentException($"options.threads is negative: {given.Threads}.")
        : !Enum.IsDefined(given.Gradient) ? throw new ArgumentException("options.gradient is ECAV_LDG or ECAV_BR1.")
        : new PluginOptions
        {
            Threads = given.Threads,
            Gradient = given.Gradient,
            SensesShocks = (given.Choices & SenseShocks) != 0,
            LdgDirection = given.LdgDirection.Checked("ldg_direction") is [_, ..] direction ? [.. direction] : null,
        };
}

/// <summary>ecav_entropy.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct EntropyArgument(double Rate, double Scale);

/// <summary>ecav_entropy_parts.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct PartsArgument(double Rate, double Scale, double Volume, double Faces, double Boundary);
