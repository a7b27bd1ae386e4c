using Ecav.Simd;

namespace Ecav.Native;

/// <summary>The loops that the generator wrote when the library was built.</summary>
internal static class CompiledLoops
{
    public static LoopSource For(Equation equation) => (loop, lanes) =>
    {
        double gamma = equation is Euler euler ? euler.Gamma : double.NaN;
        string key = LoopKey.Of(equation, loop);
        PointLoop? code = lanes switch
        {
            2 => new Loops2(gamma).Find(key),
            4 => new Loops4(gamma).Find(key),
            _ => new Loops8(gamma).Find(key),
        };
        return code ?? throw new NotSupportedException($"The library was built without the loop {key}.");
    };
}
