/// The programs that .ci/native builds.
module Ecav.Tests.Native

open System
open System.Globalization
open System.IO
open System.Text.RegularExpressions
open Expecto

/// A file under artifacts/native. Skips the test when it has not been built.
let built (path: string) =
    let full = Files.inCheckout $"artifacts/native/{path}"

    if not (File.Exists full) then
        skiptest $"{Path.GetFileName path} is not built: run .ci/native"

    full

/// Open MPI's settings for processes that share one machine and need no network.
let private onThisMachine =
    [ "OMPI_ALLOW_RUN_AS_ROOT=1"
      "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1"
      "OMPI_MCA_rmaps_base_oversubscribe=1"
      "OMPI_MCA_pml=ob1"
      "OMPI_MCA_btl=self,vader"
      "OMPI_MCA_oob_tcp_if_include=lo"
      "OMPI_MCA_ess_singleton_isolated=1"
      "OMPI_MCA_mpi_yield_when_idle=1" ]

/// Runs a command line with those settings. Processes that wait for each other must not hold up the other tests.
let withMpi (command: string list) = (External.tryRun "timeout" ([ "300"; "env" ] @ onThisMachine @ command)).Value

/// The exit code and both output streams of a program, on some number of processes.
let launch (processes: int) (program: string) (arguments: string list) =
    let openMpi = if File.Exists "/usr/bin/mpirun.openmpi" then "mpirun.openmpi" else "mpirun"
    let mpi = if program.StartsWith "mfem" then Files.inCheckout "artifacts/mfem/bin/mpiexec" else openMpi
    let launcher = if processes > 1 then [ mpi; "-n"; string processes ] else []
    withMpi (launcher @ built $"programs/{program}" :: arguments)

/// The standard output of a program that must succeed.
let run (processes: int) (program: string) (arguments: string list) =
    match launch processes program arguments with
    | 0, output, _ -> output
    | code, output, errors -> failtest $"{program} exited with {code}:\n{output}\n{errors}"

let number (text: string) = Double.Parse(text, CultureInfo.InvariantCulture)

let numbersAfter (label: string) (output: string) =
    [| for found in Regex.Matches(output, label + @" (\S+)") -> number found.Groups[1].Value |]
