/// Starting from the solution of another case.
module Ecav.Tests.EarlierRunTests

open System.IO
open Ecav
open Ecav.IO
open Ecav.Tests.Problems
open Expecto

let private coarse = [ "scheme.degree=4"; "mesh.cells=[2, 3]"; "time.end=0.05" ]

/// Gives the end of a Couette flow, and a function that loads the same case from there.
let private withEarlier (check: Simulation -> (string list -> Case) -> unit) =
    use scratch = new Files.Scratch()
    let path = scratch.Write("first.toml", File.ReadAllText(Files.inCheckout "cases/couette.toml"))
    use first = Case.Load(path, Array.ofList coarse).Start()
    first.AdvanceTo 0.05
    Checkpoint.Save(scratch.PathOf "first.ecav", first)
    let settings = String.concat ", " [ for setting in coarse -> $"'{setting}'" ]
    let initial = $"initial={{ case = 'first.toml', checkpoint = 'first.ecav', set = [{settings}] }}"
    check first (fun more -> Case.Load(path, Array.ofList (initial :: more)))

[<Tests>]
let tests =
    testList
        "an earlier run"
        [ for scheme in [ "{ degree = 1 }"; "{ degree = 2, formulation = 'nodal' }"; "{ degree = 6 }" ] do
              test $"keeps its totals on the same mesh with the scheme {scheme}" {
                  withEarlier (fun first load ->
                      use second = (load [ "mesh.cells=[2, 3]"; $"scheme={scheme}"; "equation.mu=0.3" ]).Start()

                      expectClose
                          1e-14
                          "the totals"
                          (first.Diagnostics.Totals.ToArray())
                          (second.Diagnostics.Totals.ToArray()))
              }

          test "keeps its accuracy on another mesh, and the new run resumes" {
              withEarlier (fun _ load ->
                  use scratch = new Files.Scratch()
                  let problem = load [ "mesh.shape=triangle"; "mesh.cells=[3, 5]"; "scheme.degree=4" ]
                  use second = problem.Start()
                  Expect.isLessThan (second.Snapshot().L2Error problem.Exact).Relative 1e-4 "the error"
                  Checkpoint.Save(scratch.PathOf "second.ecav", second)
                  use resumed = problem.Resume(scratch.PathOf "second.ecav")
                  Expect.equal (resumed.Snapshot().Values) (second.Snapshot().Values) "the state")
          }

          for setting, words in
              [ "mesh.upper=[1, 2]", "outside the mesh of that case"
                "initial.set=[]", "this checkpoint is from another case"
                "initial.checkpoint=absent.ecav", "no such file" ] do
              test $"refuses {setting}" { withEarlier (fun _ load -> expectRefusal words (fun () -> load [ setting ])) }

          test "refuses a case that starts from itself" {
              use scratch = new Files.Scratch()

              let text =
                  File.ReadAllText(Files.inCheckout "cases/couette.toml") + "[initial]\ncase = 'a'\ncheckpoint = 'b'"

              expectRefusal "Is it a circle?" (fun () -> Case.Load(scratch.Write("a", text)))
          } ]
