/// Judges what the examples on other people's solvers print.
module Ecav.Tests.OtherSolvers

open System
open System.IO
open Expecto

let words (text: string) = text.Split(' ', StringSplitOptions.RemoveEmptyEntries) |> List.ofArray
let figure (label: string) (output: string) = Native.numbersAfter label output |> Array.exactlyOne

let expectFailure (code: int, output: string, errors: string) =
    Expect.isTrue (code = 3 || code = 0 && figure "entropy rate" output > 1e-6) (output + errors)

/// A closed run has come to its end, has never gained entropy, and has kept its mass.
let expectStable (output: string) =
    Expect.stringContains output "finished" "the run"
    Expect.isLessThanOrEqual (figure "entropy rate" output) 1e-11 output
    Expect.isLessThan (abs (figure "change of mass" output)) 1e-12 output

/// The rows of numbers among some lines. They start with x, y and a weight, and end with the density.
let rows (lines: seq<string>) =
    [| for line in lines do
           if line.Length > 0 && not (Char.IsLetter line[0]) then
               line.Trim().Split ' ' |> Array.map Native.number |]

let rowsIn (folder: string) = Directory.GetFiles folder |> Seq.collect File.ReadLines |> rows

/// The mean distance of the density from that of Sod's tube at t = 0.2.
let sodError (points: float[][]) =
    let exact = ExactShocks.riemann 1.4 [| 1.0; 0.0; 1.0 |] [| 0.125; 0.0; 0.1 |]
    let integral (f: float[] -> float) = points |> Array.sumBy (fun point -> point[2] * f point)
    integral (fun point -> abs (Array.last point - exact (point[0] / 0.2))) / integral (fun _ -> 1.0)

/// The mesh is finest at Sod's shock and coarsest where no wave has come, and the error is that of a fine mesh.
let expectAdapted (levels: int) (uniformError: float) (output: string) (points: float[][]) =
    let levelAt (x: float) = (points |> Array.minBy (fun point -> abs (point[0] - x))).[3]
    expectStable output
    Expect.equal (levelAt 0.35, levelAt -0.49) (float levels, 0.0) "the levels at the shock and far from it"
    Expect.isLessThan (figure "gain of a transfer" output) 1e-13 output
    Expect.isLessThan (sodError points) (0.5 * uniformError) "the error, against that of the coarse mesh"

/// A page shows each of at most 20 lines that ECAV adds to a solver.
let expectShown (page: string) (added: string list) =
    let text = File.ReadAllText(Files.inCheckout page)
    Expect.isTrue (added.Length > 5 && added.Length <= 20) $"{added.Length} lines"
    Expect.equal (added |> List.filter (fun line -> not (text.Contains line))) [] "missing lines"

/// The lines of a folder's files that end with the mark. Every use of the plugin must have it.
let markedLines (folder: string) (uses: string list) =
    [ for file in Directory.GetFiles(Files.inCheckout folder) do
          for line in (if file.EndsWith ".cmake" then Seq.empty else File.ReadLines file) do
              if line.EndsWith "// ECAV" then
                  line[.. line.Length - 8].Trim()
              elif uses |> List.exists line.Contains then
                  failtest $"this line is not marked: {line}" ]
