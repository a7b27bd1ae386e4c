using Ecav.Cluster;

namespace Ecav.IO;

/// <summary>
/// Draws solutions and histories as PNG files, and refuses a name that promises another format, such as <c>.svg</c>.
/// It needs no display and no installed font.
/// </summary>
public static class Plots
{
    /// <summary>Plots each primitive variable of a 1D solution, and the viscosity, against x.</summary>
    /// <param name="solution">The solution.</param>
    /// <param name="pngPath">The file to write.</param>
    /// <param name="exact">The conserved variables at a position and a time, drawn dashed for comparison.</param>
    /// <exception cref="ArgumentException">The solution is not one-dimensional.</exception>
    public static void Profiles(Solution solution, string pngPath, Func<double[], double, double[]>? exact = null)
    {
        RequireDimension(solution, nameof(Profiles), 1);
        Save(solution, pngPath, () => SolutionProfiles.Charts(solution, exact), charts => LineChart.ToPng(charts));
    }

    /// <summary>Pictures one quantity of a 2D solution, or of a 3D one on the plane halfway along z.</summary>
    /// <param name="solution">The solution.</param>
    /// <param name="quantity">
    /// A primitive variable such as <c>rho</c>; <c>viscosity</c>; or <c>schlieren</c>, which is
    /// exp(-10 (g - min g) / (max g - min g)) with g the length of the first conserved variable's gradient.
    /// </param>
    /// <param name="pngPath">The file to write.</param>
    /// <exception cref="ArgumentException">The solution is one-dimensional, or has no such quantity.</exception>
    public static void Field(Solution solution, string quantity, string pngPath)
    {
        RequireDimension(solution, nameof(Field), 2, 3);
        Save(solution, pngPath, () => SolutionField.Picture(solution, quantity), picture => picture.ToPng());
    }

    /// <summary>Pictures one quantity of a 3D solution on a plane of constant x, y or z.</summary>
    /// <param name="solution">The solution.</param>
    /// <param name="quantity">As for <see cref="Field"/>.</param>
    /// <param name="axis">The axis that is constant: 0 for x, 1 for y, 2 for z.</param>
    /// <param name="position">Its value on the plane.</param>
    /// <param name="pngPath">The file to write.</param>
    /// <exception cref="ArgumentException">
    /// The solution is not three-dimensional or has no such quantity, or the plane lies outside the mesh.
    /// </exception>
    public static void Slice(Solution solution, string quantity, int axis, double position, string pngPath)
    {
        RequireDimension(solution, nameof(Slice), 3);
        ArgumentOutOfRangeException.ThrowIfNegative(axis);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(axis, 2);
        var plane = new Plane(axis, position);
        if (plane.Miss(solution.Discretisation.Mesh) is { } cause)
        {
            throw new ArgumentException($"There is nothing to draw: {cause}.", nameof(position));
        }

        Save(solution, pngPath, () => SolutionField.Picture(solution, quantity, plane: plane), slice => slice.ToPng());
    }

    /// <summary>Plots a quantity against time. Values that are not finite leave gaps.</summary>
    /// <param name="times">The times.</param>
    /// <param name="values">The value at each time.</param>
    /// <param name="label">The title of the vertical axis.</param>
    /// <param name="pngPath">The file to write.</param>
    /// <param name="logarithmic">
    /// Use a logarithmic axis, on which values that are not positive leave gaps. If none is positive it stays linear.
    /// </param>
    /// <exception cref="ArgumentException">The two lists differ in length.</exception>
    public static void History(
        IReadOnlyList<double> times,
        IReadOnlyList<double> values,
        string label,
        string pngPath,
        bool logarithmic = false)
    {
        ArgumentNullException.ThrowIfNull(times);
        ArgumentNullException.ThrowIfNull(values);
        ArgumentNullException.ThrowIfNull(label);
        if (times.Count != values.Count)
        {
            throw new ArgumentException($"There are {times.Count} times but {values.Count} values.", nameof(values));
        }

        FileFormats.Require(pngPath, ".png");
        var chart = new LineChart("time t", label, [new Series("", times, values)]) { LogY = logarithmic };
        AtomicFile.Write(pngPath, chart.ToPng());
    }

    /// <summary>A case's picture, of a formula if it has one.</summary>
    internal static void Picture(
        Solution solution, string quantity, Gauges.FlowFormulas? formula, Plane? plane, string path) =>
        Save(solution, path, () => SolutionField.Picture(solution, quantity, plane: plane, formula: formula),
            p => p.ToPng());

    /// <summary>The ranks that share a mesh compose a plot together, and the first one writes it.</summary>
    private static void Save<T>(Solution solution, string pngPath, Func<T> compose, Func<T, byte[]> toPng)
    {
        FileFormats.Require(pngPath, ".png");
        var ranks = Ranks.Of(solution.Discretisation.Mesh);
        ranks.Together(() =>
        {
            var plot = compose();
            if (ranks.IsFirst) AtomicFile.Write(pngPath, toPng(plot));
        });
    }

    private static void RequireDimension(Solution solution, string plot, params int[] dimensions)
    {
        ArgumentNullException.ThrowIfNull(solution);
        int actual = solution.Discretisation.Mesh.Dimension;
        if (!dimensions.Contains(actual))
        {
            string wanted = string.Join("D or ", dimensions);
            throw new ArgumentException($"{plot} needs a {wanted}D solution, not {actual}D.", nameof(solution));
        }
    }
}
