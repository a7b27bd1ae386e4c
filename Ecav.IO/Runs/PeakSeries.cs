namespace Ecav.IO.Runs;

/// <summary>A quantity over time, in bounded memory. A long series is thinned in a way that keeps its spikes.</summary>
internal sealed class PeakSeries(int capacity = 100_000)
{
    private const int GroupSize = 4;

    private readonly List<(double Time, double Value)> points = [];

    public int Count => points.Count;

    public double[] Times => [.. points.Select(point => point.Time)];

    public double[] Values => [.. points.Select(point => point.Value)];

    public void Add(double time, double value)
    {
        // A resumed run shows its first state a second time.
        if (points.Count > 0 && points[^1].Time == time) return;

        if (points.Count >= capacity) Thin();
        points.Add((time, value));
    }

    public SavedSeries Save() => new(Times, Values);

    public void Restore(SavedSeries saved) => points.AddRange(saved.Times.Zip(saved.Values));

    /// <summary>Keeps the lowest and highest point in each of some equal spans of time, and the first point.</summary>
    private void Thin()
    {
        var first = points[0];
        double span = (points[^1].Time - first.Time) / (capacity / GroupSize);
        var kept = points
            .GroupBy(point => Math.Floor((point.Time - first.Time) / span))
            .SelectMany(group => new[] { group.MinBy(point => point.Value), group.MaxBy(point => point.Value) })
            .Append(first)
            .Distinct()
            .Order()
            .ToArray();
        points.Clear();
        points.AddRange(kept);
    }
}
