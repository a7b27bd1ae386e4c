/// The command itself under a launcher: signals, a killed rank, and the wrong library.
module Ecav.Tests.LaunchTests

open System
open System.Diagnostics
open System.IO
open Expecto
open Ecav.IO
open Ecav.IO.Checkpoints
open Ecav.Tests.Command
open Ecav.Tests.Launchers
open Ecav.Tests.Results

let private timeOf (checkpoint: string) =
    if File.Exists checkpoint then
        use file = new CheckpointFile(checkpoint)
        file.Header.Stepping.Time
    else
        0.0

/// Runs ecav until its checkpoint has moved on, and then sends a signal to one of its ranks.
let private signalled (mpi: Mpi) (ranks: int) (signal: string) (checkpoint: string) (arguments: string list) =
    let before, ids = timeOf checkpoint, Path.Combine(Path.GetDirectoryName checkpoint, "..", signal)
    let noted = [ "sh"; "-c"; "echo $$ >> \"$0\"; exec \"$@\""; Path.GetFullPath ids; "dotnet"; assembly "ecav.dll" ]
    let job, clock = launch mpi ranks [] (noted @ arguments), Stopwatch.StartNew()

    while timeOf checkpoint <= before && not job.HasExited && clock.Elapsed.TotalMinutes < 5.0 do
        Threading.Thread.Sleep 10

    if not job.HasExited then
        External.run "sh" [ "-c"; $"kill -{signal} {Array.last (File.ReadAllLines ids)}" ] |> ignore

    let outcome = finish job
    Expect.isGreaterThan (timeOf checkpoint) before $"the checkpoint's time, after {outcome.Errors}"
    outcome

[<Tests>]
let tests =
    testList
        "launch"
        [ for mpi, other in [ openMpi, mpich; mpich, openMpi ] do
              test $"{mpi.Name}: a killed rank ends the job, SIGTERM stops it in order, and it resumes to the answer" {
                  use scratch = new Files.Scratch()
                  SharedCases.write scratch.Folder
                  let path, step = scratch.PathOf "torus.toml", 1.0 / 1024.0
                  let checkpoint (name: string) = Path.Combine(scratch.PathOf name, "checkpoint.ecav")

                  let run (name: string) (time: float) =
                      [ "run"; path; "--out"; scratch.PathOf name ]
                      @ setting [ $"time.dt={step}"; $"time.end={time}"; "output.pictures=[]"; "output.times=[0]" ]

                  let endless = run "job" 1000.0 @ setting [ "output.checkpoint_seconds=0.01" ]
                  let killed = signalled mpi 3 "KILL" (checkpoint "job") endless
                  Expect.notEqual killed.ExitCode 0 "the exit code of the job"

                  let stopped = signalled mpi 2 "TERM" (checkpoint "job") (endless @ [ "--resume" ])
                  expectFailure 3 "interrupted" stopped
                  Expect.equal (stopped.Errors.Split("error: ").Length - 1) 1 "the number of messages"

                  Expect.equal
                      (Summary(scratch.PathOf "job").Number "time")
                      (timeOf (checkpoint "job"))
                      "the last checkpoint"

                  let time = timeOf (checkpoint "job") + 8.0 * step
                  expectSuccess (ecav (run "job" time @ [ "--resume" ]))
                  expectSuccess (ecav (run "serial" time))
                  SharedCases.expectSameState 1e-12 (Case.Load path) (checkpoint "job") (checkpoint "serial")
                  let entropy name = (history (scratch.PathOf name))["entropy"]
                  SharedCases.expectClose 1e-12 (entropy "job") (entropy "serial") "rows of the history"
              }

              test $"{mpi.Name}: ranks that were granted no threads keep to one, and the run says how it was cut" {
                  use scratch = new Files.Scratch()
                  let worker = [ "dotnet"; assembly "Ecav.Tests.dll"; singleFlag; mpi.Library ]
                  let run = [ "run"; Files.inCheckout "cases/wedge.toml"; "--threads"; "2"; "--out"; scratch.Folder ]
                  let brief = setting [ "time.end=1e-5"; "output.times=[]"; "scheme.degree=1" ]
                  let outcome = finish (launch mpi 2 [ "ECAV_METIS_LIBRARY", "none" ] (worker @ run @ brief))
                  Expect.equal outcome.ExitCode 0 $"the exit code, with {outcome.Errors}"
                  Expect.stringContains outcome.Output "MPI_THREAD_SINGLE" "the note"
                  Expect.equal (Summary(scratch.Folder).Number "threads") 1.0 "the threads"
                  Expect.stringContains outcome.Output "2 parts by a space-filling curve, because ECAV_METIS" "the cut"
              }

              test $"{mpi.Name}: a rank that leaves early aborts the job" {
                  use scratch = new Files.Scratch()
                  SharedCases.write scratch.Folder

                  let job =
                      { Ranks = 2
                        Arguments = [ "desert"; scratch.PathOf "line.toml" ] }

                  Expect.notEqual (launchJobs mpi (scratch.PathOf "plan") [ job ]).ExitCode 0 "the exit code"
                  Expect.isEmpty (Directory.GetFiles(scratch.Folder, "plan-*")) "the ranks that finished"
              }

              test $"{mpi.Name}: the library of {other.Name}, or none, is an error and nothing is written" {
                  require other
                  use scratch = new Files.Scratch()

                  let command =
                      [ "dotnet"
                        assembly "ecav.dll"
                        "run"
                        Files.inCheckout "cases/sod.toml"
                        "--out"
                        scratch.PathOf "out" ]

                  for library, words in [ other.Library, "started 2 processes"; "libabsent.so", "not be loaded" ] do
                      expectFailure 2 words (finish (launch mpi 2 [ "ECAV_MPI_LIBRARY", library ] command))

                  let onFile = List.updateAt 3 (Files.inCheckout "cases/wedge.toml") command
                  let noMetis = finish (launch mpi 2 [ "ECAV_METIS_LIBRARY", "libabsent.so" ] onFile)
                  expectFailure 2 "ECAV_METIS_LIBRARY names libabsent.so" noMetis
                  Expect.isEmpty (Directory.GetFileSystemEntries scratch.Folder) "the files"
              } ]
