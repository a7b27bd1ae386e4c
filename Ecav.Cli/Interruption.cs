using System.Runtime.InteropServices;

namespace Ecav.Cli;

/// <summary>Turns Ctrl-C, SIGTERM and SIGHUP into a request to stop. Only a second Ctrl-C ends the process.</summary>
internal sealed class Interruption : IDisposable
{
    /// <summary>A wrapper such as <c>timeout</c> passes a signal on to a process that has just had it.</summary>
    private const long EchoMilliseconds = 500;

    private readonly CancellationTokenSource source = new();
    private readonly Lock gate = new();
    private readonly PosixSignalRegistration[] registrations;
    private long? firstCtrlC;
    private bool isDisposed;

    public Interruption() => registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, Request),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, Request),
        PosixSignalRegistration.Create(PosixSignal.SIGHUP, Request),
    ];

    public CancellationToken Token => source.Token;

    /// <summary>Asks the run to stop, and says whether the process may live to do so.</summary>
    public bool Request(PosixSignal signal, long milliseconds)
    {
        lock (gate)
        {
            if (!isDisposed) source.Cancel();
            return signal != PosixSignal.SIGINT || milliseconds - (firstCtrlC ??= milliseconds) < EchoMilliseconds;
        }
    }

    public void Dispose()
    {
        foreach (var registration in registrations) registration.Dispose();
        lock (gate)
        {
            isDisposed = true;
            source.Dispose();
        }
    }

    private void Request(PosixSignalContext context) =>
        context.Cancel = Request(context.Signal, Environment.TickCount64);
}
