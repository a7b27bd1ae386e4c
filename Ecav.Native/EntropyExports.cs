using System.Runtime.InteropServices;
using static Ecav.Native.PluginExports;

namespace Ecav.Native;

/// <summary>The functions of ecav.h that look at the entropy cell by cell. They are documented there.</summary>
internal static unsafe class EntropyExports
{
    [UnmanagedCallersOnly(EntryPoint = "ecav_check_entropy")]
    public static Status CheckEntropy(
        nint plugin, double* state, double* rate, nuint length, double inflow, Pointer<EntropyArgument> entropy) =>
        With(plugin, (u: new Slice<double>(state, length), rate: new Slice<double>(rate, length), inflow, entropy),
            static (p, a) =>
            {
                ref EntropyArgument result = ref a.entropy.Target("entropy");
                EntropyBalance balance =
                    p.CheckEntropy(a.u.Checked("state", p.Length), a.rate.Checked("rate", p.Length), a.inflow);
                result = new(balance.Rate, balance.Scale);
            });

    [UnmanagedCallersOnly(EntryPoint = "ecav_check_entropy_parts")]
    public static Status CheckEntropyParts(
        nint plugin, double* state, double* rate, nuint length, Slice<double> fluxes, double inflow,
        Pointer<PartsArgument> parts) =>
        With(plugin,
            (u: new Slice<double>(state, length), rate: new Slice<double>(rate, length), fluxes, inflow, parts),
            static (p, a) =>
            {
                ref PartsArgument result = ref a.parts.Target("parts");
                EntropyParts found = p.CheckEntropy(
                    a.u.Checked("state", p.Length), a.rate.Checked("rate", p.Length),
                    a.fluxes.Checked("fluxes"), a.inflow);
                result = new(found.Total.Rate, found.Scale, found.Volume, found.Faces, found.Boundary);
            });

    [UnmanagedCallersOnly(EntryPoint = "ecav_indicator")]
    public static Status Indicator(nint plugin, double* state, nuint length, Slice<double> indicator) =>
        InOrder(plugin, (u: new Slice<double>(state, length), indicator), static (p, a) =>
            p.GetIndicator(a.u.Checked("state", p.Length), a.indicator.Checked("indicator", p.CellCount)));

    [UnmanagedCallersOnly(EntryPoint = "ecav_cell_entropy")]
    public static Status CellEntropy(nint plugin, double* state, nuint length, Slice<double> entropy) =>
        With(plugin, (u: new Slice<double>(state, length), entropy), static (p, a) =>
            p.GetEntropy(a.u.Checked("state", p.Length), a.entropy.Checked("entropy", p.CellCount)));

    [UnmanagedCallersOnly(EntryPoint = "ecav_limit_entropy")]
    public static Status LimitEntropy(
        nint plugin, double* state, nuint length, Slice<int> families, Slice<double> bounds, Pointer<double> excess) =>
        With(plugin, (u: new Slice<double>(state, length), families, bounds, excess), static (p, a) =>
            a.excess.Target("excess") = p.LimitEntropy(
                a.u.Checked("state", p.Length), a.families.Checked("families", p.CellCount),
                a.bounds.Checked("bounds")));
}
