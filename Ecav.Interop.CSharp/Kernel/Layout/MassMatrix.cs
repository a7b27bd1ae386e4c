using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>
/// The mass matrix and the projection that goes with it. Straight elements share the reference element's. A curved
/// one keeps its weights and then its own inverse. Where the nodes are the volume points, the moments come divided by
/// the reference weights already, and all that is left of the inverse is 1/J.
/// </summary>
internal sealed unsafe class MassMatrix<T> where T : unmanaged, ILanes<T>
{
    /// <summary>The shared projection, or for curved elements the integrals against the test functions.</summary>
    private readonly LinearMap<T>? _fromPoints;

    private readonly LinearMap<T>? _sharedInverse;
    private readonly double[] _one;
    private readonly T* _weights;
    private readonly int _variables, _nodes, _points;
    private readonly bool _curved;

    public MassMatrix(Arena arena, ElementOperators element, T* weights, int variables, bool curved)
    {
        (_variables, _nodes, _points) = (variables, element.NodeCount, element.PointCount);
        (_one, _curved) = (element.One, curved);
        _weights = weights;
        if (!element.IsCollocated)
        {
            _sharedInverse = curved ? null : new(arena, variables, adds: false, element.InverseMass);
            _fromPoints = new(arena, variables, adds: false, curved ? element.Values.Transpose() : element.Projection);
        }
    }

    public static int CurvedSize(ElementOperators element) =>
        element.PointCount + element.NodeCount * (element.IsCollocated ? 1 : element.NodeCount);

    public static void FillCurved(Patch patch, int element, T* mass, int lane)
    {
        double[] weights = patch.Weights(element);
        double[] inverse = patch.Operators.IsCollocated
            ? [.. weights.Select((_, q) => 1 / patch.Jacobian(element, q))]
            : patch.InverseMass(element).ToRowMajorArray();
        LaneLoops<T>.SetLane(weights, mass, lane);
        LaneLoops<T>.SetLane(inverse, mass + weights.Length, lane);
    }

    /// <summary>Projects values at the volume points, which it may overwrite, unless those are the nodes.</summary>
    [MethodImpl(Jit.Inline)]
    public void Project(in Batch<T> batch, T* atPoints, T* spare, T* unknowns)
    {
        if (!_curved || _fromPoints is null)
        {
            _fromPoints?.Apply(atPoints, unknowns);
        }
        else
        {
            ProjectCurved(batch, atPoints, spare, unknowns);
        }
    }

    /// <summary>
    /// The field with the given moments, but for the batch's factor <c>InverseJacobian</c>. It may be in either array.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public T* Solve(in Batch<T> batch, T* moments, T* spare)
    {
        if (!_curved)
        {
            _sharedInverse?.Apply(moments, spare);
            return _sharedInverse is null ? moments : spare;
        }

        if (_fromPoints is null)
        {
            LaneLoops<T>.ScalePoints(batch.Mass + _points, _nodes, moments, _variables, spare);
        }
        else
        {
            LaneLoops<T>.Multiply(batch.Mass + _points, _nodes, moments, _variables, spare);
        }

        return spare;
    }

    /// <summary>The moments as plain integrals. They may be in either array.</summary>
    [MethodImpl(Jit.Inline)]
    public T* Integrals(T* moments, T* spare)
    {
        if (_fromPoints is not null)
        {
            return moments;
        }

        LaneLoops<T>.ScalePoints(_weights, _nodes, moments, _variables, spare);
        return spare;
    }

    /// <summary>The inverse loses digits, so it sees only the differences from the first point.</summary>
    [MethodImpl(Jit.Hot)]
    private void ProjectCurved(in Batch<T> batch, T* atPoints, T* spare, T* unknowns)
    {
        T* first = stackalloc T[_variables];
        LaneLoops<T>.Copy(atPoints, _variables, first);
        for (int q = 0; q < _points; q++)
        {
            LaneLoops<T>.Difference(
                batch.Mass[q], atPoints + q * _variables, first, _variables, atPoints + q * _variables);
        }

        _fromPoints!.Apply(atPoints, spare);
        Solve(batch, spare, unknowns);
        for (int i = 0; i < _nodes; i++, unknowns += _variables)
        {
            LaneLoops<T>.AddScaled(T.Broadcast(_one[i]), first, _variables, unknowns);
        }
    }
}
