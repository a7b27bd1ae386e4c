namespace Ecav;

/// <summary>Where to look for a native library that the user has installed.</summary>
internal static class LibrarySearch
{
    /// <summary>
    /// What to try to load, in order: the names in the given folders, in those of a loaded module, wherever the system
    /// looks, and last in an active conda environment and Homebrew, of which the system knows nothing.
    /// </summary>
    public static string[] Candidates(string[] names, Func<string, string?> environment, params string[] folders)
    {
        IEnumerable<string> In(IEnumerable<string> places) =>
            places.SelectMany(folder => names.Select(name => Path.Combine(folder, name))).Where(File.Exists);

        string[] modules =
            environment("LD_LIBRARY_PATH")?.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries) ?? [];
        string[] managers = [.. Under(environment("CONDA_PREFIX")), .. Under(environment("HOMEBREW_PREFIX"))];
        return [.. In([.. folders, .. modules]), .. names, .. In(managers)];
    }

    /// <summary>The folders of an installation that may hold its libraries.</summary>
    public static string[] Under(string? prefix) => string.IsNullOrEmpty(prefix)
        ? []
        : [Path.Combine(prefix, "lib"), Path.Combine(prefix, "lib64"), Path.Combine(prefix, "Library", "bin")];

    /// <summary>For a message: the candidates that could exist on this system, or else the first.</summary>
    public static string Describe(string[] candidates)
    {
        string kind = OperatingSystem.IsWindows() ? ".dll" : OperatingSystem.IsMacOS() ? ".dylib" : ".so";
        return string.Join(" or ", candidates.Where(name => name.Contains(kind)).DefaultIfEmpty(candidates[0]));
    }
}
