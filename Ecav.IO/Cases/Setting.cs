using System.Globalization;
using Ecav.IO.Formulas;
using static System.FormattableString;

namespace Ecav.IO.Cases;

/// <summary>
/// A value in a case, with its place. It holds a long, double, bool, string, list or table, and reading it as
/// anything else is an <see cref="InputException"/>.
/// </summary>
internal sealed class Setting(string name, object value, Origin origin)
{
    /// <summary>The dotted key, such as <c>time.end</c>. The whole case has an empty one.</summary>
    public string Name => name;

    public object Value => value;

    public Origin Origin => origin;

    public OrderedDictionary<string, Setting> Table =>
        value as OrderedDictionary<string, Setting> ?? throw Mismatch("a table");

    /// <summary>The entries of a list. A single value counts as a list of one.</summary>
    public IReadOnlyList<Setting> Items => value as List<Setting> ?? [this];

    public bool IsTable => value is OrderedDictionary<string, Setting>;

    /// <summary>Text counts when it spells a number, as an override such as <c>.5</c> does.</summary>
    public bool IsNumber => value is long or double || (value is string text
        && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number));

    public string Text => (value as string)?.Trim() ?? throw Mismatch("text in quotes");

    public double Number => value switch
    {
        long whole => whole,
        double number when double.IsFinite(number) => number,
        string when IsNumber => double.Parse(Text, NumberStyles.Float, CultureInfo.InvariantCulture),
        double => throw Mismatch("a finite number"),
        string text when Spelling.FindDecimalComma(text) is { } number => throw Error(Spelling.DecimalComma(number)),
        _ => throw Mismatch("a number"),
    };

    public bool Truth => value as bool? ?? throw Mismatch("true or false");

    public double PositiveNumber => Number > 0 ? Number : throw Mismatch("a number above 0");

    public Setting? this[string key] => Table.GetValueOrDefault(key);

    public static Setting NewTable(string name, Origin origin) =>
        new(name, new OrderedDictionary<string, Setting>(), origin);

    public string NameOf(string key) => name.Length == 0 ? key : $"{name}.{key}";

    /// <summary>The entry with this key. The error for a missing one shows the example.</summary>
    public Setting Required(string key, string example) =>
        this[key] ?? throw origin.Error($"{NameOf(key)} is missing. Add a line such as {key} = {example}");

    public Setting RequiredTable(string key) => this[key] ?? throw origin.Error($"the table [{key}] is missing");

    public long Integer(long least, long most) =>
        double.IsInteger(Number) && Number >= least && Number <= most
            ? (long)Number
            : throw Mismatch(Invariant($"a whole number from {least} to {most}"));

    /// <summary>A list with one entry for each axis.</summary>
    public IReadOnlyList<Setting> PerAxis(int dimension)
    {
        if (value is string && !IsNumber) throw Mismatch("a list of numbers in square brackets");
        if (Items.Count == dimension) return Items;

        var hint = Items.Count > dimension ? ". Write decimals with a point, as in 0.5" : "";
        throw Error($"a mesh in {dimension}D needs one number for each axis, but the list has {Items.Count}{hint}");
    }

    /// <summary>The option that the text names, in any letter case.</summary>
    public T Choice<T>(params (string Word, T Option)[] choices)
    {
        var words = choices.Select(choice => choice.Word);
        if (value is not string) throw Mismatch($"one of {Spelling.List(words)}");

        foreach (var (word, option) in choices)
        {
            if (Is(word)) return option;
        }

        throw Error($"unknown value '{Text}'. {Spelling.Advice(Text, words, "choices")}");
    }

    public bool Is(string word) => value is string && Text.Equals(word, StringComparison.OrdinalIgnoreCase);

    /// <summary>Refuses the first key of this table that is not among the known ones.</summary>
    public void AllowKeys(IReadOnlyCollection<string> known)
    {
        foreach (var (key, entry) in Table)
        {
            if (!known.Contains(key))
            {
                throw entry.Origin.Error(
                    $"unknown key '{key}'{(name == "" ? "" : $" in [{name}]")}. {Spelling.Advice(key, known, "keys")}");
            }
        }
    }

    public InputException Error(string cause) => origin.Error($"{name}: {cause}");

    public InputException Mismatch(string expected) => Error($"expected {expected}, but found {this}");

    public override string ToString() => value switch
    {
        string text => $"\"{text}\"",
        bool truth => truth ? "true" : "false",
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        _ => IsTable ? "a table" : "a list",
    };
}
