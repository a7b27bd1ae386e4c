namespace Ecav.Hosts;

/// <summary>
/// Finds which face point meets which, by position, and checks that the two sides of each face agree.
/// </summary>
internal sealed class HostFaces
{
    private const double Tolerance = 1e-8;
    private const string Advice = "A cell with a hanging face needs an element with a face for each finer neighbour.";

    private readonly IReadOnlyList<HostCell> _cells;
    private readonly Findings _findings;
    private readonly Domain _domain;
    private readonly (int Patch, int Element)[] _places;
    private readonly bool[] _haloTaken;
    private readonly int _d;

    public HostFaces(IReadOnlyList<HostCell> cells, Patch[] patches, int[][] groups, Findings findings)
    {
        (_cells, _findings, _d) = (cells, findings, patches[0].Operators.Dimension);
        _places = new (int, int)[cells.Count];
        foreach ((int patch, int[] group) in groups.Index())
        {
            foreach ((int element, int cell) in group.Index())
            {
                _places[cell] = (patch, element);
            }
        }

        _haloTaken = new bool[cells.Sum(cell => cell.Neighbours.Count(n => n.Kind == NeighbourKind.Halo))];
        double[] centres =
            [.. groups.SelectMany(group => group).SelectMany(c => FacePoints.centre(_d, cells[c].FacePoints))];
        int[] across = new int[patches.Sum(patch => patch.Count * patch.Operators.FacePointCount)];

        // Every point lies on the boundary until it finds a partner. Points of weight zero stay there.
        Array.Fill(across, ~0);
        _domain = new Domain(patches, centres, across, [new BoundaryPoint(Boundary.Unknown, [])], _haloTaken.Length,
            patches.Max(patch => patch.Operators.PointsPerFace));
    }

    public Domain Connect()
    {
        foreach ((int number, HostCell cell) in _cells.Index())
        {
            foreach ((int face, Neighbour neighbour) in cell.Neighbours.Index())
            {
                if (neighbour.Kind == NeighbourKind.Halo)
                {
                    ConnectHalo(FaceOf(number, face), neighbour.Index);
                }
                else if (neighbour.Kind == NeighbourKind.Cell && LooksBack(number, face, neighbour)
                    && (number, face).CompareTo((neighbour.Index, neighbour.Face)) < 0)
                {
                    Connect(FaceOf(number, face), FaceOf(neighbour.Index, neighbour.Face));
                }
            }
        }

        return _domain;
    }

    private bool LooksBack(int cell, int face, Neighbour neighbour)
    {
        if ((uint)neighbour.Index >= _cells.Count || (uint)neighbour.Face >= _cells[neighbour.Index].Neighbours.Length
            || neighbour == Neighbour.Cell(cell, face))
        {
            _findings.Add("neighbours", $"face {face} of cell {cell} names face {neighbour.Face} of cell "
                + $"{neighbour.Index}, which does not exist or is the face itself.");
            return false;
        }

        if (_cells[neighbour.Index].Neighbours[neighbour.Face] != Neighbour.Cell(cell, face))
        {
            _findings.Add("hanging face", $"face {face} of cell {cell} names face {neighbour.Face} of cell "
                + $"{neighbour.Index}, which does not name it in return. {Advice}");
            return false;
        }

        return true;
    }

    private void ConnectHalo(Face face, int number)
    {
        if ((uint)number >= _haloTaken.Length || _haloTaken[number])
        {
            _findings.Add("neighbours", $"{face.Name} is halo face {number}. "
                + $"The numbers from 0 to {_haloTaken.Length - 1} must each be used once.");
            return;
        }

        _haloTaken[number] = true;
        foreach ((int rank, int p) in FacePoints.commonOrder(_d, face.Points).Index())
        {
            _domain.Across[face.First + p] = _domain.FacePointCount + number * _domain.HaloStride + rank;
        }
    }

    private void Connect(Face own, Face other)
    {
        if (!(Math.Abs(own.Area - other.Area) <= 0.01 * own.Area))
        {
            _findings.Add("hanging face", $"{own.Name} has the size {Text.number(own.Area)} and {other.Name} "
                + $"{Text.number(other.Area)}. {Advice} Or the metrics do not fit the mesh.");
            return;
        }

        int[] partners = own.Points.Length == other.Points.Length ? FacePoints.pair(_d, own.Points, other.Points) : [];
        double[] ownCentre = FacePoints.centre(_d, own.Points), otherCentre = FacePoints.centre(_d, other.Points);
        double Miss(Func<int, int, double> difference) =>
            partners.SelectMany((q, p) =>
                Enumerable.Range(0, _d).Select(i => Math.Abs(difference(p * _d + i, q * _d + i)))).Max();

        double length = _d == 1 ? 1 : Math.Pow(own.Area, 1.0 / (_d - 1));
        if (partners.Length == 0 || !(Miss((a, b) =>
            own.Points[a] - ownCentre[a % _d] - (other.Points[b] - otherCentre[b % _d])) <= Tolerance * length))
        {
            _findings.Add("face points do not meet", $"those of {own.Name} are not those of {other.Name}. "
                + "Both sides need the same rule, and one that is symmetric.");
        }
        else if (!(Miss((a, b) => own.Normals[a] + other.Normals[b]) <= Tolerance * own.Area))
        {
            _findings.Add("normals", $"those of {own.Name} and {other.Name}, with their weights, are not opposite.");
        }

        foreach ((int p, int q) in partners.Index())
        {
            (_domain.Across[own.First + p], _domain.Across[other.First + q]) = (other.First + q, own.First + p);
        }
    }

    private Face FaceOf(int cell, int face)
    {
        (int number, int element) = _places[cell];
        Patch patch = _domain.Patches[number];
        int first = face * patch.Operators.PointsPerFace, count = patch.Operators.PointsOn(face);
        double[] normals = new double[count * _d];
        double area = 0;
        for (int p = 0; p < count; p++)
        {
            Span<double> normal = normals.AsSpan(p * _d, _d);
            double weight = patch.Operators.FaceWeights[first + p] * patch.Normal(element, first + p, normal);
            area += weight;
            foreach (ref double component in normal)
            {
                component *= weight;
            }
        }

        return new(cell, face, _domain.FirstPoint(number, element) + first,
            _cells[cell].FacePoints[(first * _d)..((first + count) * _d)], normals, area);
    }

    /// <summary>The points of a face that have a weight, and their weighted normals.</summary>
    private sealed record Face(int Cell, int Index, int First, double[] Points, double[] Normals, double Area)
    {
        public string Name => $"face {Index} of cell {Cell}";
    }
}
