namespace Ecav.IO;

/// <summary>
/// Windows cannot write, replace or delete a file while a viewer, an indexer or a virus scanner has it open. Most let
/// go within moments, so these wait.
/// </summary>
internal static class HeldFile
{
    private const int SharingViolation = unchecked((int)0x80070020), LockViolation = unchecked((int)0x80070021);
    private const int Mapped = unchecked((int)0x800704C8);
    private const int LongestPause = 500;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static void Move(string source, string target, bool overwrite) =>
        Retry(overwrite ? target : source, () => File.Move(source, target, overwrite));

    public static void Delete(string path) => Retry(path, () => File.Delete(path));

    public static T Open<T>(string path, Func<T> open) => Retry(path, open, OperatingSystem.IsWindows(), Patience);

    public static T Retry<T>(string path, Func<T> change, bool isWindows, TimeSpan patience)
    {
        long start = Environment.TickCount64;
        for (int pause = 10; ; pause = Math.Min(2 * pause, LongestPause))
        {
            try
            {
                return change();
            }
            catch (Exception error) when (isWindows && MayBeHeld(path, error))
            {
                if (Environment.TickCount64 - start >= patience.TotalMilliseconds)
                {
                    throw new IOException($"{path} is open in another program, or is protected", error);
                }

                Thread.Sleep(pause);
            }
        }
    }

    private static void Retry(string path, Action change) => Open(path, () =>
    {
        change();
        return true;
    });

    /// <summary>Renaming over an open file is reported as a lack of permission.</summary>
    private static bool MayBeHeld(string path, Exception error) =>
        error is IOException { HResult: SharingViolation or LockViolation or Mapped }
        || (error is UnauthorizedAccessException && File.Exists(path));
}
