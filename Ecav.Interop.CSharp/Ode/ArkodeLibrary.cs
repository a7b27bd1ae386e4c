using System.Runtime.InteropServices;

namespace Ecav.Ode;

/// <summary>The functions of SUNDIALS 6 or 7 that we call.</summary>
internal sealed unsafe class ArkodeLibrary
{
    public const int OneStep = 2, StopTimeReached = 1;

    private const int MpichNullCommunicator = 0x04000000;

    /// <summary>ARKODE's own version is one less than that of SUNDIALS.</summary>
    private static readonly string[] Names =
    [
        "libsundials_arkode.so.5", "libsundials_arkode.so.6",
        "libsundials_arkode.5.dylib", "libsundials_arkode.6.dylib", "sundials_arkode.dll",
    ];

    public readonly int Version;

    /// <summary>What stands for no communicator, which in version 7 depends on the MPI that it was built for.</summary>
    public readonly nint NoCommunicator;

    public readonly delegate* unmanaged<nint, nint*, int> CreateContext;
    public readonly delegate* unmanaged<nint*, int> FreeContext;
    public readonly delegate* unmanaged<long, nint, nint> NewVector;
    public readonly delegate* unmanaged<nint, double*> VectorData;
    public readonly delegate* unmanaged<nint, void> FreeVector;
    public readonly delegate* unmanaged<nint, double, nint, nint, nint> Create;
    public readonly delegate* unmanaged<nint, nint, double, nint, int> ReInit;
    public readonly delegate* unmanaged<nint, double, double, int> SetTolerances;
    public readonly delegate* unmanaged<nint, int, int> SetOrder, SetMaxWarnings;
    public readonly delegate* unmanaged<nint, nint, int> SetUserData;

    /// <summary>It takes the integrator in version 6, and the context in version 7.</summary>
    public readonly delegate* unmanaged<nint, nint, nint, int> SetErrorHandler;

    /// <summary>Version 7 only.</summary>
    public readonly delegate* unmanaged<nint, int> ClearErrorHandlers;

    public readonly delegate* unmanaged<nint, double, int> SetInitialStep, SetStopTime;
    public readonly delegate* unmanaged<nint, double, nint, double*, int, int> Evolve;
    public readonly delegate* unmanaged<nint*, void> Free;

    /// <summary>Loads the library at a path, or else the system's. It stays loaded.</summary>
    public ArkodeLibrary(string? path)
    {
        string[] names = path is null ? LibrarySearch.Candidates(Names, Environment.GetEnvironmentVariable) : [path];
        nint library = 0;
        string name = Array.Find(names, candidate => NativeLibrary.TryLoad(candidate, out library))
            ?? throw Unusable($"{LibrarySearch.Describe(names)} could not be loaded");

        // Version 7 keeps its context in a second library, which only Windows does not search with the first.
        nint core = 0;
        if (OperatingSystem.IsWindows()) NativeLibrary.TryLoad("sundials_core.dll", out core);

        nint Export(string symbol) => NativeLibrary.TryGetExport(library, symbol, out nint address)
            || (core != 0 && NativeLibrary.TryGetExport(core, symbol, out address)) ? address : 0;
        nint Find(string function) =>
            Export(function) is not 0 and var address ? address : throw Unusable($"{name} has no function {function}");

        // From 7.1 on all steppers share these functions, and ERKStep's own are due to go.
        nint Shared(string function) =>
            Export($"ARKode{function}") is not 0 and var address ? address : Find($"ERKStep{function}");

        // Other versions have the same names with other arguments.
        const int LabelLength = 64;
        int major, minor, patch;
        byte* label = stackalloc byte[LabelLength];
        var version = (delegate* unmanaged<int*, int*, int*, byte*, int, int>)Find("SUNDIALSGetVersionNumber");
        if (version(&major, &minor, &patch, label, LabelLength) != 0 || major is not (6 or 7))
        {
            throw Unusable($"{name} is of another version");
        }

        Version = major;
        NoCommunicator = major == 6 ? 0
            : Export("ompi_mpi_comm_null") is not 0 and var none ? none
            : Export("MPI_Comm_dup") != 0 ? MpichNullCommunicator
            : 0;
        CreateContext = (delegate* unmanaged<nint, nint*, int>)Find("SUNContext_Create");
        FreeContext = (delegate* unmanaged<nint*, int>)Find("SUNContext_Free");
        NewVector = (delegate* unmanaged<long, nint, nint>)Find("N_VNew_Serial");
        VectorData = (delegate* unmanaged<nint, double*>)Find("N_VGetArrayPointer");
        FreeVector = (delegate* unmanaged<nint, void>)Find("N_VDestroy");
        Create = (delegate* unmanaged<nint, double, nint, nint, nint>)Find("ERKStepCreate");
        ReInit = (delegate* unmanaged<nint, nint, double, nint, int>)Find("ERKStepReInit");
        SetTolerances = (delegate* unmanaged<nint, double, double, int>)Shared("SStolerances");
        SetOrder = (delegate* unmanaged<nint, int, int>)Shared("SetOrder");
        SetUserData = (delegate* unmanaged<nint, nint, int>)Shared("SetUserData");
        SetErrorHandler = (delegate* unmanaged<nint, nint, nint, int>)
            Find(major == 6 ? "ERKStepSetErrHandlerFn" : "SUNContext_PushErrHandler");
        ClearErrorHandlers = (delegate* unmanaged<nint, int>)(major == 6 ? 0 : Find("SUNContext_ClearErrHandlers"));
        SetMaxWarnings = (delegate* unmanaged<nint, int, int>)Shared("SetMaxHnilWarns");
        SetInitialStep = (delegate* unmanaged<nint, double, int>)Shared("SetInitStep");
        SetStopTime = (delegate* unmanaged<nint, double, int>)Shared("SetStopTime");
        Evolve = (delegate* unmanaged<nint, double, nint, double*, int, int>)Shared("Evolve");
        Free = (delegate* unmanaged<nint*, void>)Shared("Free");
    }

    private static DllNotFoundException Unusable(string reason) => new(
        $"The ARKODE adapter needs SUNDIALS 6 or 7, but {reason}. Install it (libsundials-dev on Debian, sundials "
        + "on conda-forge), or give the path of its ARKODE library in ArkodeOptions.Library.");
}
