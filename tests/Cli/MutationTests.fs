/// Damaged files must give a result or a clear refusal. With --long there are 10,000 of each kind, from a fresh seed.
module Ecav.Tests.MutationTests

open System
open System.IO
open System.Text
open System.Text.RegularExpressions
open System.Threading.Tasks
open Expecto
open Ecav
open Ecav.IO
open Ecav.Tests.Command

let private awkward =
    [| "0 -1 1 2 7 1e308 -1e308 1e-320 1e-30 nan inf 2147483648 99999999999999999999"
       "0,5 [] {} \"\" true x t é\u0000" |]
    |> Array.collect _.Split(' ')

/// One to three slips, each of a byte, a word or a line.
let private mutate (random: Random) (original: byte[]) =
    let pick (items: 'a[]) = items[random.Next items.Length]

    let ofParts (pattern: string) (change: string[] -> int -> string[]) (bytes: byte[]) =
        let parts = Regex.Matches(Encoding.Latin1.GetString bytes, pattern) |> Seq.map _.Value |> Array.ofSeq
        Encoding.Latin1.GetBytes(String.concat "" (change parts (random.Next parts.Length)))

    let word (replacement: string[] -> string) =
        ofParts @"[\w.]+\W*|\W+" (fun words at ->
            let other = Regex.Match(replacement words, @"\S*?(?=\W*\s|$)").Value
            Array.updateAt at (other + Regex.Match(words[at], @"\W*$").Value) words)

    let line = ofParts @"[^\n]*\n|[^\n]+"

    let slip (bytes: byte[]) =
        let at = random.Next bytes.Length

        match random.Next 10 with
        | 0 -> Array.updateAt at (byte (random.Next 256)) bytes
        | 1 -> Array.updateAt at (bytes[at] ^^^ (1uy <<< random.Next 8)) bytes
        | 2 -> Array.removeManyAt at (min (random.Next(1, 9)) (bytes.Length - at)) bytes
        | 3 -> bytes[..at]
        | 4 -> line (fun lines at -> Array.removeAt at lines) bytes
        | 5 -> line (fun lines at -> Array.insertAt at (pick lines) lines) bytes
        | 6 -> word pick bytes
        | _ -> word (fun _ -> pick awkward) bytes

    (original, [ 0 .. pick [| 0; 0; 0; 1; 2 |] ])
    ||> List.fold (fun bytes _ -> if bytes.Length > 0 then slip bytes else bytes)

/// Tries mutants of the originals, and gives how many were accepted.
let private tryMutants (path: string) (originals: byte[] list) (attempt: Random -> unit) =
    let random, count = Random(int Settings.seed.Value), (if Settings.isLong () then 10_000 else 300)

    let isAccepted (trial: int) =
        let original = originals[trial % originals.Length]
        let mutant = Seq.initInfinite (fun _ -> mutate random original) |> Seq.find ((<>) original)
        File.WriteAllBytes(path, mutant)

        let outcome =
            Task.Run(fun () ->
                try
                    attempt random
                    true
                with
                | :? InputException as error ->
                    Expect.stringStarts error.File (Path.GetDirectoryName path) "the message names a file"
                    false
                | :? SimulationException -> false)

        try
            Expect.isTrue (outcome.Wait(TimeSpan.FromMinutes 2.0)) "an end"
            outcome.Result
        with error ->
            failtest $"mutant {trial}: {error}\n{Encoding.Latin1.GetString mutant}"

    let accepted = Seq.init count isAccepted |> Seq.filter id |> Seq.length

    if Settings.isLong () then
        printfn $"{Path.GetFileName path}: {accepted} of {count} mutants gave a result, and the rest were refused"

    accepted

/// Takes two steps, and now and then the whole command with its files and pictures.
let private runBriefly (scratch: Files.Scratch) (random: Random) =
    let case = Case.Load(scratch.PathOf "case.toml")
    use simulation = case.Start 1

    while simulation.Time < case.EndTime && simulation.StepsAccepted < 2L do
        simulation.Step case.EndTime

    Expect.all (simulation.Snapshot().Values) Double.IsFinite "the solution is finite"

    if random.Next 10 = 0 then
        let outcome =
            ecav [ "run"; scratch.PathOf "case.toml"; "--out"; scratch.PathOf "out"; "--set"; "time.max_steps=2" ]

        Expect.isFalse (outcome.Errors.Contains "fault in Ecav") outcome.Errors

let private onMesh =
    """
    equation.name = "euler"
    mesh.file = "mesh.msh"
    scheme.degree = 1
    initial = { rho = "2 + sin(x)", u = 1, v = 0, p = 1 }
    boundary.default = "wall"
    time.end = 0.1
    output = { times = [], probes = [[1, 0.5]], pictures = ["rho"] }
    """

let private everyKey =
    SampleCase.channel
        .Replace("[4, 2]", "[2, 1]")
        .Replace("degree = 2", "degree = 2\nflux = \"llf\"\nregulariser = 1e-14\nldg_direction = [2, 1]")
        .Replace("\"outflow\"", "{ type = \"state\", rho = 1, u = \"if(t < 1, 2, 0)\", v = 0, p = 1 }")
    + """
method = "tsit5"
abstol = 1e-6
reltol = 1e-4
[output]
times = [0.25]
pictures = ["p"]
probes = { a = [1, 0.5] }
forces = ["top"]
checkpoint_seconds = 60
"""

[<Tests>]
let tests =
    testList
        "Mutants"
        [ test "of a mesh" {
              use scratch = new Files.Scratch()
              scratch.Write("case.toml", onMesh) |> ignore
              let texts = [ for text in [ MshSamples.version2; MshSamples.version4 ] -> Encoding.ASCII.GetBytes text ]

              let accepted =
                  tryMutants (scratch.PathOf "mesh.msh") (MshSamples.binary4 false 8 :: texts) (runBriefly scratch)

              Expect.isGreaterThan accepted 0 "some slips are harmless"
          }

          for format, texts in
              [ "SU2", [ MeshSamples.su2 ]
                "Abaqus", [ MeshSamples.abaqus; MeshSamples.cubit ]
                "HOHQMesh", [ MeshSamples.hohqQuads 0.0; MeshSamples.hohqHex ]
                "MSH 4.0", [ MeshSamples.msh40 ] ] do
              test $"of a mesh in {format}" {
                  use scratch = new Files.Scratch()
                  let path = scratch.PathOf $"{format}.mesh"
                  let read _ = Expect.isGreaterThan (MeshFile.Read path).Volume 0.0 "a mesh that is accepted"
                  let accepted = tryMutants path (texts |> List.map Encoding.ASCII.GetBytes) read
                  Expect.isGreaterThan accepted 0 "some slips are harmless"
              }

          for program in [ "gzip"; "xz" ] do
              test $"of a mesh packed by {program} are refused or unchanged" {
                  use scratch = new Files.Scratch()
                  let path, text = scratch.PathOf program, Encoding.ASCII.GetBytes MeshSamples.su2

                  let read _ =
                      MeshFile.Read path |> ignore
                      Expect.equal (Unpacker.Unpack(path, File.ReadAllBytes path, 1_000_000L)) text "the contents"

                  tryMutants path [ MeshSamples.packed program text ] read |> ignore
              }

          test "of a case" {
              use scratch = new Files.Scratch()
              let tube = File.ReadAllText(Files.inCheckout "cases/sod.toml").Replace("[100]", "[4]")
              let originals = [ for text: string in [ everyKey; tube ] -> Encoding.UTF8.GetBytes text ]
              let accepted = tryMutants (scratch.PathOf "case.toml") originals (runBriefly scratch)
              Expect.isGreaterThan accepted 0 "some slips are harmless"
          }

          test "of an equation file" {
              use scratch = new Files.Scratch()
              let read (name: string) = File.ReadAllText(Files.inCheckout $"examples/equation-file/{name}.toml")
              scratch.Write("case.toml", (read "collision").Replace("[40, 3]", "[2, 1]")) |> ignore
              let original = Encoding.UTF8.GetBytes(read "isothermal-gas")
              let accepted = tryMutants (scratch.PathOf "isothermal-gas.toml") [ original ] (runBriefly scratch)
              Expect.isGreaterThan accepted 0 "some slips are harmless"
          }

          test "of a checkpoint" {
              use scratch = new Files.Scratch()
              let case, path = Case.Load(Files.inCheckout "tests/Cli/format-1.toml"), scratch.PathOf "checkpoint.ecav"
              let resume _ = (new Runs.RunLoop(case, 1, path)).Dispose()

              for format in 1..2 do
                  File.Copy(Files.inCheckout $"tests/Cli/format-{format}.ecav", path, overwrite = true)
                  resume null
                  Expect.equal (tryMutants path [ File.ReadAllBytes path ] resume) 0 "no change goes unnoticed"
          } ]
