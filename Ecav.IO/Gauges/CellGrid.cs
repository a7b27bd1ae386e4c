namespace Ecav.IO.Gauges;

/// <summary>Finds the cells of very many points in a whole mesh, by a uniform grid over the cells' boxes.</summary>
internal sealed class CellGrid
{
    /// <summary>In reference coordinates. Two meshes of one curved wall lie about this far apart.</summary>
    private const double Slack = 0.15;

    private readonly Dictionary<long, List<Entry>> bins = [];
    private readonly double[] origin, spacing;
    private readonly int side;

    public CellGrid(Discretisation discretisation)
    {
        var cells = discretisation.Mesh.Cells;
        int d = cells.Dimension;
        Entry[] entries = [.. discretisation.Blocks.SelectMany(block => Enumerable.Range(0, block.Count).Select(cell =>
            new Entry(block, cell, PointLocator.Bounds(cells.Blocks[block.Index].Place(cells.Coordinates, cell), d))))];
        side = (int)Math.Ceiling(Math.Pow(entries.Length, 1.0 / d));
        origin = [.. Enumerable.Range(0, d).Select(axis => entries.Min(entry => entry.Box.Low[axis]))];
        spacing = [.. origin.Select((low, axis) => (entries.Max(entry => entry.Box.High[axis]) - low) / side)];
        foreach (Entry entry in entries)
        {
            foreach (long bin in BinsOf(entry.Box.Low, entry.Box.High))
            {
                bins.TryAdd(bin, []);
                bins[bin].Add(entry);
            }
        }
    }

    /// <summary>The cell that holds a point, or else the nearest. It tries a likely one first.</summary>
    public Location? Find(double[] point, Location? likely)
    {
        (Location? nearest, double least) = (null, Slack);
        var candidates = (bins.GetValueOrDefault(BinsOf(point, point).First()) ?? [])
            .Where(entry => PointLocator.IsWithin(point, entry.Box.Low, entry.Box.High))
            .OrderBy(entry => entry.Block == likely?.Block && entry.Cell == likely.Cell ? 0 : 1);
        foreach (var (block, cell, _) in candidates)
        {
            if (PointLocator.Invert(block, cell, point) is not { } reference) continue;

            double distance = PointLocator.DistanceOutside(block.Element.Shape, reference);
            if (distance < least) (nearest, least) = (new(block, cell, reference), distance);
            if (distance < -1e-9) break;
        }

        return nearest;
    }

    private IEnumerable<long> BinsOf(double[] low, double[] high)
    {
        int Index(double[] x, int axis) => (int)Math.Clamp((x[axis] - origin[axis]) / spacing[axis], 0, side - 1);
        IEnumerable<long> root = [0];
        return Enumerable.Range(0, low.Length).Aggregate(root, (soFar, axis) => soFar.SelectMany(bin =>
            Enumerable.Range(Index(low, axis), Index(high, axis) - Index(low, axis) + 1).Select(i => bin * side + i)));
    }

    private sealed record Entry(ElementBlock Block, int Cell, (double[] Low, double[] High) Box);
}
