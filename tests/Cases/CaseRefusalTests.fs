module Ecav.Tests.CaseRefusalTests

open System
open Expecto
open Ecav.IO
open Ecav.Tests.SampleCase

let private refusal (text: string) (overrides: string list) =
    try
        Case.Parse(text, "channel.toml", Array.ofList overrides) |> ignore
        failtest "the case was accepted"
    with :? InputException as error ->
        error

/// Text of the sample, its replacement, the line at fault (0 for none), and words of the message.
let private edits =
    [ "degree", "degre", 11, "Did you mean 'degree'?"
      "[scheme]", "[sheme]", 10, "Did you mean 'scheme'?"
      "[scheme]", "[[scheme]]", 10, "single brackets"
      "[scheme]\n", "", 10, "belongs in [scheme]"
      "degree = 2", "", 10, "scheme.degree is missing"
      "degree = 2", "degree = 2\ndegree = 3", 12, "degree"
      "degree = 2", "degree = 2.5", 11, "a whole number from 1 to 8"
      "degree = 2", "degree = 5\nformulation = 'nodal'", 11, "from 1 to 4"
      "\"euler\"", "\"eular\"", 2, "Did you mean 'euler'?"
      "\"euler\"", "euler", 2, "need quotes"
      "\"euler\"", "\u201Ceuler\u201D", 2, "straight quotes"
      "1.5", "1,5", 3, "Write 1.5"
      "1.5", "1", 3, "above 1"
      "\"triangle\"", "\"quads\"", 5, "Did you mean 'quad'?"
      "[2, 1]", "[2,5, 1]", 7, "decimals with a point"
      "[2, 1]", "[2, 0]", 7, "above lower"
      "[2, 1]", String('[', 50_000) + String(']', 50_000), 0, "depth"
      "[\"x\"]", "[\"z\"]", 9, "an axis (x, y)"
      "[\"x\"]", "[[\"left\", \"rigth\"]]", 9, "Did you mean 'right'?"
      "[\"x\"]", "[[\"left\", \"top\"]]", 9, "periodic sides"
      "[\"x\"]", "[\"x\", \"y\"]", 20, "this side is periodic"
      "[\"x\"]", "[\"x\"]\nrefine = 't'", 10, "cannot depend on t"
      "[\"x\"]", "[\"x\"]\nrefine = 'x - 1'", 10, "from 0 to 20"
      "[\"x\"]", "[\"x\"]\nrefine = true", 10, "a number or a formula"
      "1 + x*y", "1 + bump", 13, "bump -> bump"
      "1 + x*y", "1 + * y", 13, "1 + * y\n      ^ character 5"
      "1 + x*y", "sqrt(1 - x)", 15, "NaN at x = 1."
      "1 + x*y", "1 - x", 15, "the density is -"
      "p = 1", "p = 0", 18, "the pressure is 0 at x ="
      "p = 1", "p = nan", 18, "finite"
      "p = 1", "P = 1", 18, "Did you mean 'p'?"
      "v = 0", "", 14, "initial.v is missing"
      "top = \"outflow\"", "", 19, "no condition for top"
      "top =", "tpo =", 21, "Did you mean 'top'? Its sides are bottom, top, left, right"
      "\"outflow\"", "\"exact\"", 21, "needs the table [exact]"
      "\"outflow\"", "\"state\"", 21, "needs its values"
      "\"outflow\"", "{ type = 'wall', u = 1 }", 21, "unknown key 'u'"
      "\"outflow\"", "{ type = 'state', rho = 1, u = 0, v = 0, p = '0.3 - t' }", 21, "y = 1, t = 0.3"
      "end = 0.5", "end = -1", 23, "not negative"
      "end = 0.5", "end = 0.5\ndt = 1e-30", 24, "Raise dt or max_steps"
      "end = 0.5", "end = 0.5\n[output]\ntimes = [0.6]", 25, "after the end"
      "end = 0.5", "end = 9\n[output]\ntimes = [0,2, 0,7]", 25, "decimals with a point"
      "[time]\nend = 0.5", "", 0, "[time] is missing"
      channel, "# nothing", 0, "the case is empty" ]

let private flags =
    [ "scheme.degre=3", "Did you mean 'degree'?"
      "degree=3", "as scheme.degree"
      "scheme.degree", "expected table.key=value"
      "scheme.degree.x=1", "has no keys"
      "scheme.limiter=minmod", "positivity"
      "scheme.regulariser=-1", "not negative"
      "scheme.ldg_direction=[0, 0]", "cannot be 0"
      "time.end=0,7", "Write 0.7"
      "mesh.cells=4,2", "square brackets"
      "mesh.cells=[4, 2", "not valid TOML"
      "initial.p=1 +", "the formula ends" ]

[<Tests>]
let tests =
    testList
        "Case refusals"
        [ for index, (before, after, line, words) in List.indexed edits do
              test $"edit {index} is refused at line {line}" {
                  let error = refusal (channel.Replace(before, after)) []
                  Expect.stringContains error.Cause words "the cause"
                  Expect.equal (error.File, error.Line.GetValueOrDefault()) ("channel.toml", line) "the place"
              }

          for flag, words in flags do
              test $"--set {flag} is refused by name" {
                  let error = refusal channel [ flag ]
                  Expect.stringStarts error.Message $"--set {flag}: " "the place"
                  Expect.stringContains error.Cause words "the cause"
              }

          test "Burgers has no gamma, walls or HLLC" {
              let burgers = channel.Replace("euler", "burgers")
              Expect.stringContains (refusal burgers []).Cause "no gamma" "gamma"
              let burgers = burgers.Replace("gamma = 1.5", "")
              Expect.stringContains (refusal burgers [ "scheme.flux=hllc" ]).Cause "Euler equations only" "flux"
              Expect.stringContains (refusal burgers [ "initial={ u = 1 }" ]).Cause "no walls" "wall"
          }

          test "a mesh file must exist, stand alone and have one condition a side" {
              let cause overrides = (refusal channel overrides).Cause
              let wedge = $"""mesh={{ file = '{Files.inCheckout "cases/wedge.msh"}' }}"""
              Expect.stringContains (cause [ "mesh.file=a.msh" ]) "describes a box" "a box as well"
              Expect.stringContains (cause [ "mesh={ file = 'a.msh' }" ]) "no file 'a.msh'" "a missing file"

              Expect.stringContains
                  (cause [ wedge; "boundary={ body = 'wall', 2 = 'outflow' }" ])
                  "overlaps 'body'"
                  "one side by name and by number"
          }

          test "an absurd size is refused without a large allocation" {
              let before = GC.GetAllocatedBytesForCurrentThread()
              let error = refusal channel [ "mesh.cells=[100000000, 100000000]" ]
              Expect.stringContains error.Cause "past the limit" "the cause"
              Expect.isLessThan (GC.GetAllocatedBytesForCurrentThread() - before) 10_000_000L "bytes"
          } ]
