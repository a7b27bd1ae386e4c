namespace Ecav.Native;

/// <summary>The name under which the generator files a loop and the library looks it up.</summary>
internal static class LoopKey
{
    /// <summary>With the ports in it, a loop whose sizes follow the element cannot get another size's code.</summary>
    public static string Of(Equation equation, Loop loop) => $"{equation.Name} {equation.Dimension}: {loop.Key}";
}
