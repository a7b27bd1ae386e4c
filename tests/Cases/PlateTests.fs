module Ecav.Tests.PlateTests

open Ecav
open Ecav.IO
open Ecav.Tests.Command
open Ecav.Tests.Problems
open Expecto

/// A gas at rest, with the pressure 2 before the plate and 1 behind it.
let private tank =
    """
    equation.name = "euler"
    mesh.file = "tank.msh"
    scheme.degree = 2
    initial = { rho = 1, u = 0, v = 0, p = "if(x < 1, 2, 1)" }
    boundary.default = "wall"
    time.end = 0.3
    output = { times = [], probes = { before = [0.9, 0.4], behind = [1.1, 0.4] } }
    """

let private write (scratch: Files.Scratch) (mesh: string) =
    scratch.Write("tank.msh", mesh) |> ignore
    scratch.Write("tank.toml", tank)

let private readings (mesh: string) (overrides: string list) =
    use scratch = new Files.Scratch()
    let case = Case.Load(write scratch mesh, Array.ofList overrides)
    use simulation = case.Start()
    simulation.AdvanceTo case.EndTime
    Map(Seq.zip case.Gauges.Columns (case.Gauges.Reader().Invoke simulation))

let private check (mesh: string) (overrides: string list) =
    use scratch = new Files.Scratch()
    ecav ([ "check"; write scratch mesh ] @ setting overrides)

let private dam, plate = Blocks.plated 0 4, Blocks.plated 1 3

[<Tests>]
let tests =
    testList
        "plates"
        [ for side in [ "plate"; "walls"; "1" ] do
              test $"a wall inside the mesh, as '{side}', holds a jump in pressure and feels it" {
                  let found = readings dam [ $"boundary.{side}=wall"; "output.forces=['plate']" ]
                  expectWithin 1e-12 "the pressure before" 2.0 found["probe_before_p"]
                  expectWithin 1e-12 "the pressure behind" 1.0 found["probe_behind_p"]
                  expectClose 1e-12 "the force" [| 1.0; 0.0 |] [| found["force_plate_x"]; found["force_plate_y"] |]
              }

          test "a plate with free ends feels the jump over its length" {
              let found = readings plate [ "boundary.plate=wall"; "output.forces=['plate']"; "time.end=0" ]
              expectWithin 1e-12 "the force" 0.5 found["force_plate_x"]
          }

          test "an inner side without a condition stays open, with a note" {
              let found = readings dam []
              Expect.isLessThan (abs (found["probe_before_p"] - found["probe_behind_p"])) 0.2 "the jump"
              Expect.stringContains (check dam []).Output "note: the flow passes through 'plate'" "the note"
              Expect.stringContains (check dam [ "boundary.plate=wall" ]).Output "'plate' or '1': 8 faces" "both sides"
              Results.expectFailure 2 "'plate' lies inside the mesh" (check dam [ "output.forces=['plate']" ])
          }

          test "a plate that the cells do not follow is refused, unless it lies outside them" {
              let words = "boundary.loose: side \"loose\" runs through the cells at (0.7, 0.35)"
              Results.expectFailure 2 words (check plate [ "boundary.loose=wall" ])
              let mesh = MshSamples.read plate
              Expect.equal (mesh.WithCut "away").Across mesh.Across "the neighbours"
          }

          for shape in [ Shape.Line; Shape.Triangle; Shape.Tet; Shape.Hex ] do
              test $"a program's wall between {shape}s holds a jump in pressure" {
                  let name _ (x: float[]) = if x[0] = 0.5 then Some "plate" else None
                  let mesh, euler = Blocks.together name [ unitBox shape 2 ], Euler(dimensionOf shape)
                  let walls = readOnlyDict [ "plate", Boundary.Wall; "default", Boundary.Wall ]
                  let discretisation = Discretisation(euler, mesh, Scheme 1, walls)
                  let solution = Simulation.Solve(discretisation, sod euler 1.0 1.0, 0.05)
                  Expect.isLessThan (solution.L2Error(sod euler 1.0 1.0)).Relative 1e-12 "the change"
              }

          test "sides that Gmsh dropped get advice" {
              use scratch = new Files.Scratch()
              let geometry = MshSamples.plate + "Physical Curve(\"body\") = {5:8}; Physical Surface(1) = {1};\n"
              let mesh = System.IO.File.ReadAllText(MshSamples.generate scratch geometry "-2 -save_all -format msh22")

              for boundary in [ "boundary.body=wall"; "boundary={}" ] do
                  Results.expectFailure 2 "-save_all with -format msh22" (check mesh [ boundary ])
          } ]
