module Ecav.Tests.PaperTests

open System
open System.IO
open System.Text
open System.Threading
open System.Xml.Linq
open Expecto
open Ecav
open Ecav.Cli
open Ecav.Cli.Output
open Ecav.Cli.Paper
open Ecav.Tests.Command

let private page (html: string) = XDocument.Parse(html.Substring(html.IndexOf "<html"))
let private report (folder: string) = page (File.ReadAllText(Path.Combine(folder, "report.html")))
let private check value tolerance = Check("x", value, Nullable(), tolerance)
let private verdicts tolerance values = [ for value in values -> (check value tolerance).Status ]

/// A solution on two cells of [-5, 5], projected from a function of x.
let private solution (equation: Equation) (degree: int) (state: float -> float[]) =
    let mesh = Mesh.Box(Shape.Line, [| -5.0 |], [| 5.0 |], [| 2 |])
    let discretisation = Discretisation(equation, mesh, Scheme degree, Boundary.Outflow)
    let values = discretisation.Project((fun x _ -> state x[0]), 0.0)
    Solution(discretisation, 0.0, values, [| 0.0; 0.0 |], [| 0.0; 0.0 |])

let private badArguments =
    [ [ "vortx" ], "Did you mean 'vortex'?"
      [ "--fast" ], "--fast: there is no such option"
      [ "contact"; "vortex" ], "'vortex'"
      [ "--threads"; "0" ], "--threads 0: expected a whole number"
      [ "--reference"; "absent.csv" ], "absent.csv: there is no such file" ]

let private badReferences =
    [ "x,rho\n-5,1\n0,nan\n5,1", "table.csv:3: expected two numbers"
      "-5,1,2\n5,1,2", "table.csv:1: expected two numbers"
      "-5,1\n1,1\n0,1\n5,1", "table.csv:3: x must increase"
      "0,1\n1,1", "must cover x from -5 to 5"
      "", "must cover x from -5 to 5" ]

let private expectRefusal (scratch: Files.Scratch) (arguments: string list) (words: string) =
    let outcome = ecav ([ "paper"; "--out"; scratch.PathOf "results" ] @ arguments)
    Expect.equal outcome.ExitCode 2 $"the exit code, with {outcome.Errors}"
    Expect.stringContains outcome.Errors words "the message"
    Expect.isFalse (Directory.Exists(scratch.PathOf "results")) "no folder"

[<Tests>]
let tests =
    testList
        "ecav paper"
        [ test "an experiment that agrees exits with 0, and its report needs no other file" {
              use scratch = new Files.Scratch()
              let outcome = ecav [ "paper"; "density-wave"; "--quick"; "--out"; scratch.Folder ]
              Expect.equal outcome.ExitCode 0 $"the exit code, with {outcome.Errors}"
              Expect.stringContains outcome.Output "12 passed, 0 missed, 0 skipped" "the tally"

              let sources = [ for image in (report scratch.Folder).Descendants "img" -> image.Attribute("src").Value ]
              Expect.hasLength sources 3 "the figures"
              Expect.all sources _.StartsWith("data:image/png;base64,iVBOR") "each is a PNG inside the page"

              let errors = columns (scratch.PathOf "density-wave_errors.csv")
              Expect.floatClose { absolute = 1e-5; relative = 0.0 } errors["ECAV"].[0] 3.142e-2 "the paper's error"
          }

          test "a miss exits with 1 and is named in the report" {
              use scratch = new Files.Scratch()
              let wrong = scratch.Write("flat.csv", "x,rho\n-5,1\n5,1\n")
              let outcome = ecav [ "paper"; "shu-osher"; "--out"; scratch.Folder; "--reference"; wrong ]
              Expect.equal outcome.ExitCode 1 "the exit code"
              Expect.stringContains outcome.Errors "shu-osher: L1 distance" "the message"
              Expect.stringContains (report scratch.Folder).Root.Value "5 passed, 1 missed" "the report"
              Expect.isMatch (File.ReadAllText(scratch.PathOf "checks.csv")) "L1 distance.*,miss," "the table"
          }

          test "a check passes only inside its tolerance, and never without a value" {
              let pass, miss = CheckStatus.Pass, CheckStatus.Miss
              let percent = verdicts (Tolerance.Percent(2.0, 500.0)) [ 489.0; 491.0; 509.0; 511.0; nan ]
              Expect.equal percent [ miss; pass; pass; miss; miss ] "2%"
              Expect.equal (verdicts (Tolerance.Below 1.0) [ 0.9; 1.0; nan ]) [ pass; miss; miss ] "below"
              Expect.equal (verdicts (Tolerance.Above 1.0) [ 1.1; 1.0; infinity ]) [ pass; miss; miss ] "above"
          }

          test "only the finest vortex has a wide bound, and the report states its difference" {
              let judge degree cells share = Experiments.Vortex.Judge(degree, cells, share * 1e-8, 1e-8)
              let passes degree cells = List.map (fun share -> (judge degree cells share).Status = CheckStatus.Pass)
              Expect.equal (passes 4 128 [ 0.899; 0.901; 1.009; 1.011 ]) [ false; true; true; false ] "the finest"

              for degree, cells in [ 3, 128; 4, 64 ] do
                  Expect.equal (passes degree cells [ 0.997; 0.999; 1.003 ]) [ false; true; false ] "the others"

              let finest = Experiments.Vortex.Judge(4, 128, 9.245e-9, 9.870e-9)
              Expect.isMatch (Experiments.Vortex.Discrepancy finest) "not reproduced.* 6.3% below" "the report"
          }

          test "a run that fails gives a miss, and still its figure" {
              let terminal = Display.Terminal(TextWriter.Null, TextWriter.Null, null)
              let runner = ExperimentRunner(RunSeries(terminal, 1, CancellationToken.None), TextWriter.Null)
              let run = runner.Run("short", "shu-osher", [| "time.max_steps=5" |])
              Expect.equal run.Result.Kind (Nullable FailureKind.StepBudget) "it is no stall"
              let steps = Variants.StepCheck(run, int run.Result.Statistics.StepsAccepted)
              Expect.equal steps.Status CheckStatus.Miss "the steps so far do not count"
              Expect.isNonEmpty (Charts.Density("", [ run.Density ]).ToPng()) "the figure"
          }

          test "a report is saved after each experiment, says what is missing, and keeps text as text" {
              use scratch = new Files.Scratch()
              let text = "<script>a & \"b\", c</script>"
              let folder = PaperFolder(scratch.Folder, Experiment.All, false)
              let findings = Findings(text, [| Check(text, 1.0, Nullable(), Tolerance.Below 2.0) |], [||])
              folder.Add(Section(Experiment.All[0], findings, Table([| "case" |], [])))

              let saved = report scratch.Folder
              Expect.isEmpty (saved.Descendants "script") "no markup"
              Expect.stringContains saved.Root.Value text "the text"
              Expect.stringContains saved.Root.Value "incomplete" "the warning"
              let csv = File.ReadAllText(scratch.PathOf "checks.csv", Encoding.UTF8)
              Expect.stringContains csv "burgers,\"<script>a & \"\"b\"\", c</script>\",1," "one field"
          }

          test "the L1 distance of a line from a constant is the area between them" {
              use scratch = new Files.Scratch()
              let reference = ReferenceProfile.Read(scratch.Write("flat.csv", "-5,1\n5,1"))
              let distance = reference.L1Distance(solution (Burgers 1) 1 (fun x -> [| 1.0 + x |]))
              Expect.floatClose Accuracy.high distance 25.0 "two triangles of side 5"
          }

          test "the norm ratio is that of the entropy variables' Legendre modes" {
              // Gas at rest with p = 1, so v = ((γ + γ ln ρ)/(γ - 1), 0, -ρ). Three Gauss points see modes 0 to 2.
              let density r = 1.0 + 0.9 * r
              let r, weights = sqrt 0.6, [ 5.0 / 9.0; 8.0 / 9.0; 5.0 / 9.0 ]

              let energy (mode: float -> float) =
                  let integral (f: float -> float) = List.map2 (fun w x -> w * f x) weights [ -r; 0.0; r ] |> List.sum

                  [ (fun x -> 3.5 * log (density x)); density ]
                  |> List.sumBy (fun v -> integral (fun x -> v x * mode x) ** 2.0 / integral (fun x -> mode x ** 2.0))

              let expected = 1.0 + energy (fun x -> 3.0 * x * x - 1.0) / energy id
              let state x = [| (if x < 0.0 then 1.0 else density (0.4 * x - 1.0)); 0.0; 2.5 |]
              Expect.floatClose Accuracy.high (NormRatio.Largest(solution (Euler 1) 1 state)) expected "the ratio"
          }

          test "the command carries every file of cases/" {
              for path in Directory.GetFiles(Files.inCheckout "cases") do
                  Expect.equal (Embedded.Text $"cases/{Path.GetFileName path}") (File.ReadAllText path) path
          }

          test "an output folder that is a file is bad input" {
              use scratch = new Files.Scratch()
              scratch.Write("results", "mine") |> ignore
              expectRefusal scratch [] "it is a file"
          }

          for arguments, words in badArguments do
              test $"bad arguments exit with 2: {words}" {
                  use scratch = new Files.Scratch()
                  expectRefusal scratch arguments words
              }

          for index, (text, words) in List.indexed badReferences do
              test $"bad reference {index} exits with 2: {words}" {
                  use scratch = new Files.Scratch()
                  expectRefusal scratch [ "--reference"; scratch.Write("table.csv", text) ] words
              } ]
