module Ecav.Tests.SeamTests

open System
open Ecav
open Ecav.IO
open Ecav.Tests.Blocks
open Ecav.Tests.Problems
open Expecto

let private nameless _ _ = None

/// A unit box that starts at some x.
let private block (shape: Shape) (cells: int) (start: float) =
    (unitBox shape cells).Moved(fun x -> Array.updateAt 0 (x[0] + start) x)

/// Turns and bends space, so that no face lies along an axis.
let private bent (mesh: Mesh) =
    mesh.WithOrder(2).Moved(fun x -> [| x[0] + 0.2 * x[1] * x[1]; x[1] - 0.3 * x[0]; yield! x[2..] |])

let private seams =
    [ for shape in Enum.GetValues<Shape>() do
          let pair cells gap = [ block shape 2 0.0; block shape cells (1.0 + gap) ]

          test $"blocks of {shape}s that touch are refused, and those apart are not" {
              for gap in [ 0.0; 1e-7; -1e-7 ] do
                  expectRefusal "without sharing their nodes" (fun () -> together nameless (pair 2 gap))

              expectRefusal "overlap" (fun () -> together nameless (pair 3 -0.3))
              expectWithin 1e-14 "the volume" 2.0 (together nameless (pair 3 1e-3)).Volume
          }

          test $"a slit between {shape}s needs a name on both sides" {
              let named blocks k (x: float[]) = if List.contains k blocks && x[0] = 1.0 then Some "slit" else None

              for cells in [ 2; 4 ] do
                  let mesh = together (named [ 0; 1 ]) (pair cells 0.0)
                  let faces n = ((unitBox shape n).FacesOf "left").Length
                  Expect.equal (mesh.FacesOf "slit").Length (faces 2 + faces cells) "the faces of the slit"

                  for k in 0..1 do
                      expectRefusal "name both of its sides" (fun () -> together (named [ k ]) (pair cells 0.0))
          }

          if shape <> Shape.Line then
              test $"faces of {shape}s that meet neither their like nor their halves are refused, straight or curved" {
                  for cells in [ 3; 6; 8 ] do
                      expectRefusal "hanging face at (1, " (fun () -> together nameless (pair cells 0.0))
                      expectRefusal "hanging face" (fun () -> together nameless (List.map bent (pair cells 0.0)))

                  expectRefusal "Coherence;" (fun () -> together nameless (List.map bent (pair 2 0.0)))
                  // The Jacobian of the bend is 1 + 0.12 y.
                  expectWithin 1e-13 "the volume" 2.12 (together nameless (List.map bent (pair 3 0.01))).Volume
              }

      test "a curved seam of straight faces is refused, though they only cross" {
          let sector cells start = (block Shape.Quad cells start).Moved(fun x -> [| x[0] * cos x[1]; x[0] * sin x[1] |])
          expectRefusal "Coherence;" (fun () -> together nameless [ sector 3 1.0; sector 7 2.0 ])
      }

      test "a body that was never cut out is refused, though it has a name" {
          let body = (unitBox Shape.Triangle 1).Moved(Array.map (fun x -> 0.42 + 0.15 * x))
          let name k _ = if k = 1 then Some "body" else None
          expectRefusal "BooleanDifference" (fun () -> together name [ unitBox Shape.Triangle 5; body ])
      }

      test "thin cells, a sharp wedge and blocks that meet in a corner are no seam" {
          let thin = (unitBox Shape.Triangle 1).Moved(fun x -> [| x[0]; x[0] + 1e-7 * x[1] |])
          expectWithin 1e-8 "the thin strip" 1e-7 (together nameless [ thin ]).Volume
          let corner = (unitBox Shape.Quad 2).Moved(Array.map ((+) 1.0))
          expectWithin 1e-14 "the two squares" 2.0 (together nameless [ unitBox Shape.Quad 2; corner ]).Volume
          let points = [ 0.0, 0.0; 1.0, 0.001; 0.0, 1.0; 1.0, -0.001; 0.0, -1.0 ]
          let wedge = MshSamples.read (msh [] points [ 2, 0, [ 1; 2; 3 ]; 2, 0, [ 1; 4; 5 ] ])
          expectWithin 1e-14 "the two triangles" 1.0 wedge.Volume
      }

      test "Gmsh's unjoined volumes are refused in the file, and its remedy works" {
          use scratch = new Files.Scratch()
          let boxes = "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0.2, 0.2, 1, 0.5, 0.5};\n"
          let read geometry = GmshFile.Read(MshSamples.generate scratch geometry "-3 -clmin 0.4")
          expectRefusal "made.msh:" (fun () -> read boxes)
          expectWithin 1e-13 "the volume" 1.25 (read (boxes + "Coherence;\n")).Volume
      } ]

let private doubled =
    let square (twin: float * float) =
        let points = [ 0.0, 0.0; 1.0, 0.0; 1.0, 1.0; 0.0, 1.0; 0.5, 0.0; 1.0, 0.5; 0.5, 0.5; twin; 0.5, 1.0; 0.0, 0.5 ]
        MshSamples.read (msh [] points [ 9, 0, [ 1; 2; 3; 5; 6; 7 ]; 9, 0, [ 1; 3; 4; 8; 9; 10 ] ])

    [ test "doubled nodes on an edge are merged, and a gap between them is refused" {
          for twin in [ 0.5, 0.5; 0.5, 0.5000001 ] do
              expectWithin 1e-14 "the area" 1.0 (square twin).Volume
              Expect.equal (square twin).UnnamedFaceCount 4 "the boundary faces"

          expectRefusal "a gap of 0.02" (fun () -> square (0.5, 0.52))
      }

      for shape in [ Shape.Tet; Shape.Hex ] do
          test $"{shape}s with their own copies of all nodes but the vertices leave no gap" {
              let raised, random = (unitBox shape 2).WithOrder 2, Random 1
              let noise (x: float) = if x > 0.1 && x < 0.9 then 1e-7 * random.NextDouble() else 0.0
              let noisy = raised.Cells.Coordinates |> Array.map (fun x -> x + noise x)
              expectWithin 1e-13 "the volume" 1.0 (Mesh.Create(3, noisy, raised.Cells.Blocks, [])).Volume
          } ]

let private periodicSides =
    let shaken (shape: Shape) (size: float) =
        let random = Random 2
        (unitBox shape 3).Moved(Array.map (fun x -> x + size * (random.NextDouble() - 0.5)))

    [ for shape in [ Shape.Triangle; Shape.Quad; Shape.Tet; Shape.Hex ] do
          test $"periodic {shape}s with seven digits are snapped" {
              let mesh, d = shaken shape 1e-6, dimensionOf shape
              let byName = Box.sideNames[.. d - 1] |> Array.fold (fun (m: Mesh) (a, b) -> m.WithPeriodic(a, b)) mesh
              Expect.equal byName.Across (periodic (unitBox shape 3)).Across "the partners"
              let torus = periodic mesh
              Expect.equal torus.Across byName.Across "the partners along the axes"

              for face, other in Array.indexed torus.Across do
                  let around f =
                      let centre = torus.Cells.FaceCentre f
                      torus.Cells.FaceNodes f |> Array.map (fun v -> Array.map2 (-) (torus.Cells.Position v) centre)

                  Expect.isLessThan (Points.gap (around face) (around other)) 1e-14 "the gap between two partners"
          }

      test "a periodic node that is off moves no other" {
          let off (x: float[]) = if x[0] = 1.0 && x[1] = 0.5 then [| 1.0; 0.5001 |] else x
          let box = unitBox Shape.Quad 2
          Expect.equal (box.Moved(off).WithPeriodicAxis 0).Cells.Coordinates box.Cells.Coordinates "the nodes"
      }

      test "periodic sides too far apart are refused with the gap" {
          let moved map = (unitBox Shape.Quad 4).Moved(Func<_, _> map)
          let along = moved (fun x -> if x[0] = 1.0 && x[1] = 0.5 then [| 1.0; 0.51 |] else x)
          expectRefusal "a gap of 0.01," (fun () -> along.WithPeriodic("left", "right"))
          let sheared = moved (fun x -> [| x[0] + 0.004 * x[1]; x[1] |])
          expectRefusal "misses x = 0 by a gap of 0.001" (fun () -> sheared.WithPeriodicAxis 0)
      } ]

[<Tests>]
let tests = testList "seams" (seams @ doubled @ periodicSides)
