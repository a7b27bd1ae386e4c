/// Runs each example as a user would, in F# Interactive.
module Ecav.Tests.ExampleTests

open System
open System.Globalization
open System.IO
open System.Text.RegularExpressions
open Expecto

let private runScript (folder: Files.Scratch) (path: string) =
    External.runIn folder.Folder "dotnet" [ "fsi"; "--warnaserror+"; path ]

let private example (name: string) (check: Files.Scratch -> string -> unit) =
    test name {
        use folder = new Files.Scratch()
        check folder (runScript folder (Files.inCheckout $"examples/{name}"))
    }

let private numbersAfter (label: string) (output: string) =
    [ for found in Regex.Matches(output, label + @" ([-+.\deE]+)") ->
          Double.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture) ]

let private expectAllLawsHold (output: string) = Expect.isMatch output @"\b([1-9]\d+) of \1 laws hold" output
let private expectPicture (path: string) = Expect.isGreaterThan (FileInfo path).Length 10_000L path

let private expectOrder (least: float) (refinement: float) (output: string) =
    let errors = numbersAfter "relative error" output
    Expect.isGreaterThan errors.Length 1 output

    for coarse, fine in List.pairwise errors do
        Expect.isGreaterThan (log (coarse / fine) / log refinement) least output

[<Tests>]
let tests =
    testList
        "examples"
        [ test "an equation in C# passes its laws in xUnit" {
              let program = AppContext.BaseDirectory.Replace("Ecav.Tests", "CSharpEquation") + "CSharpEquation.dll"
              Expect.isMatch (External.run "dotnet" [ program ]) @"Total: [3-9]\d, Errors: 0, Failed: 0" "the summary"
          }

          example "tour.fsx" (fun folder output ->
              Expect.stringContains output "flux [|0.5; 1.25; 1.8125|]" "ρq, ρq² + p and q(E + p)"
              expectAllLawsHold output
              Problems.expectWithin 0.002 "the paper's vortex error" 7.770e-3 (numbersAfter "relative" output).Head
              expectPicture (folder.PathOf "sod.png"))

          example "null-spaces.fsx" (fun _ output ->
              Expect.stringContains output "Ldg: null spaces of dimension [1; 1; 1; 1]" "LDG"
              Expect.stringContains output "Br1: null spaces of dimension [2; 2; 2; 2]" "BR-1"
              Expect.stringContains output "[-1.0; 1.0; -1.0; 1.0; -1.0; 1.0; -1.0; 1.0]" "the sawtooth")

          example "steady-state.fsx" (fun folder output ->
              Problems.expectWithin 1e-3 "the inflow's pressure" 1.0 (numbersAfter "exit pressure" output).Head
              Expect.isLessThan (numbersAfter "Finished at t =" output).Head 2.0 "long before the case's end"
              expectPicture (folder.PathOf "out/steady/entropy.png"))

          // A captured bore limits the order in L2 to one half.
          example "shallow-water.fsx" (fun folder output ->
              expectAllLawsHold output
              expectOrder 0.35 4.0 output
              expectPicture (folder.PathOf "dam-break.png"))

          example "four-members.fsx" (fun _ output -> expectAllLawsHold output)

          example "real-gases.fsx" (fun _ output ->
              Expect.equal (Regex.Count(output, @"\b([1-9]\d+) of \1 laws hold")) 2 output
              Expect.isLessThan (List.max (numbersAfter "errs by" output)) 2e-3 output)

          // Two shocks that are each a cell wide make that much.
          example "equation-file/collision.fsx" (fun _ output ->
              Expect.isLessThan (numbersAfter "relative error" output).Head 0.1 output)

          example "wrong-potential.fsx" (fun _ output ->
              let failed = [ for found in Regex.Matches(output, "FAIL  (.*)") -> found.Groups[1].Value.TrimEnd() ]
              Expect.equal failed [ "psi = v·f - F"; "dpsi/dv = f" ] output
              Expect.stringContains output "Potential is 0.25, but v·f - F is 0.08333333333" "u⁴/4 and u⁴/12"
              Expect.stringContains output "Mend Potential:" "the member")

          example "gas-mixture.fsx" (fun _ output ->
              expectAllLawsHold output
              expectOrder 3.5 2.0 output)

          test "the page on your own equation runs, and prints what it says" {
              use folder = new Files.Scratch()
              let page = File.ReadAllText(Files.inCheckout "docs/your-equation.md")

              let blocks language =
                  String.concat
                      ""
                      [ for found in Regex.Matches(page, $"(?s)```{language}\n(.*?)```") -> found.Groups[1].Value ]

              let script = (blocks "fsharp").Replace("\"Ecav.fsx", "@\"" + Files.inCheckout "Ecav.fsx")
              let output = runScript folder (folder.Write("traffic.fsx", script))
              expectAllLawsHold output
              Expect.equal (Regex.Count(output, Regex.Escape(blocks "text"))) 2 $"the failure and its replay:\n{output}"

              // A shock that is one cell out of place would give 0.08.
              Expect.isLessThan (numbersAfter "relative" output).Head 0.05 output
              expectPicture (folder.PathOf "traffic.png")
          }

          test "the C# host keeps its entropy inequality only with the plugin" {
              let output = External.run "dotnet" [ Path.Combine(AppContext.BaseDirectory, "ModalHost.dll") ]
              let rates = numbersAfter "entropy rate" output
              Expect.isGreaterThan rates[0] 1e-6 output
              Expect.isLessThanOrEqual rates[1] 1e-11 output
              Expect.stringContains output "with ECAV: finished at t = 2," "the run"
          }

          test "the page on hosts shows every line that the C# host adds" {
              let page = File.ReadAllText(Files.inCheckout "docs/hosts.md")

              let added =
                  [ for file in Directory.GetFiles(Files.inCheckout "examples/modal-host", "*.cs") do
                        for found in
                            Regex.Matches(File.ReadAllText file, "(?s:#region ECAV(.*?)#endregion)|(.*)// ECAV") do
                            yield! (found.Groups[1].Value + found.Groups[2].Value).Split('\n') ]
                  |> List.map _.Trim()
                  |> List.filter ((<>) "")

              Expect.isTrue (added.Length > 20 && added.Length <= 40) $"{added.Length} lines"
              Expect.equal (List.filter (fun (line: string) -> not (page.Contains line)) added) [] "missing lines"
          }

          test "the equations load alone, with no build" {
              use folder = new Files.Scratch()
              File.Copy(Files.inCheckout "Ecav.Equations.fs", folder.PathOf "Ecav.Equations.fs")
              let script = "#load \"Ecav.Equations.fs\"\nprintfn \"%A\" (Ecav.Burgers(1).Flux([| 3.0 |], [| 1.0 |]))"
              Expect.stringContains (runScript folder (folder.Write("alone.fsx", script))) "[|4.5|]" "the flux"
          } ]
