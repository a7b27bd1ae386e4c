namespace Ecav;

/// <summary>
/// A host's reference element, of any shape and in any basis. Tables are flat, with the last index running fastest.
/// A face that has fewer points than the others fills up, at its end, with points of weight zero.
/// A cell with a hanging face has an element of its own, in which each finer neighbour's face counts as a face: with
/// the normal of the whole face, the fine face's points, and weights that add up to its share of the whole.
/// </summary>
public sealed class HostElement
{
    /// <summary>The number of basis functions.</summary>
    public required int Functions { get; init; }

    /// <summary>The weight of each point of the mass matrix's rule.</summary>
    public required double[] Weights { get; init; }

    /// <summary>The basis at the volume points, by point and function.</summary>
    public required double[] Values { get; init; }

    /// <summary>Its derivatives there, by reference axis, point and function.</summary>
    public required double[] Derivatives { get; init; }

    /// <summary>The rule of the volume term (f(u), ∇w), where that is not the mass matrix's.</summary>
    public HostRule? FluxRule { get => Flux; init => Flux = value; }

    /// <summary>The outward normals, by face and reference axis.</summary>
    public required double[] FaceNormals { get; init; }

    /// <summary>
    /// By face and point. Times the length of the face's normal, they add up to the size of the reference face.
    /// </summary>
    public required double[] FaceWeights { get; init; }

    /// <summary>The basis at the face points, by face, point and function.</summary>
    public required double[] FaceValues { get; init; }

    /// <summary>How far apart the host's arrays hold the coefficients of two consecutive basis functions.</summary>
    public required int FunctionStride { get; init; }

    /// <summary>How far apart the host's arrays hold the coefficients of two consecutive variables.</summary>
    public required int VariableStride { get; init; }

    /// <summary>C gives the flux rule in a later call.</summary>
    internal HostRule? Flux { get; set; }

    /// <summary>Where each of a cell's coefficients lies after its first, by function and variable.</summary>
    internal IEnumerable<int> Places(int variables) =>
        Enumerable.Range(0, Functions * variables)
            .Select(i => i / variables * FunctionStride + i % variables * VariableStride);
}
