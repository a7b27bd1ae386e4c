using static System.FormattableString;

namespace Ecav.IO.Cases;

/// <summary>The order of a curved mesh as it was given, and its area or volume at that order.</summary>
internal readonly record struct MeshMap(int Order, double Volume)
{
    /// <summary>One for a curved mesh, and none for others.</summary>
    public static MeshMap[] Of(Mesh mesh) =>
        mesh.Outline.Orders.Max() is > 1 and int order ? [new(order, mesh.Volume)] : [];

    /// <summary>What became of the map in a discretisation, or null if it is unchanged.</summary>
    public string? Change(Discretisation discretisation)
    {
        var mesh = discretisation.Mesh;
        int order = mesh.Outline.Orders.Max();
        if (order >= Order) return null;

        string size = mesh.Dimension == 2 ? "area" : "volume";
        return Invariant($"the mesh is curved to order {Order}, but degree {discretisation.Scheme.Degree} keeps a ")
            + Invariant($"uniform flow only up to order {order}. The cells are interpolated to that order, which ")
            + Invariant($"changes the {size} from {Volume:G12} to {mesh.WholeVolume:G12}. ")
            + "A higher degree follows them more closely.";
    }
}
