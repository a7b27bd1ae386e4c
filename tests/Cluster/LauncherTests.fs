/// Which launcher and which library an environment points to. This needs no MPI.
module Ecav.Tests.LauncherTests

open System
open System.IO
open Ecav.Cluster
open Ecav.Tests.Command
open Ecav.Tests.Results
open Expecto

let private environment (variables: (string * string) list) =
    Func<string, string>(fun name -> Map variables |> Map.tryFind name |> Option.toObj)

let private findUnder (parentage: Parentage) variables =
    Launcher.Find(environment variables, (fun () -> parentage)) |> Option.ofObj

let private find = findUnder (Parentage("100", false, [||]))
let private libraries variables = List.ofArray (find variables).Value.Libraries
let private size (launcher: Launcher option) = launcher |> Option.map _.Size.Value

let private batch = [ "SLURM_NTASKS", "4"; "SLURM_PROCID", "0"; "SLURM_JOB_ID", "7" ]
let private step = ("SLURM_STEP_NUM_TASKS", "4") :: batch
let private hydra = [ "PMI_SIZE", "2"; "MPI_LOCALNRANKS", "2" ]

let private install (scratch: Files.Scratch) (path: string) =
    Directory.CreateDirectory(Path.GetDirectoryName(scratch.PathOf path)) |> ignore
    Path.GetFullPath(scratch.Write(path, ""))

[<Tests>]
let tests =
    testList
        "launchers"
        [ test "a launcher is known by its variables, and a batch shell is none" {
              Expect.isNone (find batch) "a batch shell"
              Expect.isNone (find [ "PMI_SIZE", "1" ]) "one process"
              Expect.isNone (find (("ECAV_MPI_LIBRARY", "none") :: step)) "separate runs"
              Expect.equal (size (find step)) (Some 4) "srun"
              Expect.equal (size (find (("OMPI_COMM_WORLD_SIZE", "8") :: step))) (Some 8) "mpirun in a job"
              Expect.equal (libraries (("PMIX_RANK", "3") :: step)).Head "libmpi.so.40" "srun with PMIx"
              Expect.equal (libraries (("ECAV_MPI_LIBRARY", "own.so") :: step)) [ "own.so" ] "a named library"
              Expect.contains (libraries [ "PALS_RANKID", "3" ]) "libmpi_cray.so.12" "Cray's mpiexec"
          }

          test "PMI_SIZE may be any library's, unless MPICH's own launcher set it" {
              let wanted = [ "libmpich.so.12"; "libmpi.so.40"; "libmpi_cray.so.12"; "msmpi.dll" ]
              Expect.containsAll (libraries [ "PMI_SIZE", "4" ]) wanted "under Slurm, Flux or Microsoft's mpiexec"
              Expect.isFalse (List.contains "libmpi.so.40" (libraries hydra)) "under Hydra"
          }

          test "the shell of srun --pty is no task, but what it launches is" {
              let shell = [ "SLURM_PTY_PORT", "40000"; "SLURM_TASK_PID", "90" ] @ step
              let typed = findUnder (Parentage("100", true, [||]))

              for plugin in [ []; [ "PMI_SIZE", "4" ]; [ "PMIX_RANK", "0" ] ] do
                  Expect.isNone (typed (shell @ plugin)) $"a command typed there, with {plugin}"

              Expect.equal (size (find shell)) (Some 4) "a task of another srun, which has no terminal"
              Expect.equal (size (typed (shell @ [ "SLURM_TASK_PID", "100" ]))) (Some 4) "srun --pty ecav"
              Expect.equal (size (typed (shell @ hydra))) (Some 2) "MPICH's mpiexec"
              Expect.equal (size (typed (shell @ [ "OMPI_COMM_WORLD_SIZE", "3" ]))) (Some 3) "Open MPI's mpirun"
          }

          test "a library is found beside its launcher, in a module, in conda's environment and in Cray's folder" {
              use scratch = new Files.Scratch()
              let own = install scratch "own/lib/libmpi.so.12"
              let parents = Parentage("100", false, [| "/bin/sh"; install scratch "own/bin/hydra_pmi_proxy" |])
              Expect.equal (findUnder parents hydra).Value.Libraries[0] own "the launcher's comes first"

              let loaded = install scratch "module/libmpi.so.40"
              let withModule = [ "PMI_SIZE", "4"; "LD_LIBRARY_PATH", scratch.PathOf "module" ]
              Expect.equal (libraries withModule).Head loaded "a module's comes before the system's MPICH"
              Expect.contains (libraries (("CONDA_PREFIX", scratch.PathOf "own") :: step)) own "conda's"
              let cray = install scratch "cray/lib/libmpich.so"
              Expect.contains (libraries (("CRAY_MPICH_DIR", scratch.PathOf "cray") :: step)) cray "Cray's"
          }

          test "help needs no MPI, and a run that finds none names the settings that cure it" {
              use scratch = new Files.Scratch()
              let broken = ("ECAV_MPI_LIBRARY", "libabsent.so") :: step
              let help = finish (start scratch.Folder broken [ "--help" ])
              expectSuccess help
              Expect.stringContains help.Output "Usage" "the help"
              let second = finish (start scratch.Folder (broken @ [ "SLURM_PROCID", "1" ]) [ "--version" ])
              Expect.equal (second.ExitCode, second.Output) (0, "") "only the first rank speaks"
              let run = finish (start scratch.Folder broken [ "run"; Files.inCheckout "cases/sod.toml" ])
              expectFailure 2 "set ECAV_MPI_LIBRARY=none" run
          } ]
