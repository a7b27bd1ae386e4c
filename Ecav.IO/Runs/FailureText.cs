using Ecav.Cluster;

namespace Ecav.IO.Runs;

/// <summary>Why a run ended early, in the words of a case file.</summary>
internal static class FailureText
{
    public static string Of(Exception error) => error switch
    {
        SimulationException { Kind: FailureKind.StepBudget } =>
            error.Message.Replace(nameof(TimeStepping.MaxSteps), "time.max_steps", StringComparison.Ordinal),
        InputException or SimulationException or OperationCanceledException => error.Message,
        _ when SystemFailure.OfWriting(error) is { } reason =>
            $"cannot write the output: {reason}. Check the folder's free space and permissions.",
        _ => $"{error.GetType().Name}: {error.Message}",
    };

    public static bool IsOfWriting(Exception error) => SystemFailure.OfWriting(error) is not null;
}
