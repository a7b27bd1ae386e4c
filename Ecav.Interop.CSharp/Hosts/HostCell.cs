namespace Ecav.Hosts;

/// <summary>A cell as the host gave it, not yet checked.</summary>
internal sealed record HostCell(
    HostElement Element, int Offset, double[] Metrics, double[] FacePoints, Neighbour[] Neighbours, double[] Normals)
{
    public double[] FluxMetrics { get; init; } = [];
}
