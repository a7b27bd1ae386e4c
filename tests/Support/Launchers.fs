/// Starts processes under MPI, on this machine alone. Starting the runtime is slow, so one launch does many jobs.
module Ecav.Tests.Launchers

open System
open System.Diagnostics
open System.IO
open System.Runtime.InteropServices
open System.Text.Json
open Ecav
open Ecav.Cli.Display
open Ecav.IO
open Ecav.Tests.Command
open Expecto

type Mpi =
    { Name: string
      Launcher: string
      Flags: string
      Library: string }

let openMpi =
    { Name = "Open MPI"
      Launcher = "/usr/bin/mpirun.openmpi"
      Flags = "--allow-run-as-root --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo"
      Library = "libmpi.so.40" }

let mpich =
    { Name = "MPICH"
      Launcher = "/usr/bin/mpiexec.mpich"
      Flags = "-launcher fork -iface lo"
      Library = "libmpich.so.12" }

let require (mpi: Mpi) =
    if not (File.Exists mpi.Launcher) then
        skiptest $"{mpi.Name} is not installed"

let assembly (name: string) = Path.Combine(AppContext.BaseDirectory, name)

/// Starts a command on some ranks.
let launch (mpi: Mpi) (ranks: int) (environment: (string * string) list) (command: string list) =
    require mpi
    let settings = ProcessStartInfo(mpi.Launcher, [ yield! mpi.Flags.Split ' '; "-n"; string ranks; yield! command ])
    settings.RedirectStandardOutput <- true
    settings.RedirectStandardError <- true

    // These keep both libraries off the network, also where one starts without its own launcher.
    let local =
        [ "UCX_TLS", "self,sm"
          "OMPI_MCA_pml", "ob1"
          "OMPI_MCA_btl", "self,vader"
          "OMPI_MCA_ess_singleton_isolated", "1" ]

    for name, value in local @ environment do
        settings.Environment[name] <- value

    Process.Start settings

let finish (running: Process) =
    use running = running
    let output, errors = running.StandardOutput.ReadToEndAsync(), running.StandardError.ReadToEndAsync()

    if not (running.WaitForExit(TimeSpan.FromMinutes 10.0)) then
        running.Kill(entireProcessTree = true)
        failtest "the job hangs"

    { ExitCode = running.ExitCode
      Output = output.Result
      Errors = errors.Result }

/// Work for the first few ranks: the arguments of ecav, or one of the words that `perform` knows.
type Job = { Ranks: int; Arguments: string list }

/// In a job's arguments, each rank reads this as its own number.
let ownRank = "<rank>"

let workerFlag = "--jobs"
let singleFlag = "--single"

/// Runs a case to its end, and gives the time after each step.
let solve (problem: Case) (checkpoint: string) =
    use simulation = problem.Start(threads = if problem.Ranks.Size = 2 then 2 else 1)

    let times =
        [| while simulation.Time < problem.EndTime do
               simulation.Step problem.EndTime
               simulation.Time |]

    Checkpoint.Save(checkpoint, simulation)
    times

/// A program's own problem on a box, and on a bent one that is made whole. It gives the bytes that steps allocate,
/// and then results of the whole mesh. The second LDG direction leaves some faces of a box to the repair.
let program (communicator: Communicator) =
    let euler, corners, cells = Euler(2, 1.4), ([| 0.0; 0.0 |], [| 1.0; 1.0 |]), [| 4; 3 |]

    let initial (x: float[]) (_: float) =
        euler.FromPrimitive [| (if x[0] + x[1] < 0.9 then 2.0 else 1.0); 0.3; 0.1; 1.0 |]

    let bent () = Mesh.Box(Shape.Quad, fst corners, snd corners, cells).Moved(fun x -> [| x[0] + 0.1 * x[1]; x[1] |])
    let box scheme = communicator.Box(Shape.Quad, fst corners, snd corners, cells, [| 1 |], scheme)
    let plain, flat = Scheme 2, Scheme(2, LdgDirection = [| 1.0; 0.0 |])

    [| for scheme, mesh in [ flat, box flat; plain, communicator.Partition(bent, plain) ] do
           let discretisation = Discretisation(euler, mesh, scheme, Boundary.Wall)
           use simulation = new Simulation(discretisation, initial, TimeStepping(FixedStep = Nullable 1e-3), 1)
           simulation.AdvanceTo 2e-3
           let before = GC.GetAllocatedBytesForCurrentThread()
           simulation.AdvanceTo 5e-3
           let allocated = GC.GetAllocatedBytesForCurrentThread() - before
           [| float allocated; simulation.Diagnostics.Entropy; simulation.Snapshot().L2Error(initial).Absolute |] |]

let private perform (communicator: Communicator) (arguments: string list) =
    use output = new StringWriter()
    use errors = new StringWriter()

    let code =
        match arguments |> List.map _.Replace(ownRank, string communicator.Rank) with
        | [ "copy"; path; source; target ] ->
            try
                use simulation = Case.LoadPart(communicator, path).Resume source
                Checkpoint.Save(target, simulation)
                0
            with :? InputException as error ->
                errors.Write error.Message
                2
        | "solve" :: checkpoint :: path :: overrides ->
            output.Write(
                JsonSerializer.Serialize(solve (Case.LoadPart(communicator, path, Array.ofList overrides)) checkpoint)
            )

            0
        | [ "program" ] ->
            output.Write(JsonSerializer.Serialize(program communicator))
            0
        | [ "damping" ] ->
            output.Write(JsonSerializer.Serialize(Damping.onRanks communicator))
            0
        | "library" :: folder :: path :: overrides ->
            let stop (state: RunState) =
                if communicator.Rank = communicator.Size - 1 && state.Simulation.StepsAccepted = 4L then
                    state.Stop()

            let case = Case.LoadPart(communicator, path, Array.ofList overrides)
            let result = case.Run(RunOptions(Folder = folder, Observers = [ RunObserver.AtEachStep stop ]))
            output.Write result.Statistics.StepsAccepted
            0
        | [ "desert"; path ] ->
            use simulation = Case.LoadPart(communicator, path).Start()
            if communicator.Rank = 1 then communicator.Dispose() else simulation.AdvanceTo 0.01
            0
        | words -> Cli.Program.Execute(Array.ofList words, Terminal(output, errors, null), MpiJob communicator)

    { ExitCode = code
      Output = string output
      Errors = string errors }

type private Split = delegate of nativeint * int * int * byref<nativeint> -> int
type private Init = delegate of nativeint * nativeint -> int
type private Finish = delegate of unit -> int

/// Starts MPI without threads, as a program that calls MPI_Init does, and runs the command in it.
let workSingle (library: string) (arguments: string[]) =
    let mpi = Cluster.MpiLibrary library
    Cluster.MpiLibrary.Check(Marshal.GetDelegateForFunctionPointer<Init>(mpi.Find "MPI_Init").Invoke(0n, 0n))

    let code =
        using (Communicator.World()) (fun world ->
            Cli.Program.Execute(arguments, Terminal(Console.Out, Console.Error, null), MpiJob world))

    Cluster.MpiLibrary.Check(Marshal.GetDelegateForFunctionPointer<Finish>(mpi.Find "MPI_Finalize").Invoke())
    code

/// What each rank of a launch does. It splits the world as a program with communicators of its own would.
let work (library: string) (plan: string) =
    use world = Communicator.World()
    let mpi = Cluster.MpiLibrary library
    let split = Marshal.GetDelegateForFunctionPointer<Split>(mpi.Find "MPI_Comm_split")

    let groups =
        [ for size in 1 .. world.Size do
              let mutable handle = 0n

              Cluster.MpiLibrary.Check(
                  split.Invoke(mpi.World, (if world.Rank < size then 0 else 1), world.Rank, &handle)
              )

              Communicator.FromHandle(handle, library) ]

    for index, job in Seq.indexed (JsonSerializer.Deserialize<Job[]>(File.ReadAllText plan)) do
        if world.Rank < job.Ranks then
            let outcome = perform groups[job.Ranks - 1] job.Arguments
            File.WriteAllText($"{plan}-{index}-{world.Rank}", JsonSerializer.Serialize outcome)

        world.Ranks.Agree()

    groups |> List.iter _.Dispose()
    0

/// Does the jobs in one launch, in order.
let launchJobs (mpi: Mpi) (plan: string) (jobs: Job list) : Outcome =
    File.WriteAllText(plan, JsonSerializer.Serialize jobs)
    let command = [ "dotnet"; assembly "Ecav.Tests.dll"; workerFlag; mpi.Library; plan ]
    launch mpi (jobs |> List.map _.Ranks |> List.max) [] command |> finish

/// Each job's outcome on each of its ranks.
let perJob (mpi: Mpi) (folder: string) (jobs: Job list) : Outcome list list =
    let plan = Path.Combine(folder, "plan")
    let outcome = launchJobs mpi plan jobs
    Expect.equal outcome.ExitCode 0 $"the launch, which said {outcome.Output} {outcome.Errors}"

    [ for index, job in List.indexed jobs ->
          [ for rank in 0 .. job.Ranks - 1 ->
                JsonSerializer.Deserialize<Outcome>(File.ReadAllText $"{plan}-{index}-{rank}") ] ]
