using Ecav.Hosts;

namespace Ecav;

// The calls that look at the entropy cell by cell. They are slow, and allocate.
public sealed partial class Plugin
{
    private HostStates States => field ??= new HostStates(_host, _equation.Variables.Count, _fields);

    private EntropyAudit Audit => field ??= new EntropyAudit(_equation, States, _positions);

    private TransferLimiter Transfer => field ??= new TransferLimiter(_equation, States);

    /// <summary>
    /// Tests the entropy inequality on the host's complete du/dt, less the entropy of the equation's source. It is
    /// slow, and allocates.
    /// </summary>
    /// <param name="state">The coefficients of u.</param>
    /// <param name="rate">Those of du/dt, with all of the host's terms.</param>
    /// <param name="inflow">
    /// The entropy that enters through the boundary: the surface integral of ψ·n - v·f*. Periodic sides and walls
    /// need none.
    /// </param>
    public EntropyBalance CheckEntropy(ReadOnlySpan<double> state, ReadOnlySpan<double> rate, double inflow = 0)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(state.Length, Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(rate.Length, Length);
        EntropyBalance balance = Audit.Measure(state, rate, Time);
        return balance with { Rate = balance.Rate - inflow };
    }

    /// <summary>The same test, which also says whether the volume, the faces or the boundary is to blame.</summary>
    /// <param name="state">The coefficients of u.</param>
    /// <param name="rate">Those of du/dt, with all of the host's terms.</param>
    /// <param name="fluxes">
    /// The host's interface flux along the outward unit normal, by face point and variable, on all its cells' faces.
    /// </param>
    /// <param name="inflow">The entropy that may enter through the boundary.</param>
    public EntropyParts CheckEntropy(
        ReadOnlySpan<double> state, ReadOnlySpan<double> rate, ReadOnlySpan<double> fluxes, double inflow)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(state.Length, Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(rate.Length, Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(fluxes.Length, _across.Length * _equation.Variables.Count);
        return Audit.Split(state, rate, fluxes, (_across, _faceStates), Time, inflow);
    }

    /// <summary>
    /// Gives the size of each cell's entropy residual, as a share of the entropy that the waves carry through the cell.
    /// It has no units, and is largest at shocks, so a mesh can adapt to it.
    /// </summary>
    /// <param name="state">That of the last evaluation.</param>
    /// <param name="indicator">Gets a number for each cell.</param>
    /// <exception cref="InvalidOperationException">There has been no evaluation.</exception>
    public void GetIndicator(ReadOnlySpan<double> state, Span<double> indicator)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(state.Length, Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(indicator.Length, CellCount);
        ReadOnlySpan<double> residual = Residual;
        if (!_hasResidual)
        {
            throw new InvalidOperationException("The indicator comes from an evaluation, and there has been none.");
        }

        for (int cell = 0; cell < CellCount; cell++)
        {
            indicator[cell] = residual[cell] == 0 ? 0 : Math.Abs(residual[cell]) / Audit.Scale(cell, state);
        }
    }

    /// <summary>Gives the integral of the entropy over each cell.</summary>
    public void GetEntropy(ReadOnlySpan<double> state, Span<double> entropy)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(state.Length, Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(entropy.Length, CellCount);
        for (int cell = 0; cell < CellCount; cell++)
        {
            entropy[cell] = Transfer.Entropy(cell, state);
        }
    }

    /// <summary>
    /// Removes the entropy that a transfer from another mesh has added. A family's cells are scaled towards their means
    /// until their entropies add up to no more than its bound. That conserves.
    /// </summary>
    /// <param name="state">The coefficients after the transfer.</param>
    /// <param name="families">For each cell an index into the bounds, or -1 to leave it alone.</param>
    /// <param name="bounds">For each family, the entropy of the old cells that it has replaced.</param>
    /// <returns>The entropy that could not be removed, because the means alone have more than the bounds.</returns>
    public double LimitEntropy(Span<double> state, ReadOnlySpan<int> families, ReadOnlySpan<double> bounds)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(state.Length, Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(families.Length, CellCount);
        return Transfer.Limit(state, families, bounds);
    }
}
