using System.Runtime.InteropServices;
using static Ecav.Native.Errors;

namespace Ecav.Native;

/// <summary>What an ecav_host stands for. C names elements by number.</summary>
internal sealed record Description(HostDiscretisation Host)
{
    public List<HostElement> Elements { get; } = [];

    public HostElement Element(int number) =>
        Elements.ElementAtOrDefault(number) ?? throw new ArgumentException($"Element {number} has not been added.");

    public void Check()
    {
        if (Host.Check() is [_, ..] findings)
        {
            throw new RefusalException(Status.BadDescription, string.Join('\n', findings));
        }
    }
}

/// <summary>The functions of ecav.h that describe a host. They are documented there.</summary>
internal static class HostExports
{
    [UnmanagedCallersOnly(EntryPoint = "ecav_host_create_euler")]
    public static Status CreateEuler(int dimension, double gamma, Pointer<nint> host) =>
        Guard((dimension, gamma, host), static a =>
        {
            a.host.Target("host") = 0;
            a.host.Target("host") = Handles.Add(new Description(new(new Euler(Supported(a.dimension), a.gamma))));
        });

    [UnmanagedCallersOnly(EntryPoint = "ecav_host_create_burgers")]
    public static Status CreateBurgers(int dimension, Pointer<nint> host) => Guard((dimension, host), static a =>
    {
        a.host.Target("host") = 0;
        a.host.Target("host") = Handles.Add(new Description(new(new Burgers(Supported(a.dimension)))));
    });

    [UnmanagedCallersOnly(EntryPoint = "ecav_host_add_element")]
    public static Status AddElement(nint host, Pointer<ElementArgument> element) => Guard((host, element), static a =>
        Handles.Get<Description>(a.host).Elements.Add(a.element.Target("element").ToElement()));

    [UnmanagedCallersOnly(EntryPoint = "ecav_host_add_cell")]
    public static Status AddCell(nint host, Pointer<CellArgument> cell) => Guard((host, cell), static a =>
    {
        Description description = Handles.Get<Description>(a.host);
        CellArgument cell = a.cell.Target("cell");
        description.Host.AddCell(
            description.Element(cell.Element),
            cell.Offset, cell.Metrics.Checked("metrics"), cell.FacePoints.Checked("face_points"),
            Array.ConvertAll(cell.Neighbours.Checked("neighbours").ToArray(), neighbour => neighbour.ToNeighbour()),
            cell.WeightedNormals.Checked("weighted_normals"));
    });

    [UnmanagedCallersOnly(EntryPoint = "ecav_host_set_flux_rule")]
    public static Status SetFluxRule(nint host, int element, Pointer<RuleArgument> rule) =>
        Guard((host, element, rule), static a =>
            Handles.Get<Description>(a.host).Element(a.element).Flux = a.rule.Target("rule").ToRule());

    [UnmanagedCallersOnly(EntryPoint = "ecav_host_set_flux_metrics")]
    public static Status SetFluxMetrics(nint host, int cell, Slice<double> metrics) =>
        Guard((host, cell, metrics), static a =>
            Handles.Get<Description>(a.host).Host.SetFluxMetrics(a.cell, a.metrics.Checked("metrics")));

    [UnmanagedCallersOnly(EntryPoint = "ecav_host_give_volume_moments")]
    public static Status GiveVolumeMoments(nint host) =>
        Guard(host, static host => Handles.Get<Description>(host).Host.GivesVolumeMoments = true);

    [UnmanagedCallersOnly(EntryPoint = "ecav_host_check")]
    public static Status Check(nint host) => Guard(host, static host => Handles.Get<Description>(host).Check());

    [UnmanagedCallersOnly(EntryPoint = "ecav_host_destroy")]
    public static Status Destroy(nint host) => Guard(host, Handles.Destroy<Description>);

    private static int Supported(int dimension) => dimension is >= 1 and <= 3
        ? dimension
        : throw new ArgumentException($"dimension is 1, 2 or 3, not {dimension}.");
}
