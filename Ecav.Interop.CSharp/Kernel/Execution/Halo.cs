using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>Carries the halo's messages between processes. Only the thread that runs the kernel calls it.</summary>
internal unsafe interface IExchange
{
    /// <summary>Starts to send and receive. Both buffers hold one halo face after another.</summary>
    void Start(double* outgoing, double* incoming, int numbersPerFace);

    /// <summary>Moves the messages on, if any are under way. MPI does that only inside its calls.</summary>
    void Poll();

    void Wait();
}

/// <summary>
/// The face data that goes to and comes from other processes between two rounds. Each point has, in turn, the fields of
/// the last phase that neighbours read.
/// </summary>
internal sealed unsafe class Halo
{
    /// <summary>Each point's number in a message and its place, in the order of memory.</summary>
    private readonly (int Index, PointPlace Place)[] _own, _ghosts;

    /// <summary>By phase.</summary>
    private readonly SharedField[][] _fields;

    private readonly double* _traces, _terms;
    private readonly int _lanes, _variables, _stride, _faces;

    public Halo(
        Problem problem, Placement placement, int lanes, double* traces, double* terms, Func<int, PointPlace> place)
    {
        Domain domain = problem.Domain;
        (_lanes, _variables, _stride, _faces) = (lanes, problem.Variables, domain.HaloStride, domain.HaloFaces);
        _fields = [.. Enum.GetValues<Phase>().Select(phase => placement.SharedAfter(phase).ToArray())];
        _traces = traces;
        _terms = terms;

        // A point of no weight looks where its face's first does, and sends nothing.
        int[] points = [.. Enumerable.Range(0, _faces == 0 ? 0 : domain.FacePointCount)
            .Where(point => domain.Across[point] >= domain.FacePointCount).DistinctBy(point => domain.Across[point])];
        (int, PointPlace)[] Placed(Func<int, int> side) => [.. points
            .Select(point => (domain.Across[point] - domain.FacePointCount, Place: place(side(point))))
            .OrderBy(point => Start(point.Place.Element, Store.Vector) + point.Place.Node)];
        (_own, _ghosts) = (Placed(point => point), Placed(point => domain.Across[point]));
    }

    public int LongestMessage => Enum.GetValues<Phase>().Max(Length);

    public int NumbersPerFace(Phase done) => _stride * _variables * _fields[(int)done].Length;

    /// <summary>The numbers in the message that follows a phase.</summary>
    public int Length(Phase done) => _faces * NumbersPerFace(done);

    public void Pack(Phase done, StateVector vector, Span<double> message) => Copy(done, vector, message, packs: true);

    public void Unpack(Phase done, StateVector vector, Span<double> message) =>
        Copy(done, vector, message, packs: false);

    private static long Start(FaceSource element, Store store) => element.Starts[(int)store];

    [MethodImpl(Jit.Hot)]
    private void Copy(Phase done, StateVector vector, Span<double> message, bool packs)
    {
        SharedField[] fields = _fields[(int)done];
        foreach ((int index, PointPlace point) in packs ? _own : _ghosts)
        {
            for (int part = 0; part < fields.Length; part++)
            {
                ((Store store, int offset), bool atNodes) = fields[part];
                double* values = (store == Store.Traces ? _traces : store == Store.Terms ? _terms : vector.Data)
                    + Start(point.Element, store) + offset * _lanes + (atNodes ? point.Node : point.Point);
                foreach (ref double number in message.Slice((index * fields.Length + part) * _variables, _variables))
                {
                    (packs ? ref number : ref *values) = packs ? *values : number;
                    values += _lanes;
                }
            }
        }
    }
}
