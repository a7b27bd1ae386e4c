namespace Ecav;

/// <summary>A part of a host's scheme that can produce entropy.</summary>
public enum EntropySource
{
    /// <summary>No part does.</summary>
    None,

    /// <summary>The volume term is not the one that was described, or the viscous term was not added.</summary>
    Volume,

    /// <summary>The interface flux is not entropy stable, or does not take the plugin's face states.</summary>
    Faces,

    /// <summary>More entropy enters through the boundary than was declared.</summary>
    Boundary,
}

/// <summary>Where a host's right-hand side produces entropy. Add each figure up over processes first.</summary>
/// <param name="Volume">The rate of the volume term and the viscous term together.</param>
/// <param name="Faces">That of the interface flux.</param>
/// <param name="Boundary">What enters through the boundary, less the inflow that was declared.</param>
/// <param name="Scale">As <see cref="EntropyBalance.Scale"/>.</param>
public readonly record struct EntropyParts(double Volume, double Faces, double Boundary, double Scale)
{
    /// <summary>The sum of the parts.</summary>
    public EntropyBalance Total => new(Volume + Faces + Boundary, Scale);

    /// <summary>The part that produces most, if beyond round-off. The others may hide it in the total.</summary>
    public EntropySource Blame =>
        new EntropyBalance(Math.Max(Volume, Math.Max(Faces, Boundary)), Scale).Holds ? EntropySource.None
        : Faces >= Volume && Faces >= Boundary ? EntropySource.Faces
        : Boundary >= Volume ? EntropySource.Boundary
        : EntropySource.Volume;
}
