namespace Ecav.IO;

/// <summary>A line such as <c>*ELEMENT, TYPE=CPS4</c>. Neither case nor blanks count in keywords and keys.</summary>
internal sealed class AbaqusKeyword
{
    private const int LongestLine = 4096;

    private readonly Dictionary<string, string> parameters = [];

    /// <summary>Reads the current line, and those that continue it.</summary>
    public AbaqusKeyword(LineScanner lines)
    {
        lines.Skip(1);
        Name = Plain(lines.Field());
        while (lines.HasField)
        {
            bool continues = lines.Rest[^1] == ',';
            while (lines.HasField) Add(lines.Field());

            // Some writers end a line with a comma and mean nothing by it.
            if (continues && lines.Next() && !char.IsAsciiLetter((char)lines.Rest[0]))
            {
                lines.Return(lines.Position);
                break;
            }
        }
    }

    public string Name { get; }

    /// <summary>A parameter's value: empty if it has none, and null if it is absent.</summary>
    public string? this[string key] => parameters.GetValueOrDefault(key);

    public static bool OpensMesh(ReadOnlySpan<byte> line) =>
        line is [(byte)'*', .. var rest] && rest.Length < LongestLine
        && Plain(rest.IndexOf((byte)',') is var end and >= 0 ? rest[..end] : rest) is "HEADING" or "NODE" or "ELEMENT";

    /// <summary>The name of a set, without its quotes, and safe to print.</summary>
    public static string NameOf(ReadOnlySpan<byte> text) =>
        string.Concat(TextFile.Decode(text).Trim().Trim('"').Select(c => char.IsControl(c) ? '?' : c));

    private static string Plain(ReadOnlySpan<byte> text) =>
        string.Concat(TextFile.Decode(text).Where(c => !char.IsWhiteSpace(c))).ToUpperInvariant();

    private void Add(ReadOnlySpan<byte> parameter)
    {
        int sign = parameter.IndexOf((byte)'=');
        parameters[Plain(sign < 0 ? parameter : parameter[..sign])] = sign < 0 ? "" : NameOf(parameter[(sign + 1)..]);
    }
}
