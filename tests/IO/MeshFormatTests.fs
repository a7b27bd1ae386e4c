module Ecav.Tests.MeshFormatTests

open System.IO
open System.Text
open Expecto
open Ecav
open Ecav.IO
open Ecav.Tests.MeshSamples

let private expectSize (size: float) (mesh: Mesh) =
    Expect.floatClose { absolute = 0.0; relative = 1e-11 } mesh.Volume size "the area or volume"

/// The mean of the corners of each of a side's faces.
let private centres (mesh: Mesh) (side: string) =
    mesh.FacesOf side |> Array.map (mesh.Cells.FaceCentre >> List.ofArray) |> List.ofArray |> List.sort

let private expectSides (sides: (string * float list list) list) (mesh: Mesh) =
    Expect.equal [ for name in Seq.sort mesh.SideNames -> name, centres mesh name ] (List.sort sides) "the sides"
    Expect.isEmpty mesh.Outline.InnerSides "the sides inside"

let private inlet, floor = ("inlet", [ [ 0.0; 0.5 ] ]), ("floor", [ [ 0.5; 0.0 ]; [ 1.5; 0.0 ] ])

/// A unit square swept by 1, so that a side can be told by its place, in the shapes that `extrusion` gives.
let private block (surface: string) (extrusion: string) =
    "Point(1) = {0, 0, 0}; Extrude {1, 0, 0} { Point{1}; Layers{2}; }\n"
    + $"s[] = Extrude {{0, 1, 0}} {{ Curve{{1}}; Layers{{2}}; {surface} }};\n"
    + $"v[] = Extrude {{0.2, 0, 1}} {{ Surface{{s[1]}}; Layers{{2}}; {extrusion} }};\n"
    + "Physical Surface(\"rim\") = {s[1], v[2]}; Physical Volume(\"fluid\") = {v[1]};\n"

/// Each element's type and the places of its nodes, before a mesh is made of them.
let private elementsOf (contents: MeshContents) =
    [ for list in contents.ListsOf contents.Dimension do
          for cell in 0 .. list.Entries.Count - 1 ->
              list.Type.Number,
              [ for node in list.NodesOf(cell).ToArray() do
                    for axis in 0..2 -> round (1e9 * contents.Coordinates[3 * node + axis]) ] ]
    |> List.sort

let private written (scratch: Files.Scratch) (geometry: string) (options: string) (formats: string list) =
    let saves = String.concat "" [ for format in formats -> $"Save \"{scratch.PathOf format}\";\n" ]
    let script = $"{geometry}Mesh.SaveGroupsOfNodes = 1; {options}\n{saves}"
    External.run "gmsh" [ scratch.Write("all.geo", script); "-" ] |> ignore
    List.map scratch.PathOf formats

[<Tests>]
let tests =
    testList
        "Mesh formats"
        [ test "SU2" {
              let mesh = read su2
              expectSize 2.0 mesh
              expectSides [ inlet; floor ] mesh
              Expect.equal (List.init 3 mesh.ElementNumber) [ 0L; 1L; 2L ] "cells count from 0"
          }

          test "SU2 with one zone, without indices, and with boxes for design" {
              let loose =
                  su2
                  |> MshSamples.edit
                      [ "NDIME= 2", "NZONE=1\nIZONE=1\nNDIME = 2 % plane\nAOA_OFFSET= 0"
                        "NPOIN= 6", "NPOIN=6\t6"
                        "5 1 2 5 1", "5\t1\t2\t5"
                        "2.0 0 2", "2 0" ]

              expectSides [ inlet; floor ] (read (loose + "FFD_NBOX= 1\nFFD_CORNER_POINTS= 1\n0.5 0.5\n"))
          }

          test "Abaqus, with sides from node sets, element sets and surfaces" {
              let mesh = read abaqus
              expectSize 2.0 mesh

              mesh
              |> expectSides
                  [ inlet
                    floor
                    "outlet", [ [ 2.0; 0.5 ] ]
                    "corner", [ [ 1.5; 0.0 ]; [ 2.0; 0.5 ] ]
                    "the lid", [ [ 0.5; 1.0 ]; [ 1.5; 1.0 ] ] ]
          }

          test "Abaqus numbers the faces of a brick" {
              read cubit
              |> expectSides
                  [ "SS1", [ [ 0.5; 1.0; 0.0 ] ]
                    "SS2", [ [ 0.5; 1.0; 3.0 ] ]
                    "SS3", [ [ 0.5; 0.0; 1.5 ] ]
                    "SS4", [ [ 1.0; 1.0; 1.5 ] ]
                    "SS5", [ [ 0.5; 2.0; 1.5 ] ]
                    "SS6", [ [ 0.0; 1.0; 1.5 ] ] ]
          }

          test "HOHQMesh's curved quads, also where its columns run together" {
              for low in [ 0.0; -200.0 ] do
                  let mesh = read (hohqQuads low)
                  expectSize (2.0 + 1.0 / 6.0 + 1.0 / 12.0) mesh

                  mesh
                  |> expectSides
                      [ "inlet", [ [ 0.0; low + 0.5 ] ]
                        "outlet", [ [ 2.0; low + 0.5 ] ]
                        "floor", [ [ 0.5; low ]; [ 1.5; low ] ]
                        "bump", [ [ 0.5; low + 1.0 ] ]
                        "lid", [ [ 1.5; low + 1.0 ] ] ]
          }

          test "HOHQMesh's curved hex" {
              let mesh = read hohqHex
              expectSize (1.0 + 1.5 / 6.0) mesh

              mesh
              |> expectSides
                  [ for axis in 0..2 do
                        for at in 0..1 do
                            let centre = List.updateAt axis (float at) [ 0.5; 0.5; 0.5 ]
                            $"""{"xyz"[axis]}{at}""", [ centre ] ]

              let middle = mesh.Cells.Position mesh.Cells.Blocks[0].Nodes[13]
              Expect.floatClose Accuracy.high middle[2] (0.5 * (1.0 + 0.25 * 1.5)) "the blended middle node"
          }

          test "a cell that HOHQMesh calls straight follows the curved one below it" {
              let stacked =
                  hohqHex
                  |> MshSamples.edit
                      [ "*ELEMENT", "9, 0, 0, 2\n10, 1, 0, 2\n11, 1, 1, 2\n12, 0, 1, 2\n*ELEMENT"
                        "** *****", "2, 6, 7, 8, 5, 10, 11, 12, 9\n** *****"
                        "** x0 x1 y0 y1 z0 z1",
                        "** 6 7 8 5 10 11 12 9\n** 0 0 0 0 0 0\n** a a a a a ---\n** a a a a --- a" ]

              let mesh = read stacked
              expectSize 2.0 mesh
              Expect.equal mesh.BoundaryFaces.Length 10 "the open faces"
          }

          test "MSH 4.0" {
              let mesh = read msh40
              expectSize 2.0 mesh
              expectSides [ inlet; "5", snd inlet ] mesh
          }

          test "any line end and encoding" {
              for text in [ su2; abaqus; hohqQuads 0.0; msh40 ] do
                  for bytes in
                      [ Encoding.UTF8.GetBytes("\uFEFF" + text.Replace("\n", " \r\n"))
                        Encoding.UTF8.GetBytes(text.Replace('\n', '\r').TrimEnd())
                        Encoding.Unicode.GetBytes text ] do
                      Expect.equal (centres (readBytes bytes) "inlet") (snd inlet) "the inlet"
          }

          for name, surface, extrusion in
              [ "tets", "", ""; "hexes", "Recombine;", "Recombine;"; "prisms", "", "Recombine;" ] do
              test $"Gmsh's {name} have the same nodes in MSH and Abaqus" {
                  use scratch = new Files.Scratch()

                  for incomplete in (if name = "hexes" then [ 0; 1 ] else [ 1 ]) do
                      let options = $"Mesh.SecondOrderIncomplete = {incomplete}; Mesh 3; SetOrder 2;"
                      let paths = written scratch (block surface extrusion) options [ "a.msh"; "a.inp" ]
                      let msh = GmshFile.Contents(paths[0], File.ReadAllBytes paths[0])
                      let inp = AbaqusContents(LineScanner(paths[1], File.ReadAllBytes paths[1]))
                      Expect.isNonEmpty (elementsOf msh) "the cells"
                      Expect.equal (elementsOf inp) (elementsOf msh) "the cells"
              }

          test "Gmsh's tets are the same mesh in every format" {
              use scratch = new Files.Scratch()
              let paths = written scratch (block "" "") "Mesh 3;" [ "a.msh"; "a.inp"; "a.su2" ]
              let old = written scratch (block "" "") "Mesh 3; Mesh.MshFileVersion = 4.0;" [ "b.msh" ]
              let rim (mesh: Mesh) = centres mesh "rim" |> List.map (List.map (fun x -> round (1e9 * x))) |> List.sort

              for mesh in List.map MeshFile.Read (paths @ old) do
                  expectSize 1.0 mesh
                  Expect.hasLength (rim mesh) 16 "two sides of eight triangles"
                  Expect.equal (rim mesh) (rim (MeshFile.Read paths[0])) "the faces"
                  Expect.isFalse (Seq.contains "fluid" mesh.SideNames) "a volume is no side"
          }

          for program in [ "gzip"; "xz" ] do
              test $"packed by {program}, in one piece or two" {
                  for text in [ su2; abaqus; msh40; MshSamples.version2 ] do
                      expectSize 2.0 (readBytes (packed program (Encoding.UTF8.GetBytes text)))

                  let halves = Array.splitInto 2 (Encoding.UTF8.GetBytes abaqus)
                  expectSize 2.0 (readBytes (Array.collect (packed program) halves))
              }

          for name, cells, size in
              [ "taylor-green.msh.xz", 32768, 248.0502134
                "square_quad_lin.msh", 32, 1.0
                "abaqus_double_mach.inp", 80, 3.25
                "mesh_NACA0012_inv.su2", 10216, 1253.2505 ] do
              test $"the public file {name}" {
                  let mesh = MeshFile.Read(Files.referenceData $"meshes/refused/{name}")
                  Expect.equal (mesh.ElementCount, mesh.UnnamedFaceCount) (cells, 0) "the cells, and faces in no side"
                  Expect.floatClose { absolute = 0.0; relative = 1e-8 } mesh.Volume size "the area or volume"
              } ]
