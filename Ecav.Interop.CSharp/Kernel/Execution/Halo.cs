using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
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
    private const int PointsAhead = 24;

    /// <summary>By phase and field: where each point lies in its store and in a message, in memory's order.</summary>
    private readonly (long InStore, int InMessage)[][][] _own, _ghosts;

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
        (long, int)[][][] Routes(Func<int, int> side)
        {
            (int Index, PointPlace At)[] placed =
                [.. points.Select(point => (domain.Across[point] - domain.FacePointCount, place(side(point))))];
            (long, int)[] Route(SharedField field, int part, int parts) => [.. placed
                .Select(point => (Locate(field, point.At), (point.Index * parts + part) * _variables)).Order()];
            return [.. _fields.Select(all => all.Select((field, part) => Route(field, part, all.Length)).ToArray())];
        }

        (_own, _ghosts) = (Routes(point => point), Routes(point => domain.Across[point]));
    }

    public int LongestMessage => Enum.GetValues<Phase>().Max(Length);

    public int NumbersPerFace(Phase done) => _stride * _variables * _fields[(int)done].Length;

    /// <summary>The numbers in the message that follows a phase.</summary>
    public int Length(Phase done) => _faces * NumbersPerFace(done);

    public void Pack(Phase done, StateVector vector, Span<double> message) => Copy(done, vector, message, packs: true);

    public void Unpack(Phase done, StateVector vector, Span<double> message) =>
        Copy(done, vector, message, packs: false);

    private static long Start(FaceSource element, Store store) => element.Starts[(int)store];

    private long Locate(SharedField field, PointPlace point) => Start(point.Element, field.Place.Store)
        + field.Place.Offset * _lanes + (field.AtNodes ? point.Node : point.Point);

    [MethodImpl(Jit.Hot)]
    private void Copy(Phase done, StateVector vector, Span<double> message, bool packs)
    {
        (SharedField[] fields, int lanes, int variables) = (_fields[(int)done], _lanes, _variables);
        for (int part = 0; part < fields.Length; part++)
        {
            Store store = fields[part].Place.Store;
            double* origin = store == Store.Traces ? _traces : store == Store.Terms ? _terms : vector.Data;
            (long InStore, int InMessage)[] route = (packs ? _own : _ghosts)[(int)done][part];
            for (int i = 0; i < route.Length; i++)
            {
                // The faces lie far apart, and have left the cache.
                double* later = origin + route[Math.Min(i + PointsAhead, route.Length - 1)].InStore;
                for (int k = 0; Sse.IsSupported && k < variables; k += 2) Sse.Prefetch0(later + k * lanes);

                double* values = origin + route[i].InStore;
                foreach (ref double number in message.Slice(route[i].InMessage, variables))
                {
                    (packs ? ref number : ref *values) = packs ? *values : number;
                    values += lanes;
                }
            }
        }
    }
}
