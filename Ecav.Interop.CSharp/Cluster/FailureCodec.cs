using System.Globalization;
using static System.FormattableString;

namespace Ecav.Cluster;

/// <summary>Carries an exception to other ranks as a few words, so that all of them handle it alike.</summary>
internal class FailureCodec
{
    public virtual string[] Encode(Exception error, int rank) => error switch
    {
        SimulationException failure => ["simulation", error.Message, $"{failure.Kind}", Invariant($"{failure.Time}")],
        MeshException fault => ["mesh", error.Message, Invariant($"{fault.ElementNumber}")],
        _ when SystemFailure.OfWriting(error) is { } reason => ["writing", reason],
        OperationCanceledException => ["cancelled", error.Message],
        OutOfMemoryException => ["memory", error.Message],
        DllNotFoundException => ["library", error.Message],
        ArgumentException => ["argument", error.Message],
        _ => ["other", Invariant($"{error.GetType().Name} on rank {rank}: {error.Message}")],
    };

    /// <summary>The rank that failed passes its own exception, which becomes the inner one.</summary>
    public virtual Exception Decode(string[] words, Exception? own) => words switch
    {
        ["simulation", var message, var kind, var time] => new SimulationException(
            message, Enum.Parse<FailureKind>(kind), double.Parse(time, CultureInfo.InvariantCulture)),
        ["mesh", var message, var number] =>
            new MeshException(message, long.Parse(number, CultureInfo.InvariantCulture)),
        ["writing", var message] => new IOException(message, own),
        ["cancelled", var message] => new OperationCanceledException(message, own),
        ["memory", var message] => new InsufficientMemoryException(message, own),
        ["library", var message] => new DllNotFoundException(message, own),
        ["argument", var message] => new ArgumentException(message, own),
        _ => new InvalidOperationException(string.Join(' ', words[1..]), own),
    };
}

internal static class SystemFailure
{
    /// <summary>What the system said, if the error comes from writing a file.</summary>
    public static string? OfWriting(Exception error) => error switch
    {
        IOException or UnauthorizedAccessException => error.Message.TrimEnd('.'),

        // This is how .NET reports the limit on a file's size.
        ArgumentOutOfRangeException when error.StackTrace?.Contains("System.IO.RandomAccess.") == true =>
            "a file has reached the largest size that the system allows",
        _ => null,
    };
}
