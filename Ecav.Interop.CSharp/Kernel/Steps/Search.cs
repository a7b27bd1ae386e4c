using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>Repeats a step of Newton's method until it has ended at every point of the batch, or gives up.</summary>
internal sealed unsafe class Search<T> : Step<T> where T : unmanaged, ILanes<T>
{
    private readonly Operand _search, _next, _searching;
    private readonly int _mostSteps = Inverse.MostSteps;
    private Sequence<T> _step;

    public Search(Step[] step)
    {
        (Bodies, _search) = ([step], Updates(Fields.search));
        (_next, _searching) = (Uses(Fields.nextSearch, Access.ReadsAfter), Uses(Fields.searching, Access.ReadsAfter));
    }

    public override void Prepare() => _step = new(Bodies[0]);

    [MethodImpl(Jit.Hot)]
    public override void Run(in Batch<T> batch, Frame<T>* frame)
    {
        _step.Run<Size2>(batch, frame);
        for (int steps = 1; steps < _mostSteps && !T.NoneIsNegative(*frame->At(_searching)); steps++)
        {
            LaneLoops<T>.Copy(frame->At(_next), _next.Size, frame->At(_search));
            _step.Run<Size2>(batch, frame);
        }
    }
}
