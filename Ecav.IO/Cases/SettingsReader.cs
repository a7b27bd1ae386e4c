using System.Text.RegularExpressions;
using Ecav.IO.Formulas;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Ecav.IO.Cases;

/// <summary>Turns TOML text and <c>key=value</c> overrides into one tree of settings.</summary>
internal static partial class SettingsReader
{
    private const int MaxKeyParts = 8, MaxFileBytes = 1_000_000;

    public static string ReadText(string path, string kind) =>
        File.Exists(path) && new FileInfo(path).Length > MaxFileBytes
            ? throw new InputException(path, null, $"this is over 1 MB, the limit for {kind}. Is it a mesh?")
            : TextFile.Read(path);

    public static Setting Read(string text, string file, IEnumerable<string> overrides)
    {
        text = PastedBlank().Replace(text.Replace("\r\n", "\n").Replace('\r', '\n'), " ");

        var root = Setting.NewTable("", new Origin(file, null));
        var document = Parse(text, out var fault);
        if (document is null)
        {
            string line = text.Split('\n').ElementAtOrDefault(fault.Line ?? -1) ?? "";
            throw new Origin(file, fault.Line + 1).Error(Explain(line, fault.Message));
        }

        Origin OriginOf(SyntaxNode node) => new(file, node.Span.Start.Line + 1);
        foreach (var entry in document.KeyValues) Assign(root, entry, OriginOf);
        foreach (var section in document.Tables)
        {
            var origin = OriginOf(section.Name!);
            if (section is TableArraySyntax) throw origin.Error("a table's name takes single brackets, as in [mesh]");

            var table = Descend(root, Parts(section.Name!), origin);
            foreach (var entry in section.Items) Assign(table, entry, OriginOf);
        }

        foreach (string assignment in overrides) Override(root, assignment);
        return root;
    }

    private static void Override(Setting root, string assignment)
    {
        var origin = new Origin($"--set {assignment}", null, IsOverride: true);
        if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, { Length: > 0 } text])
        {
            throw origin.Error("expected table.key=value, as in scheme.degree=3");
        }

        // Shells strip quotes, so a key or a value that is not TOML stands for itself.
        string[] parts = Entry($"{key} = 0") is { } keyed ? Parts(keyed.Key!) : key.Split('.');
        var parent = Descend(root, parts[..^1], origin);
        string name = parent.NameOf(parts[^1]);
        parent.Table[parts[^1]] =
            Entry($"value = {text}") is { } entry ? Convert(name, entry.Value!, _ => origin)
            : text[0] is '[' or '{' ? throw origin.Error("this list or table is not valid TOML. Close its brackets, "
                + "and put its words in double quotes and the whole setting in single ones")
            : new Setting(name, text, origin);
    }

    private static KeyValueSyntax? Entry(string line) =>
        Parse(line, out _) is { KeyValues.ChildrenCount: 1, Tables.ChildrenCount: 0 } document
            ? document.KeyValues.First()
            : null;

    private static DocumentSyntax? Parse(string text, out (int? Line, string Message) fault)
    {
        try
        {
            var document = SyntaxParser.Parse(text);
            var first = document.Diagnostics.MinBy(diagnostic => diagnostic.Span.Start.Line);
            fault = first is null ? default : (first.Span.Start.Line, first.Message);
            return first is null ? document : null;
        }
        catch (TomlException error)
        {
            fault = (error.Span?.Start.Line, error.Message);
            return null;
        }
    }

    /// <summary>Names the usual slips on a line, which the parser reports as stray tokens.</summary>
    private static string Explain(string line, string parserMessage)
    {
        if (line.AsSpan().ContainsAny("\u201C\u201D\u201E\u2018\u2019")) return "use straight quotes, as in \"wall\"";
        if (line.StartsWith("$MeshFormat", StringComparison.Ordinal))
        {
            return "this is a mesh, not a case file. A case names its mesh with file = \"...\" under [mesh]";
        }

        string value = UnquotedValue().Match(line).Groups[1].Value.Trim();
        if (Spelling.FindDecimalComma(value) is { } number) return Spelling.DecimalComma(number);
        if (value.Length > 0 && Entry($"value = {value}") is null)
        {
            return $"{value} is not a TOML value. Numbers look like 0.5 or 1e-3; words and formulas need quotes";
        }

        return $"this is not valid TOML. {parserMessage}";
    }

    private static void Assign(Setting table, KeyValueSyntax entry, Func<SyntaxNode, Origin> originOf)
    {
        string[] parts = Parts(entry.Key!);
        var origin = originOf(entry.Key!);
        var parent = Descend(table, parts[..^1], origin);
        var setting = Convert(parent.NameOf(parts[^1]), entry.Value!, originOf);
        if (!parent.Table.TryAdd(parts[^1], setting)) throw origin.Error($"{setting.Name} is given twice");
    }

    private static Setting Descend(Setting table, string[] parts, Origin origin)
    {
        if (parts.Length > MaxKeyParts) throw origin.Error("this key has too many dots");

        foreach (string part in parts)
        {
            table.Table.TryAdd(part, Setting.NewTable(table.NameOf(part), origin));
            table = table.Table[part];
            if (!table.IsTable) throw origin.Error($"{table.Name} is {table}, so it has no keys. Set it as a whole");
        }

        return table;
    }

    private static Setting Convert(string name, ValueSyntax syntax, Func<SyntaxNode, Origin> originOf)
    {
        var origin = originOf(syntax);
        if (syntax is InlineTableSyntax inline)
        {
            var table = Setting.NewTable(name, origin);
            foreach (var item in inline.Items) Assign(table, item.KeyValue!, originOf);
            return table;
        }

        object value = syntax switch
        {
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax truth => truth.Value,
            StringValueSyntax text => text.Value ?? "",
            ArraySyntax list => list.Items.Select(item => Convert(name, item.Value!, originOf)).ToList(),
            _ => throw origin.Error($"{name}: a case has no dates or times of day"),
        };
        return new Setting(name, value, origin);
    }

    private static string[] Parts(KeySyntax key) =>
    [
        .. key.DotKeys.Select(dotted => dotted.Key).Prepend(key.Key)
            .Select(part => part is BareKeySyntax bare ? bare.Key!.Text! : ((StringValueSyntax)part!).Value ?? ""),
    ];

    /// <summary>Text from a web page or a PDF brings these. None of them ends a line of TOML, or a comment.</summary>
    [GeneratedRegex(@"[\f\u0085\u00A0\u2028\u2029]")]
    private static partial Regex PastedBlank();

    [GeneratedRegex("""^[^=#]+=([^"'\[{#]+)(#.*)?$""")]
    private static partial Regex UnquotedValue();
}
