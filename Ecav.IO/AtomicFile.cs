namespace Ecav.IO;

/// <summary>
/// Writes a file so that a reader, or a crash, finds the old version or the new one and never a part.
/// </summary>
internal static class AtomicFile
{
    /// <summary>Creates the folder if need be, fills a temporary file beside the target and renames it.</summary>
    public static void Write(string path, Action<FileStream> fill, FileShare share = FileShare.None)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? path;
        Directory.CreateDirectory(folder);
        string temporary = Path.Combine(folder, $".ecav-{Guid.NewGuid():N}.tmp");
        var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, share, 1 << 16);
        try
        {
            using (stream)
            {
                fill(stream);
            }

            HeldFile.Move(temporary, path, overwrite: true);
        }
        catch
        {
            HeldFile.Delete(temporary);
            throw;
        }
    }

    public static void Write(string path, byte[] contents) => Write(path, stream => stream.Write(contents));

    /// <summary>Deletes the temporary files of killed writers. No other may be at work in the folder.</summary>
    public static void RemoveLeftovers(string folder)
    {
        foreach (string path in Directory.GetFiles(folder, ".ecav-*.tmp"))
        {
            string middle = Path.GetFileName(path)[".ecav-".Length..^".tmp".Length];
            if (Guid.TryParseExact(middle, "N", out _)) HeldFile.Delete(path);
        }
    }
}
