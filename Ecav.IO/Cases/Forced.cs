using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace Ecav.IO.Cases;

/// <summary>An equation with a case's source, which is a function of x, y, z, t and the primitive variables.</summary>
internal sealed class Forced : Extension
{
    private readonly Tape source;

    public Forced(Equation inner, Tape source) : base(inner) => this.source = source;

    public override FSharpOption<EntropyClaim>? SourceClaim => null;

    public override Equation Around(Equation inner) => new Forced(inner, source);

    public override FSharpList<Tuple<string, Vec>> SteadyStates(Vec u, Vec x) => [];

    public override FSharpOption<Vec> Source(Vec u, Vec x, Real t)
    {
        Vec own = source.Replay([.. x, .. new Real[3 - x.Length], t, .. ToPrimitive(u)]);
        return base.Source(u, x, t) is { } other ? own + other.Value : own;
    }
}
