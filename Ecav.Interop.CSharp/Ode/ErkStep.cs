using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Ecav.Ode;

/// <summary>Owns a native ERKStep integrator, and carries calls and failures across its frames.</summary>
internal sealed unsafe class ErkStep : SafeHandle
{
    private const int Success = 0, Recoverable = 1, Unrecoverable = -1;

    private readonly ArkodeLibrary _library;
    private readonly RateFunction _function;
    private readonly int _length;
    private readonly nint _context, _vector;
    private WeakGCHandle<ErkStep> _self;
    private ExceptionDispatchInfo? _thrown;

    public ErkStep(RateFunction function, double time, ReadOnlySpan<double> state, ArkodeOptions options)
        : base(0, ownsHandle: true)
    {
        _library = new ArkodeLibrary(options.Library);
        (_function, _length) = (function, state.Length);
        nint context;
        Require(_library.CreateContext(_library.NoCommunicator, &context) == Success);
        _context = context;
        _self = new WeakGCHandle<ErkStep>(this);
        _vector = _library.NewVector(_length, context);
        Require(_vector != 0);
        state.CopyTo(State);
        handle = _library.Create(RateCallback, time, _vector, context);
        Require(handle != 0);

        nint self = WeakGCHandle<ErkStep>.ToIntPtr(_self);
        CatchComplaints(self);
        Require(_library.SetUserData(handle, self) == Success);
        Require(_library.SetOrder(handle, options.Order) == Success);
        Require(_library.SetTolerances(handle, options.RelativeTolerance, options.AbsoluteTolerance) == Success);
    }

    public override bool IsInvalid => _context == 0;

    /// <summary>The state after a step that succeeded.</summary>
    public Span<double> State => Data(_vector);

    public long Evaluations { get; private set; }

    /// <summary>When and where the last evaluation was not finite, if it was not.</summary>
    public (double Time, int Index)? BadRate { get; private set; }

    /// <summary>What ARKODE last complained of.</summary>
    public string? Complaint { get; private set; }

    private static nint RateCallback => (nint)(delegate* unmanaged<double, nint, nint, nint, int>)&OnRate;

    /// <summary>Starts afresh, with a first step of the given size, or of ARKODE's choice if that is 0.</summary>
    public void Restart(double time, ReadOnlySpan<double> state, double step)
    {
        state.CopyTo(State);
        Require(_library.ReInit(handle, RateCallback, time, _vector) == Success);
        Require(_library.SetInitialStep(handle, step) == Success);
    }

    /// <summary>The time after one step that ends by the limit, or null if it failed.</summary>
    public double? Step(double limit)
    {
        (BadRate, Complaint, _thrown) = (null, null, null);
        Require(_library.SetStopTime(handle, limit) == Success);
        double reached;
        int status = _library.Evolve(handle, limit, _vector, &reached, ArkodeLibrary.OneStep);
        _thrown?.Throw();
        return status < 0 ? null : status == ArkodeLibrary.StopTimeReached ? limit : reached;
    }

    protected override bool ReleaseHandle()
    {
        (nint memory, nint context) = (handle, _context);
        _library.Free(&memory);
        _library.FreeVector(_vector);
        _self.Dispose();
        return _library.FreeContext(&context) == Success;
    }

    [UnmanagedCallersOnly]
    private static int OnRate(double time, nint state, nint rate, nint self) =>
        WeakGCHandle<ErkStep>.FromIntPtr(self).TryGetTarget(out ErkStep? stepper)
            ? stepper.Evaluate(time, state, rate)
            : Unrecoverable;

    [UnmanagedCallersOnly]
    private static void OnErrorOf6(int code, byte* module, byte* function, byte* message, nint self) =>
        OnError(code, message, self);

    [UnmanagedCallersOnly]
    private static void OnErrorOf7(
        int line, byte* function, byte* file, byte* message, int code, nint self, nint context) =>
        OnError(code, message, self);

    private static void OnError(int code, byte* message, nint self)
    {
        if (code < 0 && WeakGCHandle<ErkStep>.FromIntPtr(self).TryGetTarget(out ErkStep? stepper))
        {
            stepper.Complaint = Marshal.PtrToStringUTF8((nint)message);
        }
    }

    /// <summary>ARKODE would print them.</summary>
    private void CatchComplaints(nint self)
    {
        delegate* unmanaged<int, byte*, byte*, byte*, nint, void> of6 = &OnErrorOf6;
        delegate* unmanaged<int, byte*, byte*, byte*, int, nint, nint, void> of7 = &OnErrorOf7;
        Require(_library.SetMaxWarnings(handle, -1) == Success);
        Require(_library.Version == 6
            ? _library.SetErrorHandler(handle, (nint)of6, self) == Success
            : _library.ClearErrorHandlers(_context) == Success
                && _library.SetErrorHandler(_context, (nint)of7, self) == Success);
    }

    private int Evaluate(double time, nint state, nint rate)
    {
        try
        {
            Evaluations++;
            _function(time, Data(state), Data(rate));
            int index = Values.FirstNotFinite(Data(rate));
            BadRate = index < 0 ? null : (time, index);
            return index < 0 ? Success : Recoverable;
        }
        catch (Exception error)
        {
            // Unwinding through native frames would end the process, so it is thrown again once ARKODE returns.
            _thrown ??= ExceptionDispatchInfo.Capture(error);
            return Unrecoverable;
        }
    }

    private Span<double> Data(nint vector) => new(_library.VectorData(vector), _length);

    private void Require(bool succeeded)
    {
        if (!succeeded)
        {
            throw new InvalidOperationException($"ARKODE could not be set up. {Complaint}");
        }
    }
}
