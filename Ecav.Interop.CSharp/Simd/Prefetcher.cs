using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Ecav.Simd;

/// <summary>
/// A queue of memory that will soon be needed. Asking for kilobytes at once stalls the core until most have come, so
/// the requests go out in shares, between pieces of arithmetic.
/// </summary>
internal unsafe struct Prefetcher
{
    private const int Capacity = 128, CacheLine = 64;

    private fixed long _starts[Capacity], _ends[Capacity];
    private int _first, _count;
    private long _bytes, _share;

    /// <summary>A full queue ignores it, which only costs speed.</summary>
    [MethodImpl(Jit.Inline)]
    public void Add(void* start, int bytes)
    {
        if (_count < Capacity)
        {
            _starts[_count] = (long)start & -CacheLine;
            _ends[_count++] = (long)start + bytes;
            _bytes += bytes;
        }
    }

    /// <summary>Spreads the queue over the next calls of <see cref="RequestShare"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public void Spread(int shares) => _share = _bytes / shares + CacheLine;

    [MethodImpl(Jit.Inline)]
    public void RequestShare()
    {
        if (_first < _count)
        {
            Request(_share);
        }
    }

    /// <summary>Asks for all that is left, and empties the queue.</summary>
    [MethodImpl(Jit.Inline)]
    public void Flush()
    {
        _share = int.MaxValue;
        RequestShare();
        _bytes = _first = _count = 0;
    }

    [MethodImpl(Jit.Hot)]
    private void Request(long bytes)
    {
        for (; Sse.IsSupported && _first < _count; _first++)
        {
            long line = _starts[_first], end = Math.Min(_ends[_first], line + bytes);
            for (bytes -= end - line; line < end; line += CacheLine)
            {
                Sse.Prefetch1((void*)line);
            }

            if (line < _ends[_first])
            {
                _starts[_first] = line;
                return;
            }
        }
    }
}
