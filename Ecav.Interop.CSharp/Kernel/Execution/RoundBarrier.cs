using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>The gap between two rounds, where the threads meet and the first one talks to other processes.</summary>
internal sealed unsafe class RoundBarrier(Workers workers, Halo halo, IExchange? exchange, Arena arena)
{
    private readonly double* _outgoing = arena.Allocate<double>(exchange is null ? 0 : halo.LongestMessage);
    private readonly double* _incoming = arena.Allocate<double>(exchange is null ? 0 : halo.LongestMessage);

    /// <summary>The first worker calls it now and then within a round.</summary>
    public void Poll() => exchange?.Poll();

    /// <summary>Every worker calls it, with the phases whose halo data is ready and is needed next.</summary>
    public void Cross(int worker, StateVector vector, Phase? sent, Phase? awaited)
    {
        workers.Barrier();
        if (exchange is null)
        {
            return;
        }

        if (worker == 0 && sent is Phase ready && halo.NumbersPerFace(ready) > 0)
        {
            halo.Pack(ready, vector, new(_outgoing, halo.Length(ready)));
            exchange.Start(_outgoing, _incoming, halo.NumbersPerFace(ready));
        }

        if (awaited is Phase needed && halo.NumbersPerFace(needed) > 0)
        {
            if (worker == 0)
            {
                exchange.Wait();
                halo.Unpack(needed, vector, new(_incoming, halo.Length(needed)));
            }

            workers.Barrier();
        }
    }
}
