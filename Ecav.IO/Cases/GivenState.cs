namespace Ecav.IO.Cases;

/// <summary>
/// A state that a case gives. Its functions take a position and a time, give the conserved variables, and throw an
/// <see cref="InputException"/> where there is no physical state.
/// </summary>
internal abstract class GivenState
{
    public virtual bool DependsOnTime => false;

    /// <summary>A function that may overwrite the same thread's previous result.</summary>
    public abstract Func<double[], double, double[]> Reusing();

    /// <summary>A function whose results the caller may keep.</summary>
    public Func<double[], double, double[]> Copying()
    {
        var reusing = Reusing();
        return (x, time) => [.. reusing(x, time)];
    }
}
