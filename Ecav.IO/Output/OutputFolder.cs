
namespace Ecav.IO.Output;

/// <summary>Blames <c>--out</c> for a folder that cannot be written, before any time is spent.</summary>
internal static class OutputFolder
{
    /// <summary>Makes the folder and writes its first files.</summary>
    /// <exception cref="InputException">Either fails.</exception>
    public static void Open(string folder, Action firstWrite)
    {
        try
        {
            Directory.CreateDirectory(folder);
            firstWrite();
        }
        catch (Exception error) when (Refusal(folder, error) is { } refusal)
        {
            throw refusal;
        }
    }

    /// <summary>The bad input behind a failed first write, or null if the folder is not to blame.</summary>
    public static InputException? Refusal(string folder, Exception error)
    {
        if (error is not (IOException or UnauthorizedAccessException or ArgumentException)) return null;

        string reason = File.Exists(folder) ? "it is a file"
            : error is ArgumentException ? "the name is not valid"
            : error.Message.TrimEnd('.');
        return new InputException(folder, null, $"cannot write to this folder: {reason}. Choose another with --out.");
    }
}
