/// The BoSSS adapter, in its example. BOSSS_PATH names a folder with BoSSS's assemblies, and BOSSS_NATIVE one with its
/// native libraries.
module Ecav.Tests.BosssTests

open System
open Ecav.Tests.OtherSolvers
open Expecto

let private folder (variable: string) =
    match Environment.GetEnvironmentVariable variable with
    | null
    | "" -> skiptest $"{variable} does not name a folder of BoSSS"
    | path -> path

let private program =
    lazy
        (let project, property = Files.inCheckout "examples/bosss", "-p:BosssPath=" + folder "BOSSS_PATH"
         External.run "dotnet" [ "build"; project; "-c"; "Release"; property; "--disable-build-servers" ] |> ignore
         Files.inCheckout "artifacts/bin/BosssEuler/release/BosssEuler.dll")

let private launch (arguments: string) =
    let native = folder "BOSSS_NATIVE"
    Native.withMpi ([ "dotnet"; program.Value; native ] @ words arguments)

let private solve (arguments: string) =
    let code, output, errors = launch arguments
    Expect.equal code 0 (output + errors)
    expectStable output
    output

[<Tests>]
let tests =
    testList
        "bosss"
        [ for grid in [ "quad"; "triangle"; "hanging"; "curved" ] do
              test $"Sod's tube on a {grid} grid blows up without ECAV, and is right with it" {
                  expectFailure (launch $"off tube {grid} 16")
                  Expect.isLessThan (sodError (rows ((solve $"on tube {grid} 16").Split '\n'))) 0.015 "the error"
              }

          test "the vortex keeps its order across hanging nodes" {
              let error cells = figure "L2 error" (solve $"on vortex hanging {cells}")
              Expect.isGreaterThan (Math.Log2(error 16 / error 32)) 3.5 "the order"
          }

          test "the page shows every line that the solver adds" {
              expectShown "docs/bosss.md" (markedLines "examples/bosss" [ "_ecav" ])
          } ]
