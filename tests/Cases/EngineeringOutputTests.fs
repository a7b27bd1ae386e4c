/// Loads, tables, integrals and pictures of a Couette flow, in which all of them are known.
module Ecav.Tests.EngineeringOutputTests

open System.IO
open Ecav.Tests.Command
open Ecav.Tests.Problems
open Expecto

let private couette (name: string) (settings: string list) (check: Files.Scratch -> Outcome -> unit) =
    test name {
        use scratch = new Files.Scratch()
        let usual = [ "time.end=0.2"; "output.times=[0.2]"; "output.pictures=[]" ]

        let outcome =
            ecav (
                [ "run"; Files.inCheckout "cases/couette.toml"; "--out"; scratch.Folder ] @ setting (usual @ settings)
            )

        Expect.equal outcome.ExitCode 0 outcome.Errors
        check scratch outcome
    }

let private expectLast (scratch: Files.Scratch) (expected: (string * float) list) =
    for column, value in expected do
        expectWithin 2e-3 column value (Array.last (history scratch.Folder).[column])

/// The exact temperature is 1 + 2 heating (1 - y²).
let private heating = 0.72 * 0.4 / 1.4

[<Tests>]
let tests =
    testList
        "engineering outputs"
        [ couette
              "forces have their friction, moments and coefficients"
              [ "output.reference={ density = 1, speed = 2, length = 4, centre = [0, 1] }" ]
              (fun scratch _ ->
                  expectLast
                      scratch
                      [ "force_bottom_x", 0.2
                        "force_bottom_y", -1.0
                        "moment_bottom_z", -0.3
                        "force_coefficient_bottom_x", 0.2 / 8.0
                        "moment_coefficient_bottom_z", -0.3 / 32.0 ])

          couette
              "integrals read derivatives and derived quantities"
              [ "output.integrals={ a = \"dudy\", b = \"vorticity\", c = \"temperature\" }"
                "output.integrals.d=mach^2*temperature"
                "output.integrals.e=1 + q_criterion" ]
              (fun scratch _ ->
                  expectLast
                      scratch
                      [ "integral_a", 2.0
                        "integral_b", -2.0
                        "integral_c", 1.0 + 4.0 / 3.0 * heating
                        "integral_d", 4.0 / 3.0 / 1.4
                        "integral_e", 1.0 ])

          couette
              "the lid takes up as heat the work that it does"
              [ "output.walls=[\"top\", \"bottom\"]"
                "output.lines={ across = { from = [0.3, 0], to = [0.3, 1], points = 5 } }" ]
              (fun scratch _ ->
                  let wall, line =
                      columns (scratch.PathOf "wall_top_0000.csv"), columns (scratch.PathOf "line_across_0000.csv")

                  for name, value in [ "pressure", 1.0; "friction_x", -0.2; "heat_flux", 0.4; "ny", 1.0 ] do
                      expectClose 1e-2 name (Array.create 8 value) wall[name]

                  Expect.allEqual (columns (scratch.PathOf "wall_bottom_0000.csv")).["heat_flux"] 0.0 "adiabatic"
                  expectClose 1e-4 "the velocity along the line" [| 0.0; 0.5; 1.0; 1.5; 2.0 |] line["u"]
                  Expect.isGreaterThan (FileInfo(scratch.PathOf "wall_top_0000.png").Length) 5000L "the plot")

          couette
              "a definition and a derived quantity can be pictured"
              [ "define.flow=rho*u"; "output.pictures=[\"flow\", \"mach\"]" ]
              (fun scratch _ ->
                  let read (name: string) = File.ReadAllBytes(scratch.PathOf $"{name}_0000.png")
                  Expect.isGreaterThan (read "flow").Length 5000 "the picture's size"
                  Expect.notEqual (read "flow") (read "mach") "the two pictures")

          test "a wave's average over half a period is the exact one" {
              use scratch = new Files.Scratch()

              let settings =
                  [ "exact={ rho = \"2 + sin(pi*(x - t))\", u = 1, p = 1 }"
                    "initial={ rho = \"2 + sin(pi*x)\", u = 1, p = 1 }"
                    "mesh={ shape = 'line', lower = [0], upper = [2], cells = [16], periodic = ['x'] }"
                    "boundary={}"
                    "time.end=1.5"
                    "output={ times = [0.5, 1.5], averages = true, lines.a = { from = [0], to = [2], points = 9 } }" ]

              let outcome =
                  ecav ([ "run"; Files.inCheckout "cases/sod.toml"; "--out"; scratch.Folder ] @ setting settings)

              Expect.equal outcome.ExitCode 0 outcome.Errors
              let line = columns (scratch.PathOf "average_line_a_0001.csv")
              let exact x = 2.0 - 2.0 / System.Math.PI * sin (System.Math.PI * x)
              expectClose 1e-3 "the mean density" (Array.map exact line["x"]) line["rho"]
              Expect.stringContains (File.ReadAllText(scratch.PathOf "average_solution.pvd")) "0001.vtu" "the list"
          }

          couette
              "a run stops once it is steady"
              [ "time.end=500"; "time.steady=1e-6"; "initial={ rho = 1, u = 0, v = 0, p = 1 }"; "scheme.degree=2" ]
              (fun scratch outcome ->
                  Expect.stringContains (outcome.Output + outcome.Errors) "the flow is steady" "the note"
                  Expect.isLessThan (Command.Summary(scratch.Folder).Number "time") 100.0 "the time"
                  expectWithin 0.02 "the friction" 0.2 (Array.last (history scratch.Folder).["force_bottom_x"])) ]
