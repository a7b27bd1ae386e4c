namespace Ecav.Hosts;

/// <summary>A host's cells one at a time, in plain scalar code that shares nothing with the kernel.</summary>
internal sealed class HostStates
{
    /// <summary>By the host's number.</summary>
    public HostStates(HostDomain host, int variables, FixedFields fields)
    {
        Cells = new Cell[host.Cells.Length];
        foreach ((int number, Patch patch) in host.Domain.Patches.Index())
        {
            int[] places = [.. host.Bases[number].Element.Places(variables)];
            var toPoints = new RowMap(host.Bases[number].Values, variables);
            for (int index = 0, element = host.Domain.FirstElement(number); index < patch.Count; index++, element++)
            {
                Cells[host.Cells[element]] =
                    new(patch, index, host.Bases[number], host.Offsets[element], places, toPoints)
                    {
                        PatchNumber = number,
                        Fields = fields.Of(element),
                    };
            }
        }
    }

    public Cell[] Cells { get; }

    /// <param name="Patch">Its patch.</param>
    /// <param name="Index">Its number there.</param>
    /// <param name="Basis">Its basis.</param>
    /// <param name="Offset">Where its coefficients start.</param>
    /// <param name="Places">Where each lies from there, by function and variable.</param>
    /// <param name="ToPoints">From those to the values at the volume points.</param>
    internal sealed record Cell(Patch Patch, int Index, HostBasis Basis, int Offset, int[] Places, RowMap ToPoints)
    {
        public int PatchNumber { get; init; }

        public required ElementFields Fields { get; init; }

        public double[] Weights => Patch.Weights(Index);

        /// <summary>By point and variable.</summary>
        public double[] AtPoints(ReadOnlySpan<double> array)
        {
            double[] coefficients = new double[Places.Length];
            for (int i = 0; i < Places.Length; i++)
            {
                coefficients[i] = array[Offset + Places[i]];
            }

            return ToPoints.Apply(coefficients, 0);
        }
    }
}
