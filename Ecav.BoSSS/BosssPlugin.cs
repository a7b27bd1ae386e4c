using BoSSS.Foundation;
using BoSSS.Foundation.Grid;
using Ecav.Bosss;

namespace Ecav;

/// <summary>
/// ECAV for a BoSSS operator of nonlinear fluxes. Give the operator the fluxes that <see cref="Wrap"/> returns. Call
/// <see cref="Project"/> before each evaluation, and <see cref="AddViscousTerm"/> after it.
/// </summary>
public sealed class BosssPlugin : IDisposable
{
    private readonly Plugin _plugin;
    private readonly CoordinateVector _state;
    private readonly CellBases _bases;
    private readonly EdgeStates _edges;
    private readonly double[] _coefficients, _spare;

    /// <summary>Describes the fields' grid. Make a new plugin when that changes.</summary>
    /// <param name="equation">The equation, whose variables are the fields in their order.</param>
    /// <param name="state">The conserved fields, all of one degree.</param>
    /// <param name="quadratureOrder">What the operator's QuadOrderFunction gives.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="ArgumentException">Ecav cannot work with the fields, the grid or the rules.</exception>
    public BosssPlugin(Equation equation, CoordinateMapping state, int quadratureOrder, PluginOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(equation);
        ArgumentNullException.ThrowIfNull(state);
        (Basis basis, IGridData grid) = (state.BasisS[0], state.GridDat);
        if (state.Fields.Count != equation.Variables.Count || grid.SpatialDimension != equation.Dimension
            || state.Fields.Any(field => field is not SinglePhaseField || field.Basis.Degree != basis.Degree))
        {
            throw new ArgumentException(
                $"{equation.Name} needs {equation.Variables.Count} single-phase fields of one degree, on a grid in "
                + $"{equation.Dimension}D.", nameof(state));
        }

        if (grid is not BoSSS.Foundation.Grid.Classic.GridData || grid.MpiSize > 1
            || basis.MinimalLength != basis.MaximalLength)
        {
            throw new ArgumentException(
                "The grid must lie on one process, have no aggregated cells, and as many modes in each.",
                nameof(state));
        }

        var description = new Description(equation, basis, quadratureOrder);
        _plugin = new Plugin(description.Host, options);
        (_state, _bases) = (new CoordinateVector(state), new CellBases(basis, state.Fields.Count));
        _edges = new EdgeStates(_plugin, description.Sides, grid.iGeomEdges.Count, state.Fields.Count);
        (_coefficients, _spare) = (new double[_plugin.Length], new double[_plugin.Length]);
    }

    /// <summary>Each cell's coefficient in the last evaluation.</summary>
    public ReadOnlySpan<double> Viscosity => _plugin.Viscosity;

    /// <summary>
    /// The same fluxes, which on edges take the entropy-projected states and between cells are made entropy stable.
    /// </summary>
    /// <param name="fluxes">
    /// One for each equation, in order. Each has the conserved fields as its arguments, in order, and no parameters.
    /// </param>
    public IReadOnlyList<INonlinearFlux> Wrap(IReadOnlyList<INonlinearFlux> fluxes)
    {
        ArgumentNullException.ThrowIfNull(fluxes);
        int count = _state.Mapping.Fields.Count;
        if (fluxes.Count != count || fluxes.Any(flux => flux.ArgumentOrdering.Count != count
            || !flux.ArgumentOrdering.SequenceEqual(fluxes[0].ArgumentOrdering) || flux.ParameterOrdering?.Count > 0))
        {
            throw new ArgumentException(
                $"There must be {count} fluxes, each with the same {count} arguments and no parameters.",
                nameof(fluxes));
        }

        var system = new StableFluxes([.. fluxes], _edges, _plugin);
        return [.. Enumerable.Range(0, count).Select(system.Component)];
    }

    /// <summary>Starts an evaluation, from the fields as they are.</summary>
    public void Project()
    {
        _bases.ToReference(_state, _coefficients);
        _plugin.Project(_coefficients);
        _edges.Evaluation++;
    }

    /// <summary>Ends it by adding the viscous term to the operator's value, which in BoSSS is -du/dt.</summary>
    public void AddViscousTerm(IList<double> value)
    {
        RequireFit(value);
        Array.Clear(_spare);
        _plugin.AddViscousMoments(_spare);
        _bases.AddMoments(-1, _spare, value);
    }

    /// <summary>As <see cref="Plugin.Limit"/>, on the fields.</summary>
    public int Limit()
    {
        _bases.ToReference(_state, _coefficients);
        _coefficients.CopyTo(_spare, 0);
        int changed = _plugin.Limit(_spare);
        _bases.FromReference(_spare, _coefficients, _state);
        return changed;
    }

    /// <summary>Tests the entropy inequality on the fields and the operator's complete value.</summary>
    /// <param name="value">-du/dt, with the viscous term.</param>
    /// <param name="inflow">The entropy that enters through the boundary.</param>
    public EntropyBalance CheckEntropy(IList<double> value, double inflow = 0)
    {
        RequireFit(value);
        _bases.ToReference(_state, _coefficients);
        _bases.ToReference([.. value.Select(x => -x)], _spare);
        return _plugin.CheckEntropy(_coefficients, _spare, inflow);
    }

    /// <summary>Ends the threads.</summary>
    public void Dispose() => _plugin.Dispose();

    private void RequireFit(IList<double> value)
    {
        ArgumentNullException.ThrowIfNull(value);
        ArgumentOutOfRangeException.ThrowIfNotEqual(value.Count, _spare.Length);
    }
}
