namespace Ecav.Kernels;

/// <summary>
/// An element's place in a multirate step: coarse or fine, and how many faces from the other sort, at its edge one.
/// </summary>
internal enum Zone : byte
{
    Coarse,
    NearCoarse,
    EdgeCoarse,
    EdgeFine,
    NearFine,
    FarFine,
    Fine,
}

/// <summary>The elements that a pass advances.</summary>
internal enum Group
{
    All,
    Coarse,
    Fine,
}

/// <summary>A mesh split into coarse elements, which take whole steps, and fine ones, which take substeps.</summary>
/// <param name="OfElements">Each element's zone.</param>
/// <param name="MeetsFine">For each face, whether a fine element lies across it.</param>
/// <param name="Ratio">How many substeps the sizes alone ask for.</param>
/// <param name="Share">The share of the whole mesh's elements that a substep evaluates.</param>
internal sealed record Zones(Zone[] OfElements, bool[] MeetsFine, int Ratio, double Share)
{
    /// <summary>
    /// A rate needs the second phase of the neighbours and the first of theirs. The coarse edge runs all three in a
    /// substep, to record the flux that the fine elements see.
    /// </summary>
    public static byte PhaseCount(Group group, Zone zone) => (group, zone) switch
    {
        (Group.Coarse, Zone.Fine) or (Group.Fine, Zone.Coarse) => 0,
        (Group.Coarse, Zone.FarFine) or (Group.Fine, Zone.NearCoarse) => 1,
        (Group.Coarse, Zone.NearFine) => 2,
        _ => 3,
    };
}
