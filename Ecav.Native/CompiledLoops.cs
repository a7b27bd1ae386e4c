using Ecav.Simd;

namespace Ecav.Native;

/// <summary>The loops that the generator wrote when the library was built.</summary>
internal static class CompiledLoops
{
    public static LoopSource For(Family family, double[] parameters) => (loop, lanes) =>
    {
        string key = family.KeyOf(loop);
        PointLoop? code = lanes switch
        {
            2 => new Loops2(parameters).Find(key),
            4 => new Loops4(parameters).Find(key),
            _ => new Loops8(parameters).Find(key),
        };
        return code ?? throw new NotSupportedException($"The library was built without the loop {key}.");
    };
}
