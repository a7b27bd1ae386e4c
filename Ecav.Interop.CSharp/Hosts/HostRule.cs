namespace Ecav;

/// <summary>A second volume rule of a host's element. Its tables are like those of <see cref="HostElement"/>.</summary>
public sealed class HostRule
{
    /// <summary>The weight of each point. Some may be negative.</summary>
    public required double[] Weights { get; init; }

    /// <summary>The basis at the points, by point and function.</summary>
    public required double[] Values { get; init; }

    /// <summary>Its derivatives there, by reference axis, point and function.</summary>
    public required double[] Derivatives { get; init; }
}
