using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>Starts and ends the messages to other processes between two rounds, on the caller's thread.</summary>
internal sealed unsafe class HaloTraffic(Halo halo, IExchange exchange, Arena arena)
{
    private readonly double* _outgoing = arena.Allocate<double>(halo.LongestMessage);
    private readonly double* _incoming = arena.Allocate<double>(halo.LongestMessage);

    /// <summary>That thread calls it now and then within a round.</summary>
    public void Poll() => exchange.Poll();

    /// <summary>Takes the phases whose halo data is ready, and is needed next.</summary>
    public void Cross(StateVector vector, Phase? sent, Phase? awaited)
    {
        if (sent is Phase ready && halo.NumbersPerFace(ready) > 0)
        {
            halo.Pack(ready, vector, new(_outgoing, halo.Length(ready)));
            exchange.Start(_outgoing, _incoming, halo.NumbersPerFace(ready));
        }

        if (awaited is Phase needed && halo.NumbersPerFace(needed) > 0)
        {
            exchange.Wait();
            halo.Unpack(needed, vector, new(_incoming, halo.Length(needed)));
        }
    }
}
