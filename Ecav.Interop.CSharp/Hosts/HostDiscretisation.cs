using Ecav.Hosts;

namespace Ecav;

/// <summary>A host's description of its own DG discretisation, given once, cell by cell.</summary>
/// <param name="equation">The equation that the host solves, with its variables in the same order.</param>
public sealed class HostDiscretisation(Equation equation)
{
    private readonly List<HostCell> _cells = [];

    /// <summary>The equation.</summary>
    public Equation Equation { get; } = equation ?? throw new ArgumentNullException(nameof(equation));

    /// <summary>
    /// Whether each evaluation hands over the host's volume term, by
    /// <see cref="Plugin.ComputeViscosity(ReadOnlySpan{double})"/>. It may then be of any form, by any rule.
    /// </summary>
    public bool GivesVolumeMoments { get; set; }

    internal IReadOnlyList<HostCell> Cells => _cells;

    /// <summary>Adds a cell. Cells are numbered from 0 in the order of these calls.</summary>
    /// <param name="element">Its reference element. Cells of one kind share one object.</param>
    /// <param name="offset">Where the host's arrays hold its first coefficient.</param>
    /// <param name="metrics">
    /// J ∂r_m/∂x_i by reference axis m and then axis i, followed by the Jacobian determinant J. Give them once for an
    /// affine cell, or for each volume point.
    /// </param>
    /// <param name="facePoints">The positions of the face points, by face, point and axis.</param>
    /// <param name="neighbours">What lies across each face.</param>
    /// <param name="weightedNormals">
    /// With metrics for each point: the outward unit normal times the point's weight in a surface integral, by face,
    /// point and axis.
    /// </param>
    public void AddCell(
        HostElement element, int offset, ReadOnlySpan<double> metrics, ReadOnlySpan<double> facePoints,
        ReadOnlySpan<Neighbour> neighbours, ReadOnlySpan<double> weightedNormals = default)
    {
        ArgumentNullException.ThrowIfNull(element);
        _cells.Add(new(element, offset, [.. metrics], [.. facePoints], [.. neighbours], [.. weightedNormals]));
    }

    /// <summary>
    /// Gives a cell's metrics at the points of its element's flux rule. A cell needs that if it gave them for each
    /// volume point.
    /// </summary>
    public void SetFluxMetrics(int cell, ReadOnlySpan<double> metrics) => _cells[cell] = (uint)cell < _cells.Count
        ? _cells[cell] with { FluxMetrics = [.. metrics] }
        : throw new ArgumentException($"There is no cell {cell} among {_cells.Count}.");

    /// <summary>Tests the description, and says what is wrong with it. An empty list means that it is sound.</summary>
    public IReadOnlyList<string> Check()
    {
        var findings = new Findings();
        HostDomain.Build(this, findings);
        return findings.Lines;
    }
}
