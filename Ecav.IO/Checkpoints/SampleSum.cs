namespace Ecav.IO.Checkpoints;

/// <summary>
/// Samples of a function, summed for each variable with weights that scatter between -1 and 1. Unlike a hash, it
/// forgives the last bits, in which one machine's sine differs from another's.
/// </summary>
/// <param name="Weighted">The weighted sums.</param>
/// <param name="Absolute">The sums of the magnitudes, which give the scale of round-off.</param>
internal sealed record SampleSum(double[] Weighted, double[] Absolute)
{
    private const double Tolerance = 1e-13;

    public static SampleSum Of(int width, IEnumerable<double[]> samples)
    {
        var sum = new SampleSum(new double[width], new double[width]);
        ulong count = 0;
        foreach (double[] sample in samples)
        {
            // Multiples of the golden ratio would cancel on smooth data. Its multiples by squares do not.
            count++;
            sum.Add(unchecked(count * count * 0x9E3779B97F4A7C15), sample);
        }

        return sum;
    }

    /// <summary>Adds a sample, with the weight that some scattered bits stand for.</summary>
    public void Add(ulong bits, ReadOnlySpan<double> sample)
    {
        double weight = Math.ScaleB(unchecked((long)bits), -63);
        for (int k = 0; k < sample.Length; k++)
        {
            if (!double.IsFinite(sample[k])) continue;

            Weighted[k] += weight * sample[k];
            Absolute[k] += Math.Abs(sample[k]);
        }
    }

    public bool Matches(SampleSum? other) =>
        other?.Weighted.Length == Weighted.Length
        && !Weighted.Zip(other.Weighted, Absolute).Any(k => Math.Abs(k.First - k.Second) > Tolerance * k.Third);
}
