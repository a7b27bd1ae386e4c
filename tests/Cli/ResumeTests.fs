module Ecav.Tests.ResumeTests

open System
open System.IO
open System.Threading
open Expecto
open Ecav.Tests.Command
open Ecav.Tests.Results

/// A blast that needs the limiter, against an inflow that changes with time.
let private blast =
    """
    equation.name = "euler"
    mesh = { shape = "line", lower = 0, upper = 1, cells = 24 }
    scheme.degree = 3
    initial = { rho = 1, u = 0, p = "if(x < 0.51, 1000, 0.01)" }
    boundary = { left = { type = "state", rho = 1, u = "5*sin(900*t)", p = 1000 }, right = "wall" }
    time.end = 0.004
    output = { times = [0.0007, 0.004], probes = [0.6], forces = ["right"] }
    """

let private arguments (scratch: Files.Scratch) (folder: string) (flags: string list) =
    if not (File.Exists(scratch.PathOf "blast.toml")) then
        scratch.Write("blast.toml", blast) |> ignore

    [ "run"; scratch.PathOf "blast.toml"; "--out"; scratch.PathOf folder ] @ flags

let private run scratch folder flags = ecav (arguments scratch folder flags)

let private stopAfter (steps: int) = setting [ $"time.max_steps={steps}" ]

let private waitUntil (condition: unit -> bool) =
    Expect.isTrue (SpinWait.SpinUntil(condition, TimeSpan.FromMinutes 2.0)) "the run got under way"

/// Thousands of steps, each with a checkpoint, so that a signal finds the run unfinished and most likely writing.
let private slow = setting [ "time.dt=2e-6" ]

let private startSlowly (scratch: Files.Scratch) =
    if OperatingSystem.IsWindows() then
        skiptest "Windows has no signals"

    let running =
        start scratch.Folder [] (arguments scratch "broken" (slow @ setting [ "output.checkpoint_seconds=0" ]))

    waitUntil (fun () -> File.Exists(scratch.PathOf "broken/checkpoint.ecav"))
    running

let private expectToResume (scratch: Files.Scratch) (flags: string list) =
    let resumed = run scratch "broken" ("--resume" :: flags)
    expectSuccess resumed
    Expect.stringContains resumed.Output "Resuming at t = " "it did not start afresh"
    expectSuccess (run scratch "whole" flags)
    expectSame (scratch.PathOf "broken") (scratch.PathOf "whole")

let private sameBits =
    [ for method in [ "ssprk43"; "tsit5" ] do
          test $"{method} has the same bits after breaks on other threads" {
              use scratch = new Files.Scratch()
              let flags = setting [ $"time.method={method}" ]
              expectFailure 3 "repeat the command with --resume" (run scratch "broken" (flags @ stopAfter 3))
              expectFailure 3 "budget" (run scratch "broken" ([ "--resume"; "--threads"; "2" ] @ flags @ stopAfter 30))
              expectToResume scratch flags
              let summary = Summary(scratch.PathOf "whole")
              Expect.isGreaterThan (summary.Number "limiter_actions") 0.0 "the limiter took part"
          }

      test "a finished run goes on to a later end" {
          use scratch = new Files.Scratch()
          expectSuccess (run scratch "broken" (setting [ "time.end=0.0007" ]))
          expectToResume scratch []
          expectFailure 2 "past the case's end" (run scratch "broken" ("--resume" :: setting [ "time.end=0.001" ]))
      }

      test "SIGTERM leaves a checkpoint at the last step, and meanwhile a second run is kept out" {
          use scratch = new Files.Scratch()
          let running = startSlowly scratch
          External.run "sh" [ "-c"; $"kill -STOP {running.Id}" ] |> ignore
          let second = run scratch "broken" slow
          External.run "sh" [ "-c"; $"kill -TERM {running.Id}; kill -CONT {running.Id}" ] |> ignore
          let outcome = finish running
          expectFailure 2 "another run is writing" second
          expectFailure 3 "interrupted" outcome
          let time = (Summary(scratch.PathOf "broken")).Number "time"
          Expect.stringContains outcome.Errors $"To go on from t = {time:G6}, repeat the command with --resume" "advice"
          expectToResume scratch slow
      }

      test "SIGHUP and SIGTERM, however often they come, leave a checkpoint at the last step" {
          use scratch = new Files.Scratch()
          let running = startSlowly scratch
          let send = [ "STOP"; "HUP"; "TERM"; "CONT"; "TERM" ] |> List.map (fun name -> $"kill -{name} {running.Id}")
          External.run "sh" [ "-c"; String.concat "; " send ] |> ignore
          expectFailure 3 "repeat the command with --resume" (finish running)
          expectToResume scratch slow
      }

      test "a kill in the middle of a checkpoint loses nothing" {
          use scratch = new Files.Scratch()
          use running = startSlowly scratch
          let isWriting () = Directory.GetFiles(scratch.PathOf "broken", ".ecav-*.tmp").Length > 0

          let freezeWhileWriting () =
              External.run "sh" [ "-c"; $"kill -CONT {running.Id}; sleep 0.01; kill -STOP {running.Id}" ] |> ignore
              Thread.Sleep 20
              isWriting ()

          try
              waitUntil freezeWhileWriting
          finally
              running.Kill()
              running.WaitForExit()

          expectToResume scratch slow
      }

      test "a disk that fills up keeps the last good checkpoint" {
          if OperatingSystem.IsWindows() then
              skiptest "the test needs ulimit"

          use scratch = new Files.Scratch()
          let flags = setting [ "output.times=[]" ]
          expectFailure 3 "budget" (run scratch "broken" (flags @ stopAfter 3))
          let before = File.ReadAllBytes(scratch.PathOf "broken/checkpoint.ecav")

          // No file may pass 8 blocks. The runtime's protection of its code would need a larger one.
          let script = "trap '' XFSZ; ulimit -f 8; DOTNET_EnableWriteXorExecute=0 exec dotnet \"$@\""
          let program = Path.Combine(AppContext.BaseDirectory, "ecav.dll")
          let command = [ "-c"; script; "sh"; program ] @ arguments scratch "broken" ("--resume" :: flags)
          let code, output, errors = (External.tryRun "sh" command).Value

          expectFailure
              3
              "cannot write the output"
              { ExitCode = code
                Output = output
                Errors = errors }

          Expect.equal (File.ReadAllBytes(scratch.PathOf "broken/checkpoint.ecav")) before "the checkpoint"
          Expect.stringEnds (File.ReadAllText(scratch.PathOf "broken/history.csv")) "\n" "whole rows only"
          expectToResume scratch flags
      } ]

let private folders =
    [ test "a rerun removes Ecav's older files and no others" {
          use scratch = new Files.Scratch()
          Directory.CreateDirectory(scratch.PathOf "out") |> ignore

          for name in [ "solution_0007.vtu"; "summary.json" ] do
              scratch.Write($"out/{name}", "mine") |> ignore

          expectSuccess (run scratch "out" (setting [ "output.times=[0, 1e-4, 2e-4]"; "time.end=2e-4" ]))
          scratch.Write("out/profiles_0002.png", "mine") |> ignore
          expectSuccess (run scratch "out" (setting [ "time.end=1e-4" ]))

          let files = contents (scratch.PathOf "out")

          let mine =
              [ for file in files do
                    if file.Value = "mine"B then
                        file.Key ]

          Expect.equal mine [ "profiles_0002.png"; "solution_0007.vtu"; "summary.kept-1.json" ] "the user's files"
          Expect.equal (listed (scratch.PathOf "out")) [ 1e-4, "solution_0000.vtu" ] "the index"
          let numbered = files.Keys |> Seq.filter _.Contains("_000") |> Seq.except mine |> List.ofSeq
          Expect.equal numbered [ "profiles_0000.png"; "solution_0000.vtu" ] "Ecav's files"
      }

      test "forgetting --resume keeps the unfinished run's checkpoint" {
          use scratch = new Files.Scratch()
          expectFailure 3 "budget" (run scratch "out" (stopAfter 3))
          let before = File.ReadAllBytes(scratch.PathOf "out/checkpoint.ecav")
          Expect.stringContains (run scratch "out" (stopAfter 1)).Output "kept as checkpoint.kept-1.ecav" "the note"
          Expect.equal (File.ReadAllBytes(scratch.PathOf "out/checkpoint.kept-1.ecav")) before "the checkpoint"
      }

      test "a changed history is kept aside, and a deleted output leaves the index" {
          use scratch = new Files.Scratch()
          expectSuccess (run scratch "out" (setting [ "time.end=0.001" ]))
          let edited = File.ReadAllText(scratch.PathOf "out/history.csv").Replace("\n1,", "\n7,")
          scratch.Write("out/history.csv", edited) |> ignore
          File.Delete(scratch.PathOf "out/solution_0000.vtu")
          expectSuccess (run scratch "out" [ "--resume" ])
          Expect.equal (File.ReadAllText(scratch.PathOf "out/history.kept-1.csv")) edited "the user's version"
          Expect.equal (history (scratch.PathOf "out")).["time"].[0] 0.001 "the new history's start"

          Expect.equal
              (listed (scratch.PathOf "out"))
              [ 0.001, "solution_0001.vtu"; 0.004, "solution_0002.vtu" ]
              "index"
      }

      test "a refused checkpoint leaves the folder untouched" {
          use scratch = new Files.Scratch()
          expectFailure 2 "there is no checkpoint" (run scratch "out" [ "--resume" ])
          Expect.isFalse (Directory.Exists(scratch.PathOf "out")) "no folder"
          expectFailure 3 "budget" (run scratch "out" (stopAfter 3))
          let before = contents (scratch.PathOf "out")
          let outcome = run scratch "out" ("--resume" :: setting [ "scheme.degree=2" ])
          expectFailure 2 "checkpoint.ecav: this checkpoint is from another case: scheme.degree is 3" outcome
          Expect.isTrue (contents (scratch.PathOf "out") = before) "the folder"
      }

      test "a run that never got to a checkpoint resumes from the start" {
          use scratch = new Files.Scratch()
          expectFailure 3 "budget" (run scratch "out" (stopAfter 3))
          File.Delete(scratch.PathOf "out/checkpoint.ecav")
          Expect.stringContains (run scratch "out" ("--resume" :: stopAfter 3)).Output "starts at t = 0" "the note"
      }

      for format in 1..2 do
          test $"a checkpoint of format {format} still resumes, and ends at the exact solution" {
              use scratch = new Files.Scratch()
              let case = Files.inCheckout "tests/Cli/format-1.toml"
              File.Copy(Files.inCheckout $"tests/Cli/format-{format}.ecav", scratch.PathOf "checkpoint.ecav")
              expectSuccess (ecav [ "run"; case; "--resume"; "--out"; scratch.Folder ])
              Expect.equal (history scratch.Folder).["step"].[0] 4.0 "the first step"
              Expect.isLessThan ((Summary scratch.Folder).Number "l2_error") 1e-3 "the error"
          }

      test "a checkpoint of format 1 resumes for an equation without parameters" {
          use scratch = new Files.Scratch()
          let case = Files.inCheckout "tests/Cli/format-1-burgers.toml"
          File.Copy(Path.ChangeExtension(case, "ecav"), scratch.PathOf "checkpoint.ecav")
          expectSuccess (ecav [ "run"; case; "--resume"; "--out"; scratch.Folder ])
          Expect.equal (history scratch.Folder).["step"].[0] 3.0 "the first step"
          Expect.isLessThan ((Summary scratch.Folder).Number "l2_error") 1e-3 "the error"
      } ]

[<Tests>]
let tests = testList "ecav resume" (sameBits @ folders)
