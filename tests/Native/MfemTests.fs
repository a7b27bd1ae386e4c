/// The MFEM plugin, in the example's solver and in mfem_checks.cc.
module Ecav.Tests.MfemTests

open System
open Ecav.Tests.OtherSolvers
open Expecto

let private solve (processes: int) (arguments: string) = Native.run processes "mfem_euler" (words arguments)
let private check (processes: int) (arguments: string) = Native.run processes "mfem_checks" (words arguments)

let private withPoints (processes: int) (arguments: string) =
    use folder = new Files.Scratch()
    Native.run processes "mfem_euler" (words arguments @ [ "-f"; folder.PathOf "points" ]), rowsIn folder.Folder

/// The arguments are a shape, a degree, an order offset and features.
let private laws (processes: int, arguments: string) =
    test $"the laws hold with an unstable flux: {arguments}, on {processes} processes" {
        let output = check processes ("laws " + arguments)
        Expect.isGreaterThan (figure "produced" output) 1e-10 output
        Expect.isGreaterThan (figure "uncorrected" output) 0.01 output

        for label in [ "traces"; "balance"; "check"; "faces"; "boundary"; "mass"; "uniform" ] do
            Expect.isLessThan (abs (figure label output)) 1e-12 $"{label} in {output}"
    }

let private transfers (processes: int, arguments: string) =
    test $"a transfer conserves and adds no entropy: {arguments}, on {processes} processes" {
        let output = check processes ("transfers " + arguments)
        let all label = Native.numbersAfter label output
        Expect.hasLength (all "elements") 3 output
        Expect.isLessThan (Problems.largest (all " mass")) 1e-13 output
        Expect.isLessThan (Array.max (Array.map2 (-) (all " entropy") (all "excess"))) 1e-13 output
        Expect.isGreaterThan (Array.max (all "plain_gain")) 1e-11 $"what MFEM alone adds, in {output}"
    }

let private refusals =
    [ "needs 4 components"
      "order_offset must not be negative"
      "quadrature too weak"
      "several shapes"
      "Pyramids"
      "not positive"
      "H1_2D_P2"
      "L2Int_2D_P2"
      "same degree"
      "fill its space"
      "has 1 equations"
      "comes after project()"
      "has 3 entries"
      "Give the plugin the integrator's order_offset"
      "Call transfer()"
      "a call after every change" ]

[<Tests>]
let tests =
    testList
        "native mfem"
        [ yield!
              List.map
                  laws
                  [ 1, "segment 3 1"
                    2, "quad 3 1 hanging curved periodic"
                    1, "quad 2 1 anisotropic by-vdim bernstein"
                    2, "quad 2 1 own-volume lobatto hanging"
                    3, "triangle 2 0 tiny"
                    2, "triangle 2 0 hanging"
                    2, "hex 2 1 hanging"
                    1, "hex 2 1 hanging curved"
                    1, "tet 2 0"
                    2, "mixed 1 0" ]

          yield! List.map transfers [ 1, "triangle 2 0 nonconforming"; 2, "quad 3 1 nonconforming curved" ]

          test "Sod's tube blows up without ECAV, and converges with it" {
              expectFailure (Native.launch 1 "mfem_euler" [ "--no-ecav" ])
              let (output, coarse), (_, fine) = withPoints 1 "-n 16", withPoints 1 "-n 64"
              expectStable output
              Expect.isLessThan (sodError fine) (min 0.005 (0.5 * sodError coarse)) "the error"
          }

          test "the mesh adapts to Sod's shock on two processes" {
              withPoints 2 "-n 16 -l 2" ||> expectAdapted 2 (sodError (snd (withPoints 1 "-n 16")))
          }

          test "a blast on curved, adapting cells needs ECAV" {
              expectFailure (Native.launch 1 "mfem_euler" (words "-p blast -n 16 -b --no-ecav"))
              expectStable (solve 2 "-p blast -n 8 -l 1 -b -m")
          }

          test "the vortex keeps its order while a band of fine cells sweeps over it" {
              let error cells = figure "L2 error" (solve 2 $"-p vortex -n {cells} -l 1 -w -t 0.2")
              Expect.isGreaterThan (Math.Log2(error 16 / error 32)) 3.5 "the order"
          }

          test "an equation file that was built into the library gives the exact shocks" {
              Expect.isLessThan
                  (figure "mean error of the density" (Native.run 2 "mfem_isothermal" []))
                  0.05
                  "of 1 to 4"
          }

          test "what the plugin cannot work with is refused, on all processes" {
              let lines = (check 2 "refusals").Trim().Split '\n' |> List.ofArray
              Expect.hasLength lines refusals.Length (String.concat "\n" lines)
              List.iter2 (fun line part -> Expect.stringContains line part "the message") lines refusals
          }

          test "the page shows every line that the solver adds" {
              expectShown "docs/mfem.md" (markedLines "examples/mfem" [ "plugin->"; "ecav::" ])
          } ]
