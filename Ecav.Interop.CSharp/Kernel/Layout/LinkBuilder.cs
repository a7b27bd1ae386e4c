using System.Runtime.InteropServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>
/// Where one face point has its data, in numbers: its element's start in each store, and from there its offset in a
/// field
/// of the nodes and in one of the face points.
/// </summary>
internal readonly record struct PointPlace(FaceSource Element, int Node, int Point);

/// <summary>
/// Finds, for each face of each batch, the data across it. The halo's faces fill batches of their own.
/// </summary>
internal sealed unsafe class LinkBuilder<T>(Problem problem, Batching batching, Schedule schedule, Placement placement)
    where T : unmanaged, ILanes<T>
{
    private readonly Domain _domain = problem.Domain;
    private readonly List<int> _tables = [];
    private readonly Dictionary<string, int> _knownTables = [];
    private readonly List<FaceSource> _sources = [];
    private readonly List<(nint Link, int First)> _links = [];

    public int HaloBatches => (_domain.HaloFaces + T.Count - 1) / T.Count;

    /// <summary>Where each batch starts in a state vector, in vectors, and then the whole length.</summary>
    public long[] Offsets => field ??= VectorOffsets();

    public PointPlace Place(int facePoint)
    {
        (int batch, int lane, int point, int state) = Locate(facePoint);
        int stride = problem.Variables * T.Count;
        return new(Source(batch, lane, 0), state * stride, point * stride);
    }

    /// <summary>A boundary face looks at itself, and the kernel then overwrites or ignores what it saw.</summary>
    public void Connect(FaceLink<T>* link, int patch, ReadOnlySpan<int> elements, int face)
    {
        Span<(int Batch, int Table)> distinct = stackalloc (int, int)[T.Count];
        Span<(int Source, int Lane)> picks = stackalloc (int, int)[T.Count];
        int count = 0, perFace = _domain.Patches[patch].Operators.PointsPerFace;
        for (int lane = 0; lane < T.Count; lane++)
        {
            int first = _domain.FirstPoint(patch, elements[lane]) + face * perFace;
            bool open = _domain.Across[first] < 0;
            (int batch, int otherLane, _, _) = Locate(open ? first : _domain.Across[first]);
            (int, int) source = (batch, Table(first, perFace, open));
            int known = distinct[..count].IndexOf(source);
            picks[lane] = (known < 0 ? count++ : known, otherLane);
            distinct[picks[lane].Source] = source;
            Share(link, lane, open, problem.Switches[_domain.FirstFace(patch, elements[lane]) + face]);
        }

        link->Turned = problem.Turnings.Length == 0 ? -1 : TurnedLanes(patch, elements, face);
        _links.Add(((nint)link, _sources.Count));
        link->IsAligned = count == 1;
        for (int lane = 0; lane < T.Count; lane++) link->IsAligned &= picks[lane].Lane == lane;
        link->Picked = link->IsAligned || count <= Picker<T>.MostSources ? count : 0;
        for (int i = 0; i < (link->Picked == 0 ? T.Count : count <= 2 ? 2 : 4); i++)
        {
            (int batch, int table) = distinct[link->Picked == 0 ? picks[i].Source : Math.Min(i, count - 1)];
            _sources.Add(Source(batch, link->Picked == 0 ? picks[i].Lane : 0, table));
        }

        for (int lane = 0; lane < T.Count; lane++)
        {
            ((long*)&link->Index)[lane] = Picker<T>.Index(picks[lane].Source % 2 == 1, picks[lane].Lane);
            link->FromLastPair |= Bit(picks[lane].Source >= 2, lane);
        }
    }

    /// <summary>Completes all links, and gives the tables of points that they refer to.</summary>
    public int* Finish(Arena arena)
    {
        FaceSource* sources = arena.Copy<FaceSource>(CollectionsMarshal.AsSpan(_sources));
        foreach ((nint link, int first) in _links)
        {
            ((FaceLink<T>*)link)->Sources = sources + first;
        }

        return arena.Copy<int>(CollectionsMarshal.AsSpan(_tables));
    }

    private static byte Bit(bool set, int lane) => (byte)(set ? 1 << lane : 0);

    private void Share(FaceLink<T>* link, int lane, bool open, sbyte beta)
    {
        bool imposed = open && problem.Equation.Diffuses;
        bool insulated = open && !imposed && problem.Scheme.ViscousBoundary == ViscousBoundary.Insulated;
        LaneLoops<T>.Lane(&link->JumpShare, lane) = imposed ? 1 : insulated ? 0 : (1 - beta) / 2.0;
        link->Open |= Bit(open, lane);
        link->Gives |= Bit(open ? !insulated : beta < 1, lane);
        link->Gets |= Bit(!open && beta > -1, lane);
    }

    private int TurnedLanes(int patch, ReadOnlySpan<int> elements, int face)
    {
        Span<int> lanes = stackalloc int[problem.Turnings.Length];
        lanes.Clear();
        for (int lane = 0; lane < T.Count; lane++)
        {
            int turn = _domain.Turns.Of(_domain.FirstFace(patch, elements[lane]) + face);
            if (turn >= 0) lanes[turn] |= 1 << lane;
        }

        return lanes.ContainsAnyExcept(0) ? Intern(lanes) : -1;
    }

    private long[] VectorOffsets()
    {
        long[] offsets = new long[batching.Batches.Length + HaloBatches + 1];
        for (int batch = 0; batch + 1 < offsets.Length; batch++)
        {
            int points = batch < batching.Batches.Length
                ? _domain.Patches[batching.Kinds[batching.Batches[batch].Kind].Patch].Operators.NodeCount
                : _domain.HaloStride;
            offsets[batch + 1] = offsets[batch] + points * problem.Variables;
        }

        return offsets;
    }

    /// <summary>A face point's batch and lane, its number within its element, and that of its state.</summary>
    private (int Batch, int Lane, int Point, int State) Locate(int facePoint)
    {
        if (facePoint >= _domain.FacePointCount)
        {
            (int face, int index) = Math.DivRem(facePoint - _domain.FacePointCount, _domain.HaloStride);
            return (batching.Batches.Length + face / T.Count, face % T.Count, index, index);
        }

        (int batch, int lane, int point) = batching.Locate(facePoint);
        ElementOperators element = _domain.Patches[batching.Kinds[batching.Batches[batch].Kind].Patch].Operators;
        return (batch, lane, point, problem.FacesAreNodes ? element.FaceNodes.Value[point] : point);
    }

    private FaceSource Source(int batch, int lane, int table)
    {
        var source = new FaceSource { Table = table };
        source.Starts[(int)Store.Traces] =
            checked((uint)((long)schedule.Traces[batch] * placement.SizeOf(Store.Traces) * T.Count + lane));
        source.Starts[(int)Store.Terms] =
            checked((uint)((long)schedule.Terms[batch] * placement.SizeOf(Store.Terms) * T.Count + lane));
        source.Starts[(int)Store.Vector] = checked((uint)(Offsets[batch] * T.Count + lane));
        return source;
    }

    /// <summary>A mesh has few ways for two faces to meet. A point of weight zero goes with the face's first.</summary>
    private int Table(int first, int perFace, bool open)
    {
        Span<int> table = stackalloc int[2 * perFace];
        for (int p = 0; p < perFace; p++)
        {
            int across = _domain.Across[first + p];
            (_, _, int point, int state) = Locate(open ? first + p : across < 0 ? _domain.Across[first] : across);
            (table[p], table[perFace + p]) = (state * problem.Variables * T.Count, point * problem.Variables * T.Count);
        }

        return Intern(table);
    }

    private int Intern(ReadOnlySpan<int> table)
    {
        ReadOnlySpan<char> key = MemoryMarshal.Cast<int, char>(table);
#if NET10_0_OR_GREATER
        if (_knownTables.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key, out int start))
#else
        if (_knownTables.TryGetValue(new string(key), out int start))
#endif
        {
            return start;
        }

        _knownTables.Add(new string(key), _tables.Count);
        _tables.AddRange(table);
        return _tables.Count - table.Length;
    }
}
