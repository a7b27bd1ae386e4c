using System.Runtime.CompilerServices;
using System.Text.Json;
using Ecav.Cluster;
using Ecav.IO.Checkpoints;

namespace Ecav.IO;

/// <summary>Saves a simulation to a file, and continues it with the same bits as if it had never stopped.</summary>
public static class Checkpoint
{
    /// <summary>On a large mesh an identity takes longer to compute than the unknowns take to write.</summary>
    private static readonly ConditionalWeakTable<Simulation, Identity> Identities = [];

    /// <summary>Writes the file whole or not at all, so a crash or a full disk leaves the previous one.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Save(string path, Simulation simulation) => Save(path, simulation, run: null);

    /// <summary>Continues a saved simulation. The arguments after the path are those that it was made with.</summary>
    /// <param name="path">The checkpoint.</param>
    /// <param name="discretisation">The equation, mesh, scheme and boundary conditions.</param>
    /// <param name="initial">The initial state, which only serves to tell the problem from others.</param>
    /// <param name="stepping">The method and its tolerances, or null for the defaults. The budget may differ.</param>
    /// <param name="threads">How many threads to use, or 0 for as many cores as the mesh can keep busy.</param>
    /// <exception cref="InputException">The file is missing, damaged, too new, or from another problem.</exception>
    public static Simulation Resume(
        string path, Discretisation discretisation, Func<double[], double, double[]> initial,
        TimeStepping? stepping = null, int threads = 0)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(discretisation);
        ArgumentNullException.ThrowIfNull(initial);
        return InputCodec.For(Ranks.Of(discretisation.Mesh)).Together(() =>
        {
            using var file = new CheckpointFile(path, Ranks.Of(discretisation.Mesh));
            return Resume(file, discretisation, initial, stepping ?? new TimeStepping(), threads);
        });
    }

    internal static void Save(string path, Simulation simulation, JsonElement? run)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(simulation);
        var discretisation = simulation.Discretisation;
        Ranks.Of(discretisation.Mesh).Together(() =>
        {
            var identity = Identities
                .GetValue(simulation, own => Identity.Of(discretisation, own.Initial, own.Stepping))
                .UpTo(simulation.Time, discretisation);
            int width = discretisation.Equation.Variables.Count;
            var header =
                new CheckpointHeader(identity, simulation.SteppingState, discretisation.WholeNodeCount * width, run);
            CheckpointWriter.Write(path, header, simulation);
        });
    }

    internal static Simulation Resume(
        CheckpointFile file, Discretisation discretisation, Func<double[], double, double[]> initial,
        TimeStepping stepping, int threads)
    {
        var header = file.Header;

        // Before the shock sensor, the default was positivity alone. A run keeps the scheme that it had.
        if (!discretisation.Scheme.NamesLimiter && header.Identity.LimitsPositivityAlone)
        {
            discretisation = discretisation.WithLimiter(Limiter.Positivity);
        }

        var identity = Identity.Of(discretisation, initial, stepping, file.Digest);
        var soFar = identity.UpTo(header.Stepping.Time, discretisation, file.Digest);
        if (Ranks.Of(discretisation.Mesh).IsFirst && soFar.DifferenceFrom(header.Identity) is { } difference)
        {
            throw file.Error($"this checkpoint is from another case: {difference}. Undo the change, or start afresh.");
        }

        var simulation = new Simulation(
            discretisation, initial, stepping, threads, (header.Stepping, file.ReadUnknowns(discretisation)));
        if (file.Digest == Digest.Current) Identities.Add(simulation, identity);

        return simulation;
    }
}
