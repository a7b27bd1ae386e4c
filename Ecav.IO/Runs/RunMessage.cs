namespace Ecav.IO;

/// <summary>Something that the user of a run should know, and that does not stop it.</summary>
public sealed class RunMessage
{
    internal RunMessage(string text, bool isWarning) => (Text, IsWarning) = (text, isWarning);

    /// <summary>What was noticed, and what to do about it.</summary>
    public string Text { get; }

    /// <summary>Whether it puts the solution in doubt. Otherwise it is a note.</summary>
    public bool IsWarning { get; }

    /// <inheritdoc/>
    public override string ToString() => $"{(IsWarning ? "warning" : "note")}: {Text}";
}
