using System.Runtime.InteropServices;
using Ecav.Hosts;
using static Ecav.Native.Errors;

namespace Ecav.Native;

/// <summary>The functions of ecav.h that make and run a plugin. They are documented there.</summary>
internal static unsafe class PluginExports
{
    private const string CallOrder = "An evaluation is ecav_project, with a halo ecav_compute_viscosity, and then "
        + "one of ecav_add_viscous_rate and ecav_add_viscous_moments. A host that gives its volume moments, and no "
        + "other, calls ecav_compute_viscosity_from in between. The indicator needs an evaluation.";

    [UnmanagedCallersOnly(EntryPoint = "ecav_lanes")]
    public static int Lanes() => Kernels.Kernel.WidestLanes;

    [UnmanagedCallersOnly(EntryPoint = "ecav_create")]
    public static Status Create(nint host, Pointer<OptionsArgument> options, Pointer<nint> plugin) =>
        Guard((host, options, plugin), static a =>
        {
            a.plugin.Target("plugin") = 0;
            Description description = Handles.Get<Description>(a.host);
            PluginOptions? options = a.options.IsNull ? null : OptionsArgument.ToOptions(a.options.Target("options"));
            try
            {
                a.plugin.Target("plugin") = Handles.Add(description.NewPlugin(options));
            }
            catch (ArgumentException)
            {
                // A fault of the description has a status of its own.
                description.Check();
                throw;
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "ecav_destroy")]
    public static Status Destroy(nint plugin) => Guard(plugin, Handles.Destroy<Plugin>);

    [UnmanagedCallersOnly(EntryPoint = "ecav_length")]
    public static Status Length(nint plugin, Pointer<nuint> length) =>
        With(plugin, length, static (p, length) => length.Target("length") = (nuint)p.Length);

    [UnmanagedCallersOnly(EntryPoint = "ecav_first_face_point")]
    public static Status FirstFacePoint(nint plugin, int cell, Pointer<int> point) =>
        With(plugin, (cell, point), static (p, a) => a.point.Target("point") = (uint)a.cell < p.CellCount
            ? p.FirstFacePoint(a.cell)
            : throw new ArgumentException($"There is no cell {a.cell} among {p.CellCount}."));

    [UnmanagedCallersOnly(EntryPoint = "ecav_across")]
    public static Status Across(nint plugin, Pointer<Slice<int>> across) =>
        With(plugin, across, static (p, view) => view.Target("across") = Slice<int>.OfPinned(p.Across));

    [UnmanagedCallersOnly(EntryPoint = "ecav_face_states")]
    public static Status FaceStates(nint plugin, Pointer<Slice<double>> states) =>
        With(plugin, states, static (p, view) => view.Target("states") = Slice<double>.OfPinned(p.FaceStates));

    [UnmanagedCallersOnly(EntryPoint = "ecav_halo")]
    public static Status Halo(nint plugin, Pointer<Slice<double>> outgoing, Pointer<Slice<double>> incoming) =>
        With(plugin, (outgoing, incoming), static (p, a) =>
        {
            a.outgoing.Target("outgoing") = Slice<double>.OfPinned(p.HaloOutgoing);
            a.incoming.Target("incoming") = Slice<double>.OfPinned(p.HaloIncoming);
        });

    [UnmanagedCallersOnly(EntryPoint = "ecav_viscosity")]
    public static Status Viscosity(nint plugin, Pointer<Slice<double>> viscosity) =>
        With(plugin, viscosity, static (p, view) => view.Target("viscosity") = Slice<double>.OfPinned(p.Viscosity));

    [UnmanagedCallersOnly(EntryPoint = "ecav_residual")]
    public static Status Residual(nint plugin, Pointer<Slice<double>> residual) =>
        With(plugin, residual, static (p, view) => view.Target("residual") = Slice<double>.OfPinned(p.Residual));

    [UnmanagedCallersOnly(EntryPoint = "ecav_set_time")]
    public static Status SetTime(nint plugin, double time) => With(plugin, time, static (p, time) => p.Time = time);

    [UnmanagedCallersOnly(EntryPoint = "ecav_project")]
    public static Status Project(nint plugin, double* state, nuint length) =>
        With(plugin, new Slice<double>(state, length), static (p, u) => p.Project(u.Checked("state", p.Length)));

    [UnmanagedCallersOnly(EntryPoint = "ecav_compute_viscosity")]
    public static Status ComputeViscosity(nint plugin) =>
        InOrder(plugin, 0, static (p, _) => p.ComputeViscosity());

    [UnmanagedCallersOnly(EntryPoint = "ecav_compute_viscosity_from")]
    public static Status ComputeViscosityFrom(nint plugin, double* moments, nuint length) =>
        InOrder(plugin, new Slice<double>(moments, length), static (p, given) =>
            p.ComputeViscosity(given.Checked("volume_moments", p.Length)));

    [UnmanagedCallersOnly(EntryPoint = "ecav_stabilise_flux")]
    public static Status StabiliseFlux(
        nint plugin, nuint points, int lanes, double* inner, double* outer, double* normals, double* flux) =>
        With(plugin, (points, lanes, inner: (nint)inner, outer: (nint)outer, normals: (nint)normals, flux: (nint)flux),
            static (p, a) =>
            {
                ArgumentOutOfRangeException.ThrowIfNegativeOrZero(a.lanes, nameof(lanes));
                ArgumentOutOfRangeException.ThrowIfGreaterThan(a.points, (nuint)int.MaxValue, nameof(points));
                Span<double> Array(nint first, int width, string name) =>
                    new Slice<double>((double*)first, a.points * (nuint)a.lanes * (nuint)width).Checked(name);

                FluxCorrection correction = p.Correction;
                correction.Apply(
                    Array(a.inner, correction.Variables, "inner"), Array(a.outer, correction.Variables, "outer"),
                    Array(a.normals, correction.Dimension, "normals"), Array(a.flux, correction.Variables, "flux"),
                    a.lanes);
            });

    [UnmanagedCallersOnly(EntryPoint = "ecav_add_viscous_rate")]
    public static Status AddViscousRate(nint plugin, double* rate, nuint length) =>
        InOrder(plugin, new Slice<double>(rate, length), static (p, rate) =>
            p.AddViscousRate(rate.Checked("rate", p.Length)));

    [UnmanagedCallersOnly(EntryPoint = "ecav_add_viscous_moments")]
    public static Status AddViscousMoments(nint plugin, double* moments, nuint length) =>
        InOrder(plugin, new Slice<double>(moments, length), static (p, sum) =>
            p.AddViscousMoments(sum.Checked("moments", p.Length)));

    [UnmanagedCallersOnly(EntryPoint = "ecav_limit")]
    public static Status Limit(nint plugin, double* state, nuint length, Pointer<int> changed) =>
        With(plugin, (u: new Slice<double>(state, length), changed), static (p, a) =>
            a.changed.Target("changed") = p.Limit(a.u.Checked("state", p.Length)));

    public static Status With<T>(nint plugin, T arguments, Action<Plugin, T> body) =>
        Guard((plugin, arguments, body), static a => a.body(Handles.Get<Plugin>(a.plugin), a.arguments));

    /// <summary>For the steps of an evaluation that must follow another.</summary>
    public static Status InOrder<T>(nint plugin, T arguments, Action<Plugin, T> step) =>
        With(plugin, (arguments, step), static (p, a) =>
        {
            try
            {
                a.step(p, a.arguments);
            }
            catch (InvalidOperationException)
            {
                throw new RefusalException(Status.BadOrder, CallOrder);
            }
        });
}
