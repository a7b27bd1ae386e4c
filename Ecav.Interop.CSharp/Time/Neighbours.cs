using Ecav.Cluster;

namespace Ecav.Time;

/// <summary>Passes a number for each element across the faces, to other ranks too. All ranks take part.</summary>
internal sealed class Neighbours
{
    private readonly PartLink? _link;
    private readonly int _haloFaces;

    /// <summary>For each face, its element and the one across it, or the complement of a halo face's number.</summary>
    private readonly (int Own, int Other)[] _faces;

    public Neighbours(Discretisation discretisation)
    {
        Domain domain = discretisation.Domain;
        _link = discretisation.Mesh.Part is null ? null : new PartLink(discretisation);
        (_haloFaces, _faces) = (domain.HaloFaces, new (int, int)[domain.FaceCount]);
        for (int index = 0; index < _faces.Length; index++)
        {
            (int patch, int element, int face) = domain.LocateFace(index);
            int own = domain.FirstElement(patch) + element, across = domain.AcrossFace(patch, element, face);
            _faces[index] = (own, across < 0 ? own
                : across >= domain.FacePointCount ? ~((across - domain.FacePointCount) / domain.HaloStride)
                : ElementOf(across));
        }

        int ElementOf(int point)
        {
            (int patch, int element, _) = domain.Locate(point);
            return domain.FirstElement(patch) + element;
        }
    }

    /// <summary>For each face, the value across it. On the boundary that is the element's own.</summary>
    public unsafe double[] Across(double[] values)
    {
        double[] outgoing = new double[_haloFaces], incoming = new double[_haloFaces];
        foreach ((int own, int other) in _faces)
        {
            if (other < 0) outgoing[~other] = values[own];
        }

        fixed (double* sent = outgoing, received = incoming)
        {
            _link?.Start(sent, received, 1);
            _link?.Wait();
        }

        return Array.ConvertAll(_faces, face => face.Other < 0 ? incoming[~face.Other] : values[face.Other]);
    }

    /// <summary>For each element, the least of its own value and its neighbours'.</summary>
    public double[] Least(double[] values)
    {
        double[] across = Across(values), least = [.. values];
        for (int face = 0; face < across.Length; face++)
        {
            least[_faces[face].Own] = Math.Min(least[_faces[face].Own], across[face]);
        }

        return least;
    }
}
