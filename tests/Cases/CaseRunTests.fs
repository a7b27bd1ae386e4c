/// Runs cases through the library, as a script or a program does.
module Ecav.Tests.CaseRunTests

open System
open System.Globalization
open System.IO
open System.Threading
open Expecto
open Ecav
open Ecav.IO
open Ecav.Tests.Command
open Ecav.Tests.Results

let private sod = Files.inCheckout "cases/sod.toml"
let private small = [ "mesh.cells=[10]"; "output.times=[0.1, 0.2]"; "output.probes={ mid = [0.52] }" ]
let private load (overrides: string list) = Case.Load(sod, Array.ofList (small @ overrides))

let private command (folder: string) (flags: string list) =
    expectSuccess (ecav ([ "run"; sod; "--out"; folder ] @ setting small @ flags))
    folder

let private atStep (step: int64) (action: RunState -> unit) =
    RunObserver.AtEachStep(fun state ->
        if state.Simulation.StepsAccepted = step then
            action state)

type private Recorder() =
    inherit RunObserver()

    member val Steps = ResizeArray<float * float>()
    member val Outputs = ResizeArray<float>()
    member val Ends = ResizeArray<RunResult>()
    override this.OnStep state = this.Steps.Add(state.Simulation.Time, state.Readings["probe_mid_p"])
    override this.OnOutput solution = this.Outputs.Add solution.Time
    override this.OnEnd result = this.Ends.Add result

/// The messages as they arose, which must also be those of the result.
let private messagesOf (case: Case) =
    let heard = ResizeArray()
    let result = case.Run(RunOptions(OnMessage = Action<_> heard.Add))
    Expect.sequenceEqual result.Messages heard "the result's messages"
    String.Join("\n", heard)

[<Tests>]
let tests =
    testList
        "case run"
        [ test "writes the command's folder, whatever the culture, and an observer sees its history" {
              use scratch = new Files.Scratch()
              let recorder, folder, before = Recorder(), scratch.PathOf "library", CultureInfo.CurrentCulture
              let commas = CultureInfo.InvariantCulture.Clone() :?> CultureInfo
              commas.NumberFormat.NumberDecimalSeparator <- ","

              let result =
                  try
                      CultureInfo.CurrentCulture <- commas
                      (load []).Run(RunOptions(Folder = folder, Observers = [ recorder ]))
                  finally
                      CultureInfo.CurrentCulture <- before

              let expected = command (scratch.PathOf "command") []
              let rows = history expected
              expectSame folder expected
              Expect.sequenceEqual recorder.Steps (Array.zip rows["time"] rows["probe_mid_p"]) "the steps"
              Expect.sequenceEqual recorder.Outputs [ 0.1; 0.2 ] "the outputs"
              Expect.equal recorder.Ends.Count 1 "the ends"
              Expect.equal result.Statistics.EntropyFinal (Summary(expected).Number "entropy_final") "the entropy"
              Expect.equal result.Solution.Time 0.2 "the last solution"
          }

          test "is interrupted, stopped and resumed, in turns with the command" {
              use scratch = new Files.Scratch()
              use source = new CancellationTokenSource()
              let case, folder = load [], scratch.PathOf "pieces"
              let interrupted = RunOptions(Folder = folder, Observers = [ atStep 3L (fun _ -> source.Cancel()) ])
              Expect.throwsT<OperationCanceledException> (fun () -> ignore (case.Run(interrupted, source.Token))) ""

              let recorder = Recorder()
              let observers = [ recorder :> RunObserver; atStep 6L _.Stop() ]
              let stopped = case.Run(RunOptions(Folder = folder, Resume = true, Observers = observers))
              Expect.equal (recorder.Steps.Count, stopped.Statistics.StepsAccepted) (4, 6L) "steps 3 to 6"
              Expect.equal (Summary(folder).Text "status") "finished" "a stop is no failure"
              Expect.equal (listed folder) [ stopped.Solution.Time, "solution_0000.vtu" ] "its output"
              expectSame (command folder [ "--resume" ]) (command (scratch.PathOf "whole") [])
          }

          test "saves what it can, and throws what its observer threw" {
              use scratch = new Files.Scratch()
              let recorder = Recorder()
              let observers = [ recorder :> RunObserver; atStep 2L (fun _ -> raise (FormatException "mine")) ]
              let options = RunOptions(Folder = scratch.Folder, Observers = observers)
              Expect.throwsT<FormatException> (fun () -> ignore ((load []).Run options)) "the failure"
              Expect.equal (Summary(scratch.Folder).Text "failure") "FormatException: mine" "the summary"
              Expect.equal (history scratch.Folder).["step"] [| 0.0; 1.0; 2.0 |] "the history"
              Expect.equal (Seq.exactlyOne recorder.Ends).Failure "FormatException: mine" "the end"
          }

          test "passes on warnings, and has none for a sound run" {
              Expect.equal (messagesOf (load [])) "" "a sound run"
              let rough = load [ "boundary.default='wall'"; "scheme.viscosity='none'"; "scheme.flux='ec'" ]
              Expect.isMatch (messagesOf rough) "^warning: .* the entropy has risen" "without viscosity"
          }

          test "of a program's own problem reaches its exact solution, and refuses bad arguments" {
              use scratch = new Files.Scratch()
              let mesh = Mesh.Box(Shape.Line, [| 0.0 |], [| 1.0 |], [| 4 |])
              let ramp = Func<float[], float, float[]>(fun x t -> [| (1.0 + x[0]) / (1.0 + t) |])
              let burgers = Discretisation(Burgers 1, mesh, Scheme 2, Boundary.Given ramp)
              let case = Case("ramp", burgers, ramp, 0.5, exact = ramp)
              Expect.isLessThan (case.Run(RunOptions(Folder = scratch.Folder))).Error.Relative 1e-3 "the error"
              Expect.equal (List.map fst (listed scratch.Folder)) [ 0.0; 0.5 ] "the outputs"

              for refused in
                  [ fun () -> ignore (Case("ramp", burgers, ramp, nan))
                    fun () -> ignore (Case("ramp", burgers, ramp, 0.5, [ 0.2; 0.1 ]))
                    fun () -> ignore (Case("ramp", burgers, ramp, 0.5, [ 0.6 ]))
                    fun () -> ignore (case.Run(RunOptions(Resume = true))) ] do
                  Expect.throwsT<ArgumentException> refused "a bad argument"
          }

          test "quotes a probe's name in the history" {
              use scratch = new Files.Scratch()
              let case = load [ "output.times=[]"; "time.end=0"; "output.probes={ 'a,\"b' = [0.5] }" ]
              ignore (case.Run(RunOptions(Folder = scratch.Folder)))
              let heading = Seq.head (File.ReadLines(scratch.PathOf "history.csv"))
              Expect.stringEnds heading ",\"probe_a,\"\"b_p\"" "the last column"
          } ]
