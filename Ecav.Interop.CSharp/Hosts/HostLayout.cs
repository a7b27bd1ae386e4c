using Ecav.Kernels;
using Ecav.Simd;

namespace Ecav.Hosts;

/// <summary>The host's arrays in the present call, and where each batch's cells start in them.</summary>
internal sealed unsafe class HostArrays
{
    public double* Coefficients, FaceStates;
    public int* Starts, FaceStarts;
}

/// <summary>The way between a host's coefficients and the kernel's unknowns, for one kind of cell.</summary>
internal sealed unsafe class HostLayout<T> where T : unmanaged, ILanes<T>
{
    private readonly HostArrays _arrays;
    private readonly Transposer<T> _coefficients;
    private readonly LinearMap<T>? _toKernel, _momentsToKernel;

    public HostLayout(ElementKind<T> kind, HostBasis basis, HostArrays arrays)
    {
        (Kind, _arrays, _coefficients) = (kind, arrays, new(basis.Element.Places(kind.Variables)));
        if (basis.Change is var (toKernel, toHost))
        {
            var make = new MapMaker<T>(kind.Arena, kind.Operators, kind.Variables);
            (_toKernel, AddToHost) = (make.FromNodes(toKernel), make.FromNodes(toHost, adds: true));
            AddMomentsToHost = make.FromNodes(toKernel.Transpose(), adds: true);
            _momentsToKernel = kind.Problem.AwaitsVolumeMoments ? make.FromNodes(toHost.Transpose()) : null;
        }
    }

    public ElementKind<T> Kind { get; }

    /// <summary>Null where the two bases are the same, as is the other.</summary>
    public LinearMap<T>? AddToHost { get; }

    public LinearMap<T>? AddMomentsToHost { get; }

    public Step[] ReadUnknowns() => ReadInto(Fields.unknowns, _toKernel);

    public Step[] ReadVolumeMoments() => ReadInto(Fields.volumeMoments, _momentsToKernel);

    public void Prefetch(in Batch<T> batch, Prefetcher* ahead) =>
        _coefficients.Prefetch(ahead, _arrays.Coefficients, batch.Lanes(_arrays.Starts));

    public void Read(in Batch<T> batch, T* vectors) =>
        _coefficients.Read(_arrays.Coefficients, batch.Lanes(_arrays.Starts), vectors);

    public void Write(in Batch<T> batch, T* vectors) =>
        _coefficients.Write(vectors, _arrays.Coefficients, batch.Lanes(_arrays.Starts));

    private Step[] ReadInto(Field field, LinearMap<T>? change) => change is null
        ? [new ReadHost<T>(this, field)]
        : [new ReadHost<T>(this, Fields.coefficients), new Apply<T>(change, Fields.coefficients, field)];
}
