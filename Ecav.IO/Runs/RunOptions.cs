using Ecav.IO.Runs;

namespace Ecav.IO;

/// <summary>How <see cref="Case.Run"/> is to run a case.</summary>
public sealed class RunOptions
{
    /// <summary>The results folder, as for <c>ecav run --out</c>. With null, no file is written.</summary>
    public string? Folder { get; init; }

    /// <summary>Whether to go on from the checkpoint in the folder.</summary>
    public bool Resume { get; init; }

    /// <summary>How many threads to use, or 0 for as many cores as the mesh can keep busy.</summary>
    public int Threads { get; init; }

    /// <summary>They are called in this order, each time after the run has written its own files.</summary>
    public IReadOnlyList<RunObserver> Observers { get; init; } = [];

    /// <summary>Gets each warning and note at once, on rank 0. By default it prints to standard error.</summary>
    public Action<RunMessage> OnMessage { get; init; } = message => Console.Error.WriteLine(message);

    /// <summary>Puts a failure in words, for the summary.</summary>
    internal Func<Exception, string> Describe { get; init; } = FailureText.Of;

    /// <summary>The command has no use for a last copy of the state.</summary>
    internal bool KeepsSolution { get; init; } = true;

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Observers);
        ArgumentNullException.ThrowIfNull(OnMessage);
        if (Observers.Any(observer => observer is null)) throw new ArgumentException("An observer is null.");
        if (Resume && Folder is null) throw new ArgumentException("To resume, give the Folder of the earlier run.");
    }
}
