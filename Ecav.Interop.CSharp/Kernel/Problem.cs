using Ecav.Cluster;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>What a kernel computes on, whether it comes from our own mesh or from a host.</summary>
internal sealed record Problem(Equation Equation, Scheme Scheme, Domain Domain, sbyte[] Switches, LoopSource Loops)
{
    /// <summary>With fewer nodes than this, a thread spends more time waiting than working.</summary>
    private const int NodesForAThread = 1000;

    /// <summary>Each patch's own element, where it is one of ours. Shock capturing needs its modes.</summary>
    public ReferenceElement[]? Elements { get; init; }

    /// <summary>Whether a host keeps the unknowns, and adds the inviscid terms itself.</summary>
    public bool IsHost { get; init; }

    /// <summary>What carries the halo of our own solver, if it has one.</summary>
    public IExchange? Exchange { get; init; }

    /// <summary>Whether there is a limiter, and anything for it to keep positive.</summary>
    public bool Limits { get; } = Scheme.Limiter != Limiter.None && Equation.PositiveNames.Count > 0;

    public int Variables { get; } = Equation.Variables.Count;

    public static Problem Of(Discretisation discretisation) =>
        new(discretisation.Equation, discretisation.Scheme, discretisation.Domain, discretisation.Switches,
            LoopEmitter.Compile)
        {
            Elements = [.. discretisation.Blocks.Select(block => block.Element)],
            Exchange = discretisation.Mesh.Part is null ? null : new PartLink(discretisation),
        };

    /// <summary>
    /// The given number of threads, or all that pay when it is 0, and no more than there are batches.
    /// </summary>
    public int Threads(int wanted, int lanes)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(wanted, "threads");
        if (Exchange is PartLink { Ranks.AllowsThreads: false }) return 1;

        int cores = (Exchange as PartLink)?.Ranks.Cores ?? Environment.ProcessorCount;
        int threads = wanted > 0 ? wanted : Math.Min(cores, Domain.NodeCount / NodesForAThread);
        return Math.Max(1, Math.Min(threads, (Domain.ElementCount + lanes - 1) / lanes));
    }
}
