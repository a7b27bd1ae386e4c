module Ecav.Tests.SteadyTests

open Ecav.IO
open Ecav.Tests.Problems
open Expecto

/// Burgers with the source x, whose steady state from u = 1 on the left is √(1 + x²).
let private river =
    "equation.name = 'burgers'\nscheme.degree = 3\nsource.u = 'x'\ninitial.u = 1\nexact.u = 'sqrt(1 + x^2)'\n"
    + "boundary = { left = 'initial', right = 'outflow' }\ntime = { end = 100, steady = 1e-10 }\n"
    + "[mesh]\nshape = 'line'\nlower = [0]\nupper = [1]\ncells = [16]\nrefine = 'if(abs(x - 0.51) < 0.01, 6, 0)'\n"

let private load (overrides: string list) = Case.Parse(river, "river.toml", Array.ofList overrides)

let private messages (result: RunResult) = result.Messages |> Seq.map _.Text |> String.concat "\n"

[<Tests>]
let tests =
    testList
        "steady runs"
        [ test "local steps reach the exact steady state in a fifth of the steps" {
              let run (overrides: string list) = (load overrides).Run(RunOptions(Threads = 1))
              let local, physical = run [], run [ "time.local_steps=false" ]

              for result in [ local; physical ] do
                  Expect.stringContains (messages result) "the flow is steady" "the note"
                  Expect.isLessThan result.Error.Relative 1e-7 "the error"

              Expect.stringContains (messages local) "the time is not" "the note"
              Expect.isLessThan (5L * local.Statistics.StepsAccepted) physical.Statistics.StepsAccepted "the steps"
          }

          test "Solve stops once the flow is steady" {
              let case = load []
              let solution = case.Solve()
              Expect.isLessThan solution.Time 10.0 "the time"
              Expect.isLessThan (solution.L2Error case.Exact).Relative 1e-7 "the error"
          }

          test "local steps that end before the flow is steady give a warning" {
              let result = (load [ "time.end=0.001" ]).Run()
              Expect.exists result.Messages (fun m -> m.IsWarning && m.Text.Contains "not steady") "the warning"
          }

          for words, change in
              [ "Give time.steady", [ "time={ end = 1 }" ]
                "Remove time.dt", [ "time.dt=1e-4" ]
                "ssprk43", [ "time.method=tsit5" ]
                "not both", [ "time.multirate=true" ]
                "do not conserve", [ "mesh.periodic=['x']"; "boundary={}" ]
                "depends on t", [ "boundary.left={ type = 'state', u = '1 + t' }" ] ] do
              test $"local steps give way or are refused: {words}" {
                  Expect.isFalse (load change).TimeStepping.LocalSteps "the default"
                  expectRefusal words (fun () -> load (change @ [ "time.local_steps=true" ]))
              } ]
