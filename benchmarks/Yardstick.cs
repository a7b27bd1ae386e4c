using System.Globalization;

namespace Ecav.Benchmarks;

/// <summary>A program that times the right-hand side on 2 × 64² modal triangles, and prints "N ns per node".</summary>
internal sealed class Yardstick(string program) : IWork
{
    public static Table.Row Row(string program) => new("Modal triangles", "the yardstick", 0.6,
        () => Problems.RightHandSide(Problems.On(Problems.Box(Shape.Triangle, 64))), () => new Yardstick(program));

    public double Time()
    {
        string[] words = Tools.Run(program).Split((char[])[' ', '\n']);
        return Array.LastIndexOf(words, "ns") is > 0 and int unit
            && double.TryParse(words[unit - 1], CultureInfo.InvariantCulture, out double time)
            ? time
            : throw new UnavailableException($"{program} does not print \"N ns per node\".");
    }

    public void Dispose()
    {
    }
}
