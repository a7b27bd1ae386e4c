namespace Ecav.IO.Gauges;

/// <summary>A quadrature point on a side of the mesh.</summary>
/// <param name="Block">That of its cell.</param>
/// <param name="Cell">The cell.</param>
/// <param name="Point">Its number among the cell's face points.</param>
/// <param name="Normal">The unit normal out of the fluid.</param>
/// <param name="Weight">Its weight in a surface integral.</param>
internal sealed record SidePoint(ElementBlock Block, int Cell, int Point, double[] Normal, double Weight)
{
    /// <summary>Those that this rank holds.</summary>
    public static IEnumerable<SidePoint> All(Discretisation discretisation, string side)
    {
        var mesh = discretisation.Mesh;
        foreach (int face in mesh.FacesOf(side).Where(face => mesh.Across[face] < 0))
        {
            var (block, cell, local) = mesh.Cells.Locate(face);
            var patch = discretisation.Domain.Patches[block];
            var operators = patch.Operators;
            foreach (int point in Enumerable.Range(local * operators.PointsPerFace, operators.PointsOn(local)))
            {
                double[] normal = new double[mesh.Dimension];
                double weight = patch.Normal(cell, point, normal) * patch.Operators.FaceWeights[point];
                yield return new(discretisation.Blocks[block], cell, point, normal, weight);
            }
        }
    }
}
