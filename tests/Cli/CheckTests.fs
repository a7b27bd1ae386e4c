module Ecav.Tests.CheckTests

open System.IO
open Expecto
open Ecav
open Ecav.IO
open Ecav.Tests.Command
open Ecav.Tests.Results

/// Three quads in a row: 4 by 1 with a side at 45 degrees, 0.1 by 1, and 1 by 1.
let private row =
    "*NODE\n1,-4,0\n2,0,0\n3,0.1,0\n4,1.1,0\n5,-3,1\n6,0,1\n7,0.1,1\n8,1.1,1\n"
    + "*ELEMENT,TYPE=CPS4\n11,1,2,6,5\n12,2,3,7,6\n13,3,4,8,7\n*NSET,NSET=floor\n1,2,3,4\n"

let private check (scratch: Files.Scratch) (flags: string list) =
    scratch.Write("row.inp", row) |> ignore

    let case =
        "equation.name = \"euler\"\nmesh.file = \"row.inp\"\nscheme.degree = 1\nboundary.default = \"wall\"\n"
        + "initial = { rho = 1, u = 0, v = 0, p = 1 }\ntime.end = 1\n"

    ecav ([ "check"; scratch.Write("row.toml", case) ] @ flags)

/// How many pixels of a picture have about the hue of each of the first two sides, blue and orange.
let private colours (path: string) =
    use bitmap = SkiaSharp.SKBitmap.Decode path
    let pixels = bitmap.Pixels
    let count test = pixels |> Array.sumBy (fun pixel -> if test (int pixel.Red - int pixel.Blue) then 1 else 0)
    count (fun warmth -> warmth < -90), count (fun warmth -> warmth > 140)

[<Tests>]
let tests =
    testList
        "Check"
        [ test "names the worst cells, and the one that limits the step" {
              use scratch = new Files.Scratch()
              let outcome = check scratch []
              expectSuccess outcome

              for words in
                  [ "aspect ratio      10 in element 12 at (0.05, 0.5)"
                    "                  4 in element 11 at (-1.75, 0.5)"
                    "scaled Jacobian   0.707 in element 11"
                    "Jacobian ratio    0.75 in element 11"
                    "set by waves in element 12" ] do
                  Expect.stringContains outcome.Output words "the report"

              let hot = check scratch (setting [ "initial.p=if(x > 0.1, 100, 1)" ])
              Expect.stringContains hot.Output "set by waves in element 13" "ten times the speed in a larger cell"

              let viscous = check scratch (setting [ "equation.name=navier-stokes"; "equation.mu=10" ])
              Expect.stringContains viscous.Output "set by diffusion in element 12" "the thin cell"
          }

          test "finds the kernel's own rate on curved cells" {
              use simulation = Case.Load(Files.inCheckout "cases/cylinder.toml").Start 1
              let accuracy = { absolute = 0.0; relative = 1e-10 }
              Expect.floatClose accuracy (StepLimit.Of simulation).Rate simulation.Diagnostics.SpectralRadius "the rate"
          }

          test "measures solids and curved cells" {
              let only (mesh: Mesh) = Seq.head (CellQuality.Of mesh)
              let tet = only (Mesh.Box(Shape.Tet, [| 0.0; 0.0; 0.0 |], [| 1.0; 1.0; 1.0 |], [| 1; 1; 1 |]))
              Expect.floatClose Accuracy.high tet.AspectRatio (sqrt 3.0) "the diagonal over an edge"
              Expect.floatClose Accuracy.high tet.ScaledJacobian (1.0 / sqrt 6.0) "edges of 1, √2 and √3 span 1"

              // J = 1 + x(1 - x)(1 + y), and the steepest edge leaves its corner with a slope of 2.
              let hex = only (MeshSamples.read MeshSamples.hohqHex)
              Expect.floatClose Accuracy.medium hex.JacobianRatio (1.0 / 1.5) "the Jacobian ratio"
              Expect.floatClose Accuracy.medium hex.ScaledJacobian (1.0 / sqrt 5.0) "the scaled Jacobian"
          }

          test "draws the sides" {
              use scratch = new Files.Scratch()
              expectSuccess (check scratch [ "--picture"; scratch.PathOf "row.png" ])
              let blue, orange = colours (scratch.PathOf "row.png")
              Expect.isGreaterThan blue 4000 "a line of 960 by 5 pixels"
              Expect.equal orange 0 "a second side"

              File.WriteAllBytes(scratch.PathOf "brick.png", MeshPicture.ToPng(MeshSamples.read MeshSamples.cubit))
              let blue, orange = colours (scratch.PathOf "brick.png")
              Expect.isGreaterThan (min blue orange) 50_000 "opposite faces, one in each view"
          }

          test "draws over no other kind of file" {
              use scratch = new Files.Scratch()
              expectFailure 2 "ends in .png" (check scratch [ "--picture"; scratch.PathOf "row.inp" ])
          } ]
