/// ECAV inside deal.II's step-67.
module Ecav.Tests.Step67Tests

open System
open System.IO
open System.Text.RegularExpressions
open Ecav.Tests.OtherSolvers
open Expecto

let private solve (processes: int) (arguments: string) = Native.run processes "step_67" (words arguments)

let private withPoints (processes: int) (arguments: string) =
    use folder = new Files.Scratch()
    Native.run processes "step_67" (words arguments @ [ "table=" + folder.PathOf "points" ]), rowsIn folder.Folder

[<Tests>]
let tests =
    testList
        "native step-67"
        [ test "Sod's tube blows up without ECAV, and converges with it" {
              expectFailure (Native.launch 1 "step_67" [ "ecav=off" ])
              let (output, coarse), (_, fine) = withPoints 1 "cells=16", withPoints 1 "cells=64"
              expectStable output
              Expect.isLessThan (sodError fine) (min 0.005 (0.5 * sodError coarse)) "the error"
          }

          test "the mesh adapts to Sod's shock on two processes" {
              withPoints 2 "cells=16 levels=2" ||> expectAdapted 2 (sodError (snd (withPoints 1 "cells=16")))
          }

          test "a blast needs ECAV, and crosses periodic hanging faces on two processes" {
              expectFailure (Native.launch 1 "step_67" (words "problem=blast cells=16 end=0.5 ecav=off"))
              expectStable (solve 2 "problem=blast cells=8 levels=2 end=0.3")
          }

          test "the tutorial's vortex keeps its order across hanging faces, on any number of processes" {
              let error processes arguments =
                  figure "L2 error" (solve processes $"problem=vortex levels=1 end=0.5 {arguments}")

              let coarse, fine = error 1 "cells=16", error 2 "cells=32"
              Expect.isGreaterThan (Math.Log2(coarse / fine)) 3.5 "the order"
              Expect.isLessThan coarse (1.5 * error 1 "cells=16 ecav=off") "the error, against the tutorial's"
              Problems.expectWithin 1e-9 "the error on three" coarse (error 3 "cells=16")
          }

          test "the page shows every line that step-67 gains" {
              let script = File.ReadAllText(Files.inCheckout "examples/step-67/add_ecav.cmake")
              let inserted = [ for found in Regex.Matches(script, @"\[=?\[(.+)\]=?\]\)") -> found.Groups[1].Value ]
              expectShown "docs/dealii.md" (inserted @ markedLines "examples/step-67" [ "plugin->"; "ecav::" ])
          } ]
