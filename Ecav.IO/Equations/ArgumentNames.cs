using Ecav.Recorded;

namespace Ecav.IO.Equations;

/// <summary>What an equation file calls the arguments of its formulas.</summary>
/// <param name="Definition">The equation's names. Its formulas are not read.</param>
/// <param name="FieldTerms">The names of the field terms.</param>
internal sealed record ArgumentNames(Definition Definition, string[] FieldTerms)
{
    /// <summary>All that a definition may read. A primitive variable may share its name with anything.</summary>
    public IEnumerable<string> All => Enum.GetValues<Argument>().Where(argument => argument != Argument.Primitive)
        .SelectMany(Of).Concat(Constants);

    private IEnumerable<string> Constants => Definition.Parameters.Concat(Definition.Fields).Select(c => c.Name);

    /// <summary>The inputs of a member's tape.</summary>
    public string[] Of(Member member) => [.. member.Arguments.SelectMany(Of), .. Constants];

    public IEnumerable<string> Of(Argument argument) => argument switch
    {
        Argument.State => Definition.Variables,
        Argument.Normal => "xyz"[..Definition.Dimension].Select(axis => $"n{axis}"),
        Argument.Position => "xyz"[..Definition.Dimension].Select(axis => $"{axis}"),
        Argument.Time => ["t"],
        Argument.Entropy => Definition.Variables.Select(name => $"v_{name}"),
        Argument.Along => Definition.Variables.Select(name => $"w_{name}"),
        Argument.Change => Definition.Variables.Concat(FieldTerms).Select(name => $"d_{name}"),
        Argument.Left => Definition.Variables.Select(name => $"{name}_left"),
        Argument.Right => Definition.Variables.Select(name => $"{name}_right"),
        Argument.Gradient => "xyz"[..Definition.Dimension]
            .SelectMany(axis => Definition.Variables.Select(name => $"d{axis}_v_{name}")),
        Argument.Primitive => Definition.Primitives,
        _ => throw new ArgumentOutOfRangeException(nameof(argument)),
    };
}
