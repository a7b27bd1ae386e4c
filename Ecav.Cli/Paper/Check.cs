using Ecav.Cli.Output;

namespace Ecav.Cli.Paper;

internal enum CheckStatus
{
    Pass,
    Miss,
    Skipped,
}

/// <summary>The values that pass, and the same in words for a number format.</summary>
internal sealed record Tolerance(double Low, double High, Func<string, string> Describe)
{
    public static Tolerance Percent(double percent, double of) => new(
        of * (1 - percent / 100), of * (1 + percent / 100), format => $"within {percent}% of {Show(of, format)}");

    public static Tolerance Percent(double below, double above, double of) => new(
        of * (1 - below / 100), of * (1 + above / 100),
        format => $"from {below}% below to {above}% above {Show(of, format)}");

    public static Tolerance Within(double distance, double of) =>
        new(of - distance, of + distance, _ => $"within {distance} of {of}");

    public static Tolerance Between(double low, double high) => new(low, high, _ => $"from {low} to {high}");

    public static Tolerance Below(double bound) =>
        new(double.NegativeInfinity, Math.BitDecrement(bound), _ => $"below {Show(bound, Shortest(bound))}");

    public static Tolerance Above(double bound) =>
        new(Math.BitIncrement(bound), double.PositiveInfinity, _ => $"above {bound}");

    private static string Shortest(double value) => value < 1 ? "0.###e+00" : "G";

    private static string Show(double value, string format) => Entry.Number(value, format).Shown;
}

/// <summary>A computed number beside the paper's.</summary>
/// <param name="Quantity">What it is.</param>
/// <param name="Value">NaN when the run gave none, which is a miss.</param>
/// <param name="Paper">Null when the paper prints none.</param>
/// <param name="Tolerance">What must hold.</param>
/// <param name="Format">How to round the numbers for reading.</param>
internal sealed record Check(
    string Quantity, double Value, double? Paper, Tolerance Tolerance, string Format = Entry.Scientific)
{
    public static IReadOnlyList<string> Headings { get; } = ["quantity", "Ecav", "paper", "must be", "verdict"];

    /// <summary>Why the number gets no verdict, if it gets none.</summary>
    public string? SkippedBecause { get; init; }

    public CheckStatus Status =>
        SkippedBecause is not null ? CheckStatus.Skipped
        : double.IsFinite(Value) && Value >= Tolerance.Low && Value <= Tolerance.High ? CheckStatus.Pass
        : CheckStatus.Miss;

    public string Complaint => double.IsFinite(Value)
        ? $"is {Computed.Shown}, but must be {Requirement}"
        : "has no value, because its run did not end as in the paper";

    public Entry[] Entries =>
    [
        Quantity, Computed, Entry.Number(Paper ?? double.NaN, Format), Requirement,
        SkippedBecause is null ? Word : $"{Word}: {SkippedBecause}",
    ];

    public string Word => Status.ToString().ToLowerInvariant();

    private Entry Computed => Entry.Number(Value, Format);

    private string Requirement => Tolerance.Describe(Format);

    public static string Tally(IEnumerable<Check> checks)
    {
        var counts = checks.ToLookup(check => check.Status);
        return $"Checks: {counts[CheckStatus.Pass].Count()} passed, {counts[CheckStatus.Miss].Count()} missed, "
            + $"{counts[CheckStatus.Skipped].Count()} skipped.";
    }

    public override string ToString() => $"{Word,-8}{Quantity,-44}{Computed.Shown,10}  {SkippedBecause ?? Requirement}";
}
