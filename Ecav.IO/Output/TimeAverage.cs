namespace Ecav.IO.Output;

/// <summary>The mean of the conserved variables since the last output, by the trapezoidal rule.</summary>
internal sealed class TimeAverage
{
    private double[]? last, sum;
    private double start, time;

    public void Include(Simulation simulation)
    {
        double[] now = simulation.Unknowns();
        if (last is null) (sum, start) = (new double[now.Length], simulation.Time);

        for (int i = 0; last is not null && i < now.Length; i++)
        {
            sum![i] += 0.5 * (simulation.Time - time) * (last[i] + now[i]);
        }

        (last, time) = (now, simulation.Time);
    }

    /// <summary>Gives the mean, and starts the next. Over no time it is the state itself.</summary>
    public Solution Take(Solution now)
    {
        if (sum is null || time == start) return now;

        double[] mean = Array.ConvertAll(sum, x => x / (time - start)), none = new double[now.Viscosity.Length];
        Array.Clear(sum);
        start = time;
        return new Solution(now.Discretisation, now.Time, mean, none, none);
    }
}
