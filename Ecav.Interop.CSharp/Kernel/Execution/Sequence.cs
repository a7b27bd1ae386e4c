using System.Runtime.CompilerServices;
using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>
/// Prepared steps, ready to run in turn. Between them it asks for the memory of the next jobs. A batch's data fills the
/// first cache, so that each object on the way to a loop or a matrix would cost a miss. They are copied into one array.
/// </summary>
internal readonly unsafe struct Sequence<T>(Step[] steps) where T : unmanaged, ILanes<T>
{
    private readonly Call[] _calls = [.. steps.SelectMany(step => step switch
    {
        Evaluate<T> { IsPlain: true } loop => [new() { Loop = loop.Call }],
        Apply<T> { Map.Runs: { } runs } matrix =>
            runs.Select(run => new Call { Matrix = (run, matrix.From, matrix.To) }),
        _ => [new() { Step = (Step<T>)step }],
    })];

    /// <summary>
    /// In a plain loop the processor mispredicts nearly every call, so each position in each list has its own.
    /// </summary>
    /// <typeparam name="TList">Tells this list from the others: the JIT makes a copy of the code for each.</typeparam>
    [MethodImpl(Jit.Hot)]
    public void Run<TList>(in Batch<T> batch, Frame<T>* frame) where TList : struct, ISize
    {
        (Call[] calls, int i) = (_calls, 0);
        while (Next(calls, ref i, batch, frame) && Next(calls, ref i, batch, frame) && Next(calls, ref i, batch, frame)
            && Next(calls, ref i, batch, frame) && Next(calls, ref i, batch, frame) && Next(calls, ref i, batch, frame)
            && Next(calls, ref i, batch, frame) && Next(calls, ref i, batch, frame) && Next(calls, ref i, batch, frame)
            && Next(calls, ref i, batch, frame) && Next(calls, ref i, batch, frame) && Next(calls, ref i, batch, frame))
        {
        }
    }

    [MethodImpl(Jit.Inline)]
    private static bool Next(Call[] calls, ref int index, in Batch<T> batch, Frame<T>* frame)
    {
        if ((uint)index >= calls.Length)
        {
            return false;
        }

        ref readonly Call call = ref calls[index++];
        frame->Ahead.RequestShare();
        if (call.Step is not null)
        {
            call.Step.Run(batch, frame);
        }
        else if (call.Loop.Code is not null)
        {
            call.Loop.Run(frame);
        }
        else
        {
            call.Matrix.Blocks.Multiply(frame->At(call.Matrix.From), frame->At(call.Matrix.To), null);
        }

        return true;
    }

    /// <summary>One of three.</summary>
    private struct Call
    {
        public Step<T>? Step;
        public (Blocks<T> Blocks, Place From, Place To) Matrix;
        public LoopCall<T> Loop;
    }
}
