using Ecav.IO;
using Ecav.IO.Runs;

namespace Ecav.Cli;

/// <summary>Failures in words for the user, who never sees a stack trace.</summary>
internal static class Failures
{
    public static string Describe(Exception error) => error switch
    {
        InputException or SimulationException or OperationCanceledException => FailureText.Of(error),
        DllNotFoundException => error.Message,
        _ when error.GetBaseException() is OutOfMemoryException =>
            $"the machine ran out of memory. {AddressSpace.Advice ?? "Use fewer cells or a lower degree."}",

        // Without addresses, a library that does not load or a thread that does not start can look like anything.
        _ when AddressSpace.IsNearlyFull && !IsOfOutput(error) =>
            $"the machine ran out of memory. {AddressSpace.Advice}",
        _ when FailureText.IsOfWriting(error) => FailureText.Of(error),
        _ => $"a fault in Ecav itself ({error.GetType().Name}: {error.Message}). Please report it with the case file.",
    };

    private static bool IsOfOutput(Exception error) =>
        error is not (FileNotFoundException or FileLoadException) && FailureText.IsOfWriting(error);
}
