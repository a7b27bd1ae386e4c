namespace Ecav.Kernels;

/// <summary>
/// The order in which the kernel visits elements, whatever the mesh's own. Bisection cuts the mesh into strips along
/// the last axis, each strip into rows, and each row into compact batches. A batch is finished two rows after it is
/// begun, so a strip is as wide as lets most of three rows stay in cache.
/// </summary>
internal sealed class SweepOrder(Domain domain, int variables, int lanes)
{
    /// <summary>The unknowns of one row. Wider rows spill from the cache; narrower strips have more edges.</summary>
    private const int RowBytes = 96 << 10;

    private readonly int _dimension = domain.Dimension;
    private readonly double[] _centres = domain.Centres;
    private readonly double _rowElements = RowBytes / (8.0 * variables * domain.NodeCount / domain.ElementCount);

    public int[] Elements()
    {
        int[] order = [.. Enumerable.Range(0, domain.ElementCount)];
        Bisect(order, new double[order.Length]);
        return order;
    }

    private void Bisect(Span<int> elements, Span<double> keys)
    {
        if (elements.Length <= lanes)
        {
            return;
        }

        // The slight tilt orders the elements of a grid line, so that a cut through one is not ragged.
        (int axis, double extent) = AxisToCut(elements);
        for (int i = 0; i < elements.Length; i++)
        {
            int first = elements[i] * _dimension;
            keys[i] = _centres[first + axis] + 1e-7 * _centres[first + (axis + 1) % _dimension];
        }

        keys.Sort(elements);
        int half = Half(elements, axis, extent);
        Bisect(elements[..half], keys[..half]);
        Bisect(elements[half..], keys[half..]);
    }

    private (int Axis, double Extent) AxisToCut(ReadOnlySpan<int> elements)
    {
        Span<double> extents = stackalloc double[_dimension];
        double volume = 1;
        for (int axis = 0; axis < _dimension; axis++)
        {
            double low = double.MaxValue, high = double.MinValue;
            foreach (int element in elements)
            {
                double x = _centres[element * _dimension + axis];
                (low, high) = (x < low ? x : low, x > high ? x : high);
            }

            volume *= extents[axis] = high - low;
        }

        // Batches too large for a few of them to make a row gain nothing from strips.
        int last = _dimension - 1, cut = Longest(extents);
        double rows = extents[last] / Math.Pow(volume / elements.Length * lanes, 1.0 / _dimension);
        if (last > 0 && _rowElements >= 12 * lanes && rows > 1.1)
        {
            cut = elements.Length / rows > 1.42 * _rowElements ? Longest(extents[..last]) : last;
        }

        return (cut, extents[cut]);
    }

    private static int Longest(ReadOnlySpan<double> extents)
    {
        int longest = 0;
        for (int axis = 1; axis < extents.Length; axis++)
        {
            longest = extents[axis] > 1.001 * extents[longest] ? axis : longest;
        }

        return longest;
    }

    /// <summary>
    /// A whole number of batches. On a grid it is also a multiple of four or two grid lines, so that all batches have
    /// one shape and each face looks into a single other batch.
    /// </summary>
    private int Half(ReadOnlySpan<int> sorted, int axis, double extent)
    {
        double start = _centres[sorted[0] * _dimension + axis];
        int line = 1;
        while (line < sorted.Length && _centres[sorted[line] * _dimension + axis] - start <= 1e-9 * extent)
        {
            line++;
        }

        long unit = lanes;
        foreach (long lines in (ReadOnlySpan<long>)[2, 4])
        {
            long aligned = MathNet.Numerics.Euclid.LeastCommonMultiple(lanes, lines * line);
            unit = aligned < sorted.Length ? aligned : unit;
        }

        return (int)((sorted.Length + unit - 1) / unit / 2 * unit);
    }
}
