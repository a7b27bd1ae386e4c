using System.Text;
using System.Text.Unicode;

namespace Ecav.IO;

/// <summary>The one place that opens users' files and decodes their text.</summary>
internal static class TextFile
{
    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>The text of a UTF-8, UTF-16 or Windows-1252 file, with or without a byte-order mark.</summary>
    public static string Read(string path) => Decode(WithoutMarks(ReadRaw(path)).Span);

    public static byte[] ReadRaw(string path) => Guarded(path, File.ReadAllBytes);

    /// <summary>
    /// A file without its byte-order mark, and with UTF-16 turned into UTF-8. All other bytes are untouched, so ASCII
    /// can be parsed in place and binary data survives. Pass any stretch of text to <see cref="Decode"/>.
    /// </summary>
    public static ReadOnlyMemory<byte> WithoutMarks(byte[] bytes)
    {
        return bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => bytes.AsMemory(3),
            [0xFF, 0xFE, ..] => ToUtf8(Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => ToUtf8(Encoding.BigEndianUnicode, 2),
            // Our formats all begin with an ASCII character, so a zero beside it can only be UTF-16.
            [not 0, 0, ..] => ToUtf8(Encoding.Unicode, 0),
            [0, not 0, ..] => ToUtf8(Encoding.BigEndianUnicode, 0),
            _ => bytes,
        };

        byte[] ToUtf8(Encoding from, int start) =>
            Encoding.Convert(from, Encoding.UTF8, bytes, start, bytes.Length - start);
    }

    /// <summary>Decodes UTF-8, or Windows-1252 when the bytes are not valid UTF-8.</summary>
    public static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : Windows1252).GetString(text);

    /// <summary>Opens a binary file, with the same errors as for text.</summary>
    public static FileStream Open(string path) => Guarded(path, File.OpenRead);

    private static T Guarded<T>(string path, Func<string, T> read)
    {
        if (Directory.Exists(path))
        {
            throw new InputException(path, null, "this is a folder. Give the name of a file.");
        }

        try
        {
            return read(path);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(path, null, "there is no such file. Check the name and the folder.");
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException(path, null, "you do not have permission to read this file.");
        }
        catch (ArgumentException)
        {
            throw new InputException(path, null, "this is not a valid file name.");
        }
        catch (IOException error)
        {
            throw new InputException(path, null, $"the file cannot be read. {error.Message}");
        }
    }
}
