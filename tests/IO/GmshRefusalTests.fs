module Ecav.Tests.GmshRefusalTests

open System
open System.IO
open System.Text
open Expecto
open Ecav
open Ecav.IO
open Ecav.Tests.MshSamples

let private refusal (load: unit -> Mesh) =
    try
        failtest $"the mesh was accepted: {load ()}"
    with :? InputException as error ->
        error

/// The fault, the file that has it, the line that the message must name, and a part of the message.
let private faults () =
    let old before after = edit [ before, after ] version2
    let current before after = edit [ before, after ] version4

    [ "an empty file", "", None, "not a Gmsh mesh"
      "a geometry", plate, None, "gmsh -2"
      "version 1", "$NOD\n0\n$ENDNOD\n", Some 1, "version 1 is not supported"
      "version 3", current "4.1 0 8" "3 0 8", Some 2, "\"3\" is not supported. Save it with gmsh -format msh41"
      "a missing node", old "10 20 30" "10 21 30", Some 20, "element 11 uses node 21"
      "a missing node in 4.1", current "10 20 30" "10 21 30", Some 35, "element 11 uses node 21"
      "a repeated node", old "20 2 0 0" "10 2 0 0", Some 14, "node 10 is defined twice"
      "a decimal comma",
      old "30 2 1 0" "30 2,0 1 0",
      Some 11,
      "\"2,0\" in $Nodes, but expected a number with a decimal point"
      "a short line", old "30 2 1 0" "30 2 1", Some 11, "found the end of the line"
      "a long line", old "10 20 30" "10 20 30 10", Some 20, "expected the end of the line"
      "an infinite coordinate", old "30 2 1 0" "30 1e999 1 0", Some 11, "coordinate Infinity"
      "a huge count", old "$Nodes\n4" "$Nodes\n2000000000", Some 10, "announces 2000000000 nodes"
      "a negative count", current "2 1 2 2" "2 1 2 -2", Some 34, "announces -2 elements"
      "a count too low", old "$Elements\n4" "$Elements\n3", Some 21, "expected $EndElements"
      "a lost block", current "3 4 1 12" "3 5 1 12", Some 29, "announces 5 elements but holds 4"
      "a truncated file", version2[.. version2.Length - 18], Some 21, "ends inside $Elements"
      "an open section", version2 + "$Notes\nabc\n", Some 23, "$Notes is never closed"
      "a flat prism", old "11 2 2 1 1 10 20 30" "11 6 2 1 1 10 20 30 10 20 30", Some 20, "element 11 is degenerate"
      "an unknown type", old "11 2 2" "11 140 2", Some 20, "element 11 has Gmsh type 140"
      "a flat triangle", old "10 20 30" "10 20 20", Some 20, "element 11 is degenerate"
      "a bent surface", old "30 2 1 0" "30 2 1 0.5", None, "z runs from 0 to 0.5"
      "no elements", version2[.. version2.IndexOf "$Elements" - 1], None, "no cells" ]

/// Changes, drops or repeats a few bytes.
let private mutate (random: Random) (bytes: byte[]) =
    let at = random.Next bytes.Length

    match random.Next 4 with
    | 0 -> Array.updateAt at (byte (random.Next 256)) bytes
    | 1 -> Array.updateAt at ("0123456789- \n"B[random.Next 13]) bytes
    | 2 -> Array.removeManyAt at (min (random.Next 9) (bytes.Length - at)) bytes
    | _ -> Array.insertManyAt at bytes[at .. at + random.Next 30] bytes

[<Tests>]
let tests =
    testList
        "Gmsh refuses"
        [ for fault, text, line, cause in faults () do
              test fault {
                  let error = refusal (fun () -> read text)
                  Expect.stringContains error.Message cause "the cause"
                  Expect.equal (Option.ofNullable error.Line) line "the line"
                  Expect.stringEnds error.File "sample.msh" "the file"
              }

          test "an ungrouped surface" {
              use scratch = new Files.Scratch()
              let path = generate scratch (plate + "Physical Curve(1) = {1:4};\n") "-2"
              Expect.stringContains (refusal (fun () -> GmshFile.Read path)).Message "Physical Surface" "the cause"
          }

          test "a file cut at any byte" {
              for bytes in [ Encoding.ASCII.GetBytes version2; Encoding.ASCII.GetBytes version4; binary4 false 8 ] do
                  for length in 0 .. bytes.Length - 2 do
                      refusal (fun () -> readBytes (Array.take length bytes)) |> ignore
          }

          test "or reads every damaged file, and never crashes" {
              use scratch = new Files.Scratch()
              let random = Random 1

              let coarse = "Point(1) = {0, 0, 0}; Extrude {1, 0, 0} { Point{1}; } Extrude {0, 1, 0} { Curve{1}; }\n"

              let binary2 = File.ReadAllBytes(generate scratch coarse "-2 -clmin 1 -format msh22 -bin")

              for bytes in
                  [ Encoding.ASCII.GetBytes version2; Encoding.ASCII.GetBytes version4; binary2; binary4 false 8 ] do
                  for _ in 1..1000 do
                      try
                          Expect.isGreaterThan (readBytes (mutate random bytes)).Volume 0.0 "a mesh that is accepted"
                      with :? InputException as error ->
                          Expect.isFalse (Seq.exists Char.IsControl error.Message) "the message is one clean line"
          } ]
