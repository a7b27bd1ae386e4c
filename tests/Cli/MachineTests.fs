/// What the command meets on other machines: signals, closed terminals, limits on memory and files held open.
module Ecav.Tests.MachineTests

open System
open System.IO
open System.Runtime.InteropServices
open System.Text.RegularExpressions
open Expecto
open Ecav.Cli
open Ecav.IO
open Ecav.Tests.Command
open Ecav.Tests.Results

let private sod = Files.inCheckout "cases/sod.toml"

let private underLimit (kilobytes: int) (arguments: string list) =
    if not (OperatingSystem.IsLinux()) then
        skiptest "only Linux limits the address space"

    let program = Path.Combine(AppContext.BaseDirectory, "ecav.dll")
    let shell = [ "-c"; $"ulimit -v {kilobytes}; exec dotnet \"$@\""; "sh"; program ]
    let code, output, errors = (External.tryRun "sh" (shell @ arguments)).Value

    { ExitCode = code
      Output = output
      Errors = errors }

/// Fails so many times before it works, and gives the number of attempts.
let private attempts (path: string) (error: exn) (failures: int) (isWindows: bool) (seconds: float) =
    let count = ref 0

    let change () =
        count.Value <- count.Value + 1
        if count.Value <= failures then raise error else count.Value

    HeldFile.Retry(path, Func<int> change, isWindows, TimeSpan.FromSeconds seconds)

[<Tests>]
let tests =
    testList
        "other machines"
        [ test "only a second Ctrl-C ends a run at once, and not the echo of the first" {
              let term, hangUp, ctrlC = PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGINT

              for signals, expected in
                  [ [ term, 0L; term, 1L; term, 9000L; hangUp, 9001L ], [ true; true; true; true ]
                    [ hangUp, 0L; ctrlC, 5000L; term, 7000L; ctrlC, 9000L ], [ true; true; true; false ]
                    [ ctrlC, 0L; ctrlC, 2L; ctrlC, 800L ], [ true; true; false ] ] do
                  use interruption = new Interruption()
                  Expect.equal (List.map interruption.Request signals) expected $"whether it survives {signals}"
                  Expect.isTrue interruption.Token.IsCancellationRequested "the request to stop"
          }

          test "a terminal that has hung up is not an error" {
              let seen, isOpen = Text.StringBuilder(), ref true

              use terminal =
                  { new StringWriter() with
                      member _.Write(text: string) =
                          if isOpen.Value then seen.Append text |> ignore else raise (IOException "I/O error") }

              use writer = new Display.HangUpWriter(terminal)
              writer.WriteLine "before"
              isOpen.Value <- false
              writer.WriteLine "after"
              Expect.equal (string seen) ("before" + Environment.NewLine) "what was written"
          }

          test "nearly all of a container's memory can be used" {
              use scratch = new Files.Scratch()

              // The runtime takes this setting as it takes a container's limit.
              let container = [ "DOTNET_GCTotalPhysicalMemory", $"0x{2_000_000_000:X}" ]
              let outcome = finish (start scratch.Folder container [ "check"; sod ])
              let megabytes = int (Regex.Match(outcome.Output, @"this machine's (\d+) MB").Groups[1].Value)
              Expect.equal megabytes 1900 "the memory of 2000 MB"
          }

          test "under ulimit -v a case runs or is told of the limit" {
              use scratch = new Files.Scratch()
              let run = [ "run"; sod; "--out"; scratch.Folder ]
              expectSuccess (underLimit 3_000_000 run)
              expectFailure 2 "ulimit -v has 1.5 GB" (underLimit 3_000_000 (run @ setting [ "mesh.cells=5000000" ]))

              match underLimit 2_000_000 run with
              | { ExitCode = 0 } as outcome -> Expect.stringContains outcome.Output "Finished at t = 0.2" "the run"
              | outcome -> expectFailure 3 "2000000 kB: raise ulimit -v" outcome
          }

          test "on Windows a file that is held open is waited for, but not for ever" {
              use scratch = new Files.Scratch()
              let path = scratch.Write("solution.pvd", "")
              let held, denied = IOException("in use", 0x80070020), UnauthorizedAccessException()
              let fails (run: unit -> int) = Expect.throwsC (run >> ignore) id
              Expect.equal (attempts path held 3 true 60.0) 4 "a sharing violation"
              Expect.equal (attempts path denied 2 true 60.0) 3 "a rename over an open file"
              let endless = fails (fun () -> attempts path held Int32.MaxValue true 0.03)
              Expect.stringContains endless.Message "solution.pvd is open in another program" "the message"
              Expect.equal (fails (fun () -> attempts path denied 1 false 60.0)) denied "elsewhere it is permission"
              let full = IOException("the disk is full", 0x80070070)
              Expect.equal (fails (fun () -> attempts path full 1 true 60.0)) full "other errors are not tried again"
          } ]
