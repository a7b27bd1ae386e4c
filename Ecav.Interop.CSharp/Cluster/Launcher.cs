using System.Globalization;

namespace Ecav.Cluster;

/// <summary>The program that started this process as one of several, as the environment shows it.</summary>
/// <param name="Variable">The variable that gave it away.</param>
/// <param name="Size">How many processes it started, if it says so.</param>
/// <param name="IsFirst">Whether this is the first of them, or may be.</param>
/// <param name="Libraries">The MPI libraries that may go with it, the likeliest first.</param>
internal sealed record Launcher(string Variable, int? Size, bool IsFirst, string[] Libraries)
{
    public const string LibraryVariable = "ECAV_MPI_LIBRARY";

    public const string SerialAdvice = $"For a run of one process, set {LibraryVariable}=none.";

    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];

    /// <summary>Cray's and Intel's share MPICH's binary interface, and so does Microsoft's.</summary>
    private static readonly string[] Mpich =
        ["libmpi_cray.so.12", "libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib", "impi.dll"];

    private static readonly string[] Starters =
        ["mpirun", "mpiexec", "orterun", "orted", "prterun", "prted", "prte", "hydra_pmi_proxy"];

    /// <summary>Null for a process that runs alone.</summary>
    public static Launcher? Find() => Find(Environment.GetEnvironmentVariable, Parentage.OfThisProcess);

    public static Launcher? Find(Func<string, string?> environment, Func<Parentage> parentage)
    {
        string? chosen = environment(LibraryVariable);
        if (chosen == "none") return null;

        bool Has(string variable) => environment(variable) is not null;
        bool IsZero(string rank) => environment(rank) is null or "0";
        Launcher? Ranked(string rank, string[] names) => Has(rank) ? new(rank, null, IsZero(rank), names) : null;
        Launcher? Counted(string variable, string rank, string[] names) =>
            int.TryParse(environment(variable), CultureInfo.InvariantCulture, out int size)
                ? new(variable, size, IsZero(rank), names)
                : null;

        // The shell of `srun --pty` has all the variables of a task, and hands them on. So does a task that it starts
        // with another srun, but that one has no terminal.
        bool IsInShell() => Has("SLURM_PTY_PORT") && IsZero("SLURM_PROCID")
            && parentage() is { HasTerminal: true } process && environment("SLURM_TASK_PID") != process.Id;

        // Slurm, Flux and others speak PMI to any library. Only MPICH's own launcher says which it wants.
        string[] any = Has("PMIX_RANK") ? [.. OpenMpi, .. Mpich] : ["msmpi.dll", .. Mpich, .. OpenMpi];
        Launcher? launcher = Counted("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", OpenMpi)
            ?? (Has("MPI_LOCALNRANKS") ? Counted("PMI_SIZE", "PMI_RANK", Mpich) : null);

        // A batch shell has SLURM_NTASKS too, but only srun's processes belong to a step.
        launcher ??= IsInShell() ? null
            : Counted("PMI_SIZE", "PMI_RANK", any)
            ?? Counted("SLURM_STEP_NUM_TASKS", "SLURM_PROCID", any)
            ?? Ranked("PALS_RANKID", Mpich)
            ?? Ranked("PMIX_RANK", any);
        if (launcher is null or { Size: <= 1 }) return null;

        return launcher with
        {
            Libraries = string.IsNullOrEmpty(chosen) ? Locate(launcher.Libraries, environment, parentage()) : [chosen],
        };
    }

    /// <summary>Why a library whose world has this size is not the launcher's, or null if it is.</summary>
    public string? Mismatch(string library, int worldSize)
    {
        bool fits = Size is { } size ? worldSize == size : worldSize > 1 || IsFirst;
        string started = Size is null ? "several" : FormattableString.Invariant($"{Size}");
        return fits
            ? null
            : FormattableString.Invariant($"the launcher started {started} processes ({Variable}), but the MPI ")
                + FormattableString.Invariant($"library {library} sees {worldSize}. Use the launcher that comes with ")
                + $"that library, or set {LibraryVariable} to the launcher's own. {SerialAdvice}";
    }

    /// <summary>A launcher outside the system's folders, as conda's is, has its library beside it.</summary>
    private static string[] Locate(string[] names, Func<string, string?> environment, Parentage parentage)
    {
        string? starter = Array.Find(
            parentage.Programs, path => Starters.Contains(Path.GetFileNameWithoutExtension(path)));
        string? prefix = Path.GetDirectoryName(Path.GetDirectoryName(starter));

        // Cray names its library after the compiler, and links to it from this name.
        IEnumerable<string> cray = LibrarySearch.Under(environment("CRAY_MPICH_DIR"))
            .Select(folder => Path.Combine(folder, "libmpich.so"))
            .Where(path => names.Contains(Mpich[0]) && File.Exists(path));
        string[] beside = LibrarySearch.Under(prefix == "/usr" ? null : prefix);
        return [.. LibrarySearch.Candidates(names, environment, beside), .. cray];
    }
}
