module Ecav.Tests.MeshFormatRefusalTests

open System
open System.Text
open Expecto
open Ecav.IO
open Ecav.Tests.MeshSamples

let private refusal (load: unit -> 'T) =
    try
        failtest $"the mesh was accepted: {load ()}"
    with :? InputException as error ->
        error

/// The fault, the file that has it, the line that the message must name, and a part of the message.
let private faults () =
    let su2With before after = MshSamples.edit [ before, after ] su2
    let inp before after = MshSamples.edit [ before, after ] abaqus
    let part before after = MshSamples.edit [ before, after ] cubit
    let hohq before after = MshSamples.edit [ before, after ] (hohqQuads 0.0)
    let apart = su2With "5 1 2 5 1\n5 1 5 4 2\nNPOIN= 6" "5 6 2 5\n5 6 5 7\nNPOIN= 8"

    [ "SU2: two zones", "NZONE= 2\n" + su2, 1, "several zones"
      "SU2: two meshes", su2 + su2, 23, "NDIME= comes twice"
      "SU2: a missing point", su2With "5 1 2 5 1" "5 1 2 6 1", 5, "uses point 6, but there are only 6"
      "SU2: a decimal comma", su2With "2.0 0" "2,0 0", 10, "a number with a decimal point"
      "SU2: a count too low", su2With "NELEM= 3" "NELEM= 2", 6, "the count above is used up"
      "SU2: a count too high", su2With "NELEM= 3" "NELEM= 4", 7, "after 3 of the 4 elements"
      "SU2: a huge count", su2With "NPOIN= 6" "NPOIN= 2000000000", 7, "the file cannot hold"
      "SU2: a tet in 2D", su2With "9 0 1" "10 0 1", 4, "type 10 cannot be a cell with NDIME= 2"
      "SU2: a quad called a triangle", su2With "9 0 1" "5 0 1", 4, "expected the end of the line"
      "SU2: a lost marker", su2With "NMARK= 2" "NMARK= 1", 18, "not among those that NMARK= announces"
      "SU2: old periodic cells", su2With "floor" "SEND_RECEIVE", 18, "partitioned or periodic"
      "SU2: a flat cell", su2With "5 1 2 5 1" "5 1 2 2 1", 5, "triangle element 1 is degenerate"
      "SU2: blocks apart", apart.Replace("2 1e0 5", "2 1\n1 0\n1 1"), 6, "Merge the nodes. If a slit"
      "Abaqus: a missing node", inp "2, 2, 3, 6" "2, 2, 3, 7", 15, "element 2 uses node 7"
      "Abaqus: a repeated node", inp "5, 1., 1." "4, 1., 1.", 8, "node 4 is defined twice"
      "Abaqus: a repeated element", inp "4, 4, 1" "3, 4, 1", 19, "element 3 is defined twice"
      "Abaqus: a decimal comma", inp "5, 1., 1." "5, 1,0, 1.", 8, "must have 2 coordinates"
      "Abaqus: a short element", inp "2, 2, 3, 6" "2, 2, 3", 15, "fewer than its 3 nodes"
      "Abaqus: an unknown type", inp "CPS4R" "COH2D4", 11, "\"COH2D4\" is not supported"
      "Abaqus: a misspelt keyword", inp "*Element" "*Elment", 11, "expected ELEMENT"
      "Abaqus: another file", inp "** A comment" "*Include, input=more.inp", 10, "reads another file"
      "Abaqus: polar nodes", inp "nset=everything" "system=C", 3, "moves the nodes"
      "Abaqus: a stray member", inp "3, 6,\n" "3, 9,\n", 22, "\"outlet\" holds node 9"
      "Abaqus: an unknown set", inp "OUTLET" "exit", 25, "the name of a set above"
      "Abaqus: a huge range", inp "1, 3, 1" "1, 2000000000", 21, "far more than the nodes"
      "Abaqus: a fourth face", inp "last, S2" "last, S4", 30, "has the faces S1 to S3"
      "Abaqus: two parts", part "*END PART" "*END PART\n*PART, NAME=B", 15, "a second *PART"
      "Abaqus: a moved instance", part "*END INSTANCE" "0, 0, 1\n*END INSTANCE", 16, "moves the nodes"
      "HOHQMesh: other corners", hohq "** 2 3 6 5" "** 3 6 5 2", 25, "not the corners of element 2"
      "HOHQMesh: curves on other faces", hohq "0 0 1 1" "1 0 0 1", 17, "misses the corners of element 1"
      "HOHQMesh: too high a degree", hohq "degree = 3" "degree = 99", 14, "Set polynomial order ="
      "HOHQMesh: a name of two words", hohq "lid" "the lid", 28, "without blanks" ]

let private hdf5 (arrays: string) = "\u0089HDF\r\n\u001a\n\u0000\u0000" + arrays

[<Tests>]
let tests =
    testList
        "Mesh formats refuse"
        [ for fault, text, line, cause in faults () do
              test fault {
                  let error = refusal (fun () -> read text)
                  Expect.stringContains error.Message cause "the cause"
                  Expect.equal (Option.ofNullable error.Line) (Some line) "the line"
                  Expect.isFalse (error.Cause.Contains("gmsh", StringComparison.OrdinalIgnoreCase)) "advice for Gmsh"
              }

          test "a file cut after any line" {
              for text in [ su2; hohqQuads 0.0; msh40 ] do
                  let lines = text.TrimEnd().Split '\n'

                  for count in 1 .. lines.Length - 1 do
                      refusal (fun () -> read (String.concat "\n" (Array.take count lines))) |> ignore
          }

          test "other formats by name, with a conversion" {
              for start, words in
                  [ hdf5 "CGNSLibraryVersion", "a CGNS file. Convert"
                    "\u00c0\u00a8\u00a3\u00a9ADF Database Version A02011>", "a CGNS file. Convert"
                    hdf5 "ElemInfo NodeCoords", "a HOPR file"
                    hdf5 "num_el_blk", "meshio convert NAME.exo"
                    "CDF\u0002\u0000num_el_blk", "meshio convert NAME.exo"
                    hdf5 "", "an HDF5 or netCDF file"
                    "MFEM mesh v1.0\n\ndimension\n2\n", "PrintVTK"
                    "        CONTROL INFO 2.4.6\n** GAMBIT NEUTRAL FILE\n", "a Gambit neutral file"
                    " ISM-V2\n4 4 1 2\n", "format = ABAQUS"
                    "version https://git-lfs.github.com/spec/v1\n", "git lfs pull"
                    "PK\u0003\u0004", "Unpack it first" ] do
                  Expect.stringContains
                      (refusal (fun () -> readBytes (Encoding.Latin1.GetBytes start))).Cause
                      words
                      start
          }

          for program in [ "gzip"; "xz" ] do
              test $"{program} data cut at any byte" {
                  let whole = packed program (Encoding.ASCII.GetBytes abaqus)

                  for length in 6 .. whole.Length - 1 do
                      let error = refusal (fun () -> Unpacker.Unpack("a", Array.take length whole, 1_000_000L))
                      Expect.stringContains error.Cause "cannot be unpacked" "the cause"
              }

              test $"{program} data past the limit, before it is all unpacked" {
                  let bomb = packed program (Array.zeroCreate 1_000_000) |> Array.replicate 500 |> Array.concat
                  let before = GC.GetAllocatedBytesForCurrentThread()
                  let error = refusal (fun () -> Unpacker.Unpack("a", bomb, 2_000_000L))
                  Expect.stringContains error.Cause "unpacks to more than 0.002 GB" "the cause"
                  Expect.isLessThan (GC.GetAllocatedBytesForCurrentThread() - before) 30_000_000L "bytes, of 500 MB"
              } ]
