module Ecav.Tests.CheckpointTests

open System.IO
open Expecto
open Ecav
open Ecav.IO
open Ecav.Tests.SampleCase

let private inflow = "boundary.top={ type = 'state', rho = 1, u = 2, v = '-0.1*t', p = 1 }"

let private load (text: string) (overrides: string list) =
    Case.Parse(text, "a.toml", Array.ofList (inflow :: overrides))

let private saved =
    lazy
        (use scratch = new Files.Scratch()
         use simulation = (load channel []).Start()
         simulation.AdvanceTo 0.05
         Checkpoint.Save(scratch.PathOf "saved", simulation)
         File.ReadAllBytes(scratch.PathOf "saved"))

let private resume (case: Case) (bytes: byte[]) =
    use scratch = new Files.Scratch()
    File.WriteAllBytes(scratch.PathOf "my.ecav", bytes)
    case.Resume(scratch.PathOf "my.ecav")

let private refusal (attempt: unit -> Simulation) =
    try
        use simulation = attempt ()
        failtest $"the checkpoint was accepted: {simulation}"
    with :? InputException as error ->
        error.Message

let private otherCases =
    [ [ "equation.gamma=1.4" ], "equation.gamma is 1.5 in it, and 1.4 now"
      [ "mesh.cells=[4, 3]" ], "mesh.elements is 16 in it, and 24 now"
      [ "mesh.cells=[2, 4]" ], "the mesh differs"
      [ "mesh.upper=[2, 1.000001]" ], "the mesh differs"
      [ "mesh.periodic=[]"; "boundary.default=wall" ], "the periodicity differs"
      [ "scheme.flux=llf" ], "scheme.flux is hllc in it"
      [ "scheme.limiter=none" ], "scheme.limiter is shocks in it, and none now"
      [ "boundary.bottom=outflow" ], "the choice of boundary conditions differs"
      [ "boundary.top.v=-0.2*t" ], "the boundary state differs"
      [ "initial.v=1e-9*x" ], "the initial state differs"
      [ "time.method=tsit5" ], "time.method is ssprk43 in it, and tsit5 now"
      [ "time.abstol=1e-7" ], "time.abstol is not set in it" ]

[<Tests>]
let tests =
    testList
        "Checkpoints"
        [ for method in [ "ssprk43"; "tsit5" ] do
              test $"{method} keeps its bits through a checkpoint at every step, the output times included" {
                  use scratch = new Files.Scratch()

                  let case, path =
                      load channel [ $"time.method={method}"; "boundary.top.p=1 + sin(40*t)/2" ], scratch.PathOf "c"

                  use whole = case.Start()
                  Checkpoint.Save(path, whole)

                  for limit in [ 0.0007; 0.003; 0.013; 0.031 ] do
                      while whole.Time < limit do
                          use resumed = case.Resume path
                          resumed.Step limit
                          whole.Step limit
                          Checkpoint.Save(path, resumed)
                          Expect.equal (resumed.Snapshot().Values) (whole.Snapshot().Values) "the unknowns"
                          Expect.equal resumed.RhsEvaluations whole.RhsEvaluations "the evaluations"
              }

          test "the wording of a case, its end, its outputs and its budget may change" {
              let reworded = "# A comment\r\n" + channel.Replace("bump", "hump").Replace("1 + x*y", "y*x + 1.0")
              let later = [ "time.end=9"; "output.times=[3]"; "time.max_steps=77"; "scheme.flux=HLLC" ]
              use simulation = resume (load reworded later) saved.Value
              Expect.equal simulation.Time 0.05 "the time"
          }

          for overrides, words in otherCases do
              test $"another case is refused: {overrides.Head}" {
                  let message = refusal (fun () -> resume (load channel overrides) saved.Value)
                  Expect.stringContains message $"my.ecav: this checkpoint is from another case: {words}" "the message"
              }

          test "a damaged or newer file is refused as such" {
              let case, bytes = load channel [], saved.Value
              let flip at = Array.updateAt at (bytes[at] ^^^ 1uy) bytes

              // The last two elements change places.
              let size, finish = 8 * case.Discretisation.Length / 16, bytes.Length - 16
              let last n = Array.sub bytes (finish - n * size) size
              let swapped = Array.concat [ bytes[.. finish - 2 * size - 1]; last 1; last 2; bytes[finish..] ]

              for damaged, words in
                  [ [||], "damaged: it is cut short"
                    bytes[.. bytes.Length - 2], "damaged: it is cut short"
                    Array.append bytes [| 0uy |], "damaged: it goes on past its end"
                    flip 100, "damaged: its header"
                    flip (bytes.Length - 100), "damaged: its unknowns"
                    swapped, "damaged: its unknowns"
                    Array.updateAt 8 3uy bytes, "format version 3, from a newer Ecav"
                    "step,time,dt,entropy"B, "not an Ecav checkpoint" ] do
                  Expect.stringContains (refusal (fun () -> resume case damaged)) words "the message"
          }

          test "a program's own equation is told apart by its flux" {
              use scratch = new Files.Scratch()
              let mesh = Mesh.Box(Shape.Line, [| 0.0 |], [| 1.0 |], [| 4 |]).WithPeriodicAxis 0
              let initial = System.Func<float[], float, float[]>(fun x _ -> [| 1.0 + x[0] |])

              let resumeWith (equation: Equation) () =
                  Checkpoint.Resume(scratch.PathOf "c", Discretisation(equation, mesh, Scheme 1), initial)

              use simulation = new Simulation(Discretisation(Burgers 1, mesh, Scheme 1), initial)
              Checkpoint.Save(scratch.PathOf "c", simulation)
              use same = resumeWith (Burgers 1) ()
              Expect.equal (same.Snapshot().Values) (simulation.Snapshot().Values) "the same equation"

              let faster =
                  { new Burgers(1) with
                      override _.Flux(u: Vec, n: Vec) : Vec = vec [ u[0] * u[0] * n[0] ] }

              Expect.stringContains (refusal (resumeWith faster)) "the equation's flux differs" "another"
          } ]
