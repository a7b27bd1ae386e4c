using System.Runtime.InteropServices;
using static Ecav.Native.Errors;

namespace Ecav.Native;

/// <summary>The functions of ecav.h that describe a host. They are documented there.</summary>
internal static unsafe class HostExports
{
    [UnmanagedCallersOnly(EntryPoint = "ecav_host_create_euler")]
    public static Status CreateEuler(int dimension, double gamma, Pointer<nint> host) =>
        Guard((dimension, gamma, host), static a =>
        {
            a.host.Target("host") = 0;
            a.host.Target("host") = Handles.Add(new Description("euler", a.dimension, ("gamma", a.gamma)));
        });

    [UnmanagedCallersOnly(EntryPoint = "ecav_host_create_burgers")]
    public static Status CreateBurgers(int dimension, Pointer<nint> host) => Guard((dimension, host), static a =>
    {
        a.host.Target("host") = 0;
        a.host.Target("host") = Handles.Add(new Description("burgers", a.dimension));
    });

    [UnmanagedCallersOnly(EntryPoint = "ecav_host_create")]
    public static Status Create(nint name, int dimension, ParameterArgument* given, nuint count, Pointer<nint> host) =>
        Guard((name, dimension, given: new Slice<ParameterArgument>(given, count), host), static a =>
        {
            a.host.Target("host") = 0;
            (string, double)[] parameters =
                [.. a.given.Checked("parameters").ToArray().Select(p => (Text(p.Name, "A parameter's name"), p.Value))];
            a.host.Target("host") = Handles.Add(new Description(Text(a.name, "equation"), a.dimension, parameters));
        });

    [UnmanagedCallersOnly(EntryPoint = "ecav_host_counts")]
    public static Status Counts(nint host, Pointer<int> variables, Pointer<int> fields) =>
        Guard((host, variables, fields), static a =>
        {
            Equation equation = Handles.Get<Description>(a.host).Host.Equation;
            (a.variables.Target("variables"), a.fields.Target("fields")) =
                (equation.Variables.Count, equation.Fields.Length);
        });

    [UnmanagedCallersOnly(EntryPoint = "ecav_host_set_fields")]
    public static Status SetFields(nint host, nint function, nint user) => Guard((host, function, user), static a =>
    {
        Description description = Handles.Get<Description>(a.host);
        int count = description.Host.Equation.Fields.Length;
        if (a.function == 0 || count == 0)
        {
            throw new ArgumentException(count == 0 ? "The equation has no fields." : "fields is a null pointer.");
        }

        description.FieldsAt = x =>
        {
            double[] values = new double[count];
            fixed (double* position = x, results = values)
            {
                ((delegate* unmanaged<double*, double*, nint, void>)a.function)(position, results, a.user);
            }

            return values;
        };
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

    private static string Text(nint text, string name) =>
        Marshal.PtrToStringUTF8(text) ?? throw new ArgumentException($"{name} is a null pointer.");
}
