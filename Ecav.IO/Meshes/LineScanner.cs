using System.Buffers.Text;
using static System.FormattableString;

namespace Ecav.IO;

/// <summary>Reads a text file in place, line by line and field by field.</summary>
internal sealed class LineScanner(string path, ReadOnlyMemory<byte> file)
{
    public const string ExportAgain = MshScanner.ExportAgain;

    private int at, end, next;

    /// <summary>Whether commas part the fields. Blanks do otherwise.</summary>
    public bool UsesCommas { get; set; }

    /// <summary>The offset of the current line.</summary>
    public int Position { get; private set; }

    /// <summary>What is unread of the current line, without blanks around it.</summary>
    public ReadOnlySpan<byte> Rest => file.Span[at..end];

    public bool HasField => at < end;

    /// <summary>Moves to the next line that is not blank; false when there is none.</summary>
    public bool Next()
    {
        var all = file.Span;
        at = next;
        while (at < all.Length && IsBlank(all[at])) at++;

        end = next = all[at..].IndexOf((byte)'\n') is var length and >= 0 ? at + length : all.Length;
        while (end > at && IsBlank(all[end - 1])) end--;

        if (HasField) Position = at;
        return HasField;
    }

    /// <summary>Makes the line at an offset the next one.</summary>
    public void Return(int position) => next = position;

    public void Skip(int count)
    {
        var all = file.Span;
        at += count;
        while (at < end && IsBlank(all[at])) at++;
    }

    /// <summary>Drops the end of the line from this character on.</summary>
    public void CutAt(char mark)
    {
        if (Rest.IndexOf((byte)mark) is var length and >= 0) end = at + Rest[..length].TrimEnd(" \t"u8).Length;
    }

    public ReadOnlySpan<byte> Field()
    {
        var rest = Rest;
        int length = UsesCommas ? rest.IndexOf((byte)',') : rest.IndexOfAny((byte)' ', (byte)'\t');
        Skip(length < 0 ? rest.Length : length + 1);
        return length < 0 ? rest : rest[..length].TrimEnd(" \t"u8);
    }

    public int Int(string what, int least = 0) => Int(Field(), what, least);

    public int Int(ReadOnlySpan<byte> field, string what, int least = 0) =>
        Utf8Parser.TryParse(field, out int value, out int used) && used == field.Length && value >= least
            ? value
            : throw Unexpected(field, what);

    public double Coordinate() => Coordinate(Field());

    public double Coordinate(ReadOnlySpan<byte> field)
    {
        var text = field;
        if (field.IndexOfAny((byte)'D', (byte)'d') is var fortran and > 0)
        {
            text = (byte[])[.. field[..fortran], (byte)'e', .. field[(fortran + 1)..]];
        }

        bool isNumber = Utf8Parser.TryParse(text, out double value, out int used) && used == text.Length;
        return isNumber && double.IsFinite(value)
            ? value
            : throw Unexpected(field, field.Contains((byte)',') ? "a number with a decimal point" : "a coordinate");
    }

    public void EndLine()
    {
        if (HasField) throw Unexpected(Rest, "the end of the line");
    }

    /// <summary>Checks, before anything is allocated, that the file can hold so many lines.</summary>
    public int Fitting(int count, string items) => count <= (file.Length - next) / "0 0\n".Length
        ? count
        : throw Error(Invariant($"{count} {items} are announced, which the rest of the file cannot hold. ")
            + $"It is cut short or damaged. {ExportAgain}");

    public InputException Unexpected(ReadOnlySpan<byte> found, string expected) =>
        Error($"found {(found.IsEmpty ? "nothing" : Quoted(found))}, but expected {expected}. {ExportAgain}");

    public InputException Error(string cause) => ErrorAt(Position, cause);

    public InputException ErrorAt(int position, string cause) =>
        new(path, 1 + file.Span[..position].Count((byte)'\n'), cause);

    public InputException FileError(string cause) => new(path, null, cause);

    /// <summary>The start of a piece of the file, made safe to print.</summary>
    public static string Quoted(ReadOnlySpan<byte> text) => Quoted(TextFile.Decode(text[..Math.Min(text.Length, 400)]));

    public static string Quoted(string text) => $"\"{MshScanner.Excerpt(text)}\"";

    // Old Windows editors end a file with Ctrl-Z.
    private static bool IsBlank(byte character) => character is (byte)' ' or (>= 9 and <= 13) or 0x1A;
}
