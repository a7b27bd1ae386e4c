/// Runs on several ranks against the same runs in one process.
module Ecav.Tests.RankTests

open System
open System.IO
open System.Text.Json
open Expecto
open Ecav.IO
open Ecav.Tests.Command
open Ecav.Tests.Launchers
open Ecav.Tests.Results
open Ecav.Tests.SharedCases

let private scratch =
    lazy
        let scratch = new Files.Scratch()
        AppDomain.CurrentDomain.ProcessExit.Add(fun _ -> (scratch :> IDisposable).Dispose())
        write scratch.Folder
        scratch

let private at (name: string) = scratch.Value.PathOf name

/// Jobs that are given a place for their files, and a check of their outcomes.
type private Scenario =
    { Name: string
      Jobs: string -> Job list
      Check: string -> Outcome list list -> unit }

let private agreement (name: string) (isFixed: bool) =
    let overrides = if isFixed then [ "time.dt=5e-4"; "time.end=0.003" ] else [ "time.reltol=1e-6"; "time.end=0.008" ]
    let path () = at (name + ".toml")
    let expected () = at $"{name}-{isFixed}.ecav"
    let problem = lazy Case.Load(path (), Array.ofList overrides)
    let times = lazy solve problem.Value (expected ())

    { Name = name + (if isFixed then " agrees with a fixed step" else " takes the same adaptive steps")
      Jobs =
        fun out ->
            [ for n in 1..4 ->
                  { Ranks = n
                    Arguments = [ "solve"; $"{out}{n}"; path () ] @ overrides } ]
      Check =
        fun out jobs ->
            Expect.isGreaterThan times.Value.Length 2 "the steps"

            for outcomes in jobs do
                Expect.allEqual outcomes outcomes.Head "all ranks have the same bits"
                expectClose 1e-11 (JsonSerializer.Deserialize<float[]> outcomes.Head.Output) times.Value "times"
                expectSameState 1e-12 problem.Value $"{out}{outcomes.Length}" (expected ()) }

let private run (name: string) (out: string) (overrides: string list) =
    [ "run"; at (name + ".toml"); "--out"; out ] @ setting overrides

/// What the first rank said. The others say nothing, and give the same exit code.
let private spoken (outcomes: Outcome list) =
    Expect.allEqual
        outcomes.Tail
        { outcomes.Head with
            Output = ""
            Errors = "" }
        "the other ranks"

    outcomes.Head

let private expectSameRecords (actual: string) (expected: string) =
    let a, b = Summary actual, Summary expected
    Expect.sequenceEqual (history actual).Keys (history expected).Keys "the history's columns"
    history expected |> Map.iter (fun name values -> expectClose 1e-10 (history actual).[name] values name)

    for key in [ "steps_accepted"; "elements"; "nodes"; "volume"; "entropy_final"; "min_density"; "l2_error" ] do
        expectClose 1e-12 [| a.Number key |] [| b.Number key |] key

let private exact = [ "exact.rho=1"; "exact.u=0"; "exact.v=0"; "exact.p=1"; "time.dt=5e-4"; "time.end=0.003" ]

let private readParts =
    "import sys; from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader as R\n"
    + "r = R(); r.SetFileName(sys.argv[1]); r.Update(); g = r.GetOutput(); e = g.GetCellData().GetArray('element')\n"
    + "print(len({e.GetValue(i) for i in range(g.GetNumberOfCells())}), g.GetPointData().GetNumberOfArrays())"

let private output =
    let overrides =
        exact
        @ [ "output.times=[0.003]"; "output.pictures=['rho']"; "output.forces=['cylinder']" ]
        @ [ "output.probes=[[0.5, 0], [-2, 1], [3, -1]]" ]

    let serial =
        lazy
            (expectSuccess (ecav (run "cylinder" (at "output") overrides))
             at "output")

    { Name = "one folder holds the serial run's history, summary and picture, and VTK reads the parts"
      Jobs =
        fun out ->
            [ { Ranks = 3
                Arguments = run "cylinder" out overrides } ]
      Check =
        fun out jobs ->
            expectSuccess (spoken jobs.Head)
            expectSameRecords out serial.Value
            Expect.equal (Summary(out).Number "ranks") 3.0 "the ranks"
            Expect.equal (listed out) [ 0.003, "solution_0000.pvtu" ] "the index"

            Expect.isTrue
                ((contents out)["density_0000.png"] = (contents serial.Value)["density_0000.png"])
                "the picture"

            let found = External.runWithVtk [ "-c"; readParts; Path.Combine(out, "solution_0000.pvtu") ]
            Expect.equal (found.Trim()) $"""{Summary(out).Number "elements"} 3""" "the elements and arrays" }

let private plateForce =
    let overrides = exact @ [ "output.times=[]"; "output.forces=['plate']" ]

    { Name = "a plate that ranks share feels the serial force"
      Jobs =
        fun out ->
            [ { Ranks = 4
                Arguments = run "plate" out overrides } ]
      Check =
        fun out jobs ->
            expectSuccess (spoken jobs.Head)
            expectSuccess (ecav (run "plate" (out + "serial") overrides))
            expectSameRecords out (out + "serial") }

let private resumption =
    let overrides = exact @ [ "output.times=[0, 0.001, 0.003]"; "output.pictures=[]"; "output.probes=[[2, 0.5]]" ]

    let serial =
        lazy
            (expectSuccess (ecav (run "ring" (at "resumed") overrides))
             at "resumed")

    { Name = "a run stops on one rank, goes on on four, and ends on two"
      Jobs =
        fun out ->
            [ { Ranks = 1
                Arguments = run "ring" out ("time.max_steps=1" :: overrides) }
              { Ranks = 4
                Arguments = run "ring" out ("time.max_steps=4" :: overrides) @ [ "--resume" ] }
              { Ranks = 3
                Arguments = run "ring" out ("initial.u=1" :: overrides) @ [ "--resume" ] }
              { Ranks = 2
                Arguments = run "ring" out overrides @ [ "--resume" ] } ]
      Check =
        fun out jobs ->
            expectFailure 3 "--resume" (spoken jobs[1])
            expectFailure 2 "the initial state differs" (spoken jobs[2])
            expectSuccess (spoken jobs[3])
            expectSameRecords out serial.Value
            let checkpoint (folder: string) = Path.Combine(folder, "checkpoint.ecav")
            expectSameState 1e-12 (Case.Load(at "ring.toml")) (checkpoint out) (checkpoint serial.Value)
            let files = [ "solution_0000.vtu"; "solution_0001.pvtu"; "solution_0002.pvtu" ]
            Expect.equal (List.map snd (listed out)) files "the index"
            let parts = filesIn out |> Set.filter _.StartsWith("solution_part", StringComparison.Ordinal)
            Expect.equal parts.Count (4 + 2) "no part of an output that was cut short is left" }

/// Ranks with paths of their own stand for machines that share no file system.
let private checkpoints =
    let ring, old = (fun () -> at "ring.toml"), Files.inCheckout "tests/Cli/format-1.toml"
    let within (out: string) (rank: obj) = Path.Combine($"{out}{rank}", "checkpoint.ecav")

    let saved =
        lazy
            (expectSuccess (ecav (run "ring" (at "saved") [ "time.end=1e-3"; "output.times=[]" ]))
             within (at "saved") "")

    { Name = "a checkpoint keeps its bits and shows its damage, whichever ranks can see it"
      Jobs =
        fun out ->
            let bytes = File.ReadAllBytes saved.Value
            let flipped = Array.updateAt (bytes.Length - 99) (bytes[bytes.Length - 99] ^^^ 1uy) bytes
            File.WriteAllBytes(out + "damaged", flipped)

            // Rank 1 has no such file, rank 2 has a copy, and rank 3 has another.
            for rank, source in [ 0, saved.Value; 2, saved.Value; 3, Path.ChangeExtension(old, "ecav") ] do
                Directory.CreateDirectory $"{out}{rank}" |> ignore
                File.Copy(source, within out rank)

            [ for ranks, arguments in
                  [ 4, [ "copy"; ring (); within out ownRank; within (out + "apart") ownRank ]
                    3, [ "copy"; ring (); saved.Value; out + "shared" ]
                    3, [ "copy"; old; Path.ChangeExtension(old, "ecav"); out + "old" ]
                    3, [ "copy"; ring (); out + "damaged"; out + "never" ]
                    2, run "ring" (out + ownRank) [] @ [ "--resume" ] ] -> { Ranks = ranks; Arguments = arguments } ]
      Check =
        fun out jobs ->
            Expect.allEqual (List.concat jobs[..2] |> List.map _.Errors) "" "the errors"
            expectSameState 0.0 (Case.Load(ring ())) (within (out + "apart") 0) saved.Value
            expectSameState 0.0 (Case.Load(ring ())) (out + "shared") saved.Value
            Expect.isFalse (Directory.Exists(out + "apart1")) "another rank makes a folder"

            use before = Case.Load(old).Resume(Path.ChangeExtension(old, "ecav"))
            use after = Case.Load(old).Resume(out + "old")
            Expect.equal (after.Snapshot().Values) (before.Snapshot().Values) "the unknowns of format 1"

            for outcome in jobs[3] do
                Expect.stringContains outcome.Errors "damaged: its unknowns do not match" "every rank's refusal"

            expectFailure 2 "rank 1 cannot see this checkpoint" (spoken jobs[4]) }

/// A fault that only the last of three ranks meets gives the words and the exit code of a serial run.
let private failure (name: string) (code: int) (words: string) (overrides: string list) =
    let overrides = "output.times=[0.02]" :: overrides
    let serial = lazy ecav (run "line" (at name) overrides)

    { Name = $"{name} on one rank ends all with one message"
      Jobs =
        fun out ->
            [ { Ranks = 3
                Arguments = run "line" out overrides } ]
      Check =
        fun out jobs ->
            expectFailure code words (spoken jobs.Head)
            Expect.equal jobs.Head.Head.Errors serial.Value.Errors "the serial run's message"

            if code = 2 then
                Expect.isFalse (Directory.Exists out) "the folder is made"
            else
                Expect.equal (Summary(out).Number "time") (Summary(at name).Number "time") "the last good time"
                let picture folder = (contents folder)["profiles_0000.png"]
                Expect.isTrue (picture out = picture (at name)) "the last good state's picture" }

let private refusals =
    { Name = "too many ranks and a bad folder are refused, and other verbs run once"
      Jobs =
        fun out ->
            [ { Ranks = 4
                Arguments = run "line" out [ "mesh.cells=[3]" ] }
              { Ranks = 2
                Arguments = run "line" (at "line.toml") [] }
              { Ranks = 2
                Arguments = run "ring" out [ "mesh.file=absent.msh" ] }
              { Ranks = 2
                Arguments = [ "check"; at "line.toml" ] } ]
      Check =
        fun out jobs ->
            expectFailure 2 "4 ranks cannot share a mesh of 3 elements" (spoken jobs[0])
            expectFailure 2 "it is a file" (spoken jobs[1])
            expectFailure 2 "there is no file" (spoken jobs[2])
            Expect.stringContains (spoken jobs[3]).Output "13 elements" "the check of the whole mesh"
            Expect.isFalse (Directory.Exists out) "the folder is made" }

let private library =
    let serial = lazy using (Ecav.Communicator.World()) program

    { Name = "a program's own communicator and meshes give the serial results, and a step allocates nothing"
      Jobs = fun _ -> [ { Ranks = 3; Arguments = [ "program" ] } ]
      Check =
        fun _ jobs ->
            for outcome in jobs.Head do
                for actual, expected in Array.zip (JsonSerializer.Deserialize<float[][]> outcome.Output) serial.Value do
                    Expect.equal actual[0] 0.0 "the bytes allocated"
                    expectClose 1e-13 actual[1..] expected[1..] "the entropy and the error" }

let private newTerm =
    { Name = "a new term agrees with the reference"
      Jobs = fun _ -> [ { Ranks = 2; Arguments = [ "damping" ] } ]
      Check =
        fun _ jobs ->
            for outcome in jobs.Head do
                Expect.isLessThan (JsonSerializer.Deserialize<float> outcome.Output) 1e-11 "the difference" }

let private libraryRun =
    let overrides = exact @ [ "output.pictures=[]"; "output.forces=['cylinder']"; "output.probes=[[0.5, 0]]" ]

    { Name = "a program's run that its last rank stops writes the folder of the command's run to that time"
      Jobs =
        fun out ->
            [ { Ranks = 2
                Arguments = [ "library"; out; at "cylinder.toml" ] @ overrides }
              { Ranks = 2
                Arguments = run "cylinder" (out + "command") (overrides @ [ "time.end=0.002" ]) } ]
      Check =
        fun out jobs ->
            Expect.equal (jobs.Head |> List.map _.Output) [ "4"; "4" ] "the steps on each rank"
            expectSameRecords out (out + "command")
            Expect.equal (filesIn out) (filesIn (out + "command")) "the files" }

let private scenarios =
    [ for name in [ "line"; "torus"; "cylinder"; "hexes" ] do
          agreement name true
          agreement name false
      agreement "tets" true
      agreement "ring" true
      agreement "river" true
      agreement "plasma" true
      agreement "viscous" true
      agreement "refined" true
      agreement "refined-hexes" true
      agreement "multirate" false
      agreement "prisms" true
      agreement "refined-pyramids" true
      output
      plateForce
      resumption
      checkpoints
      library
      newTerm
      libraryRun
      failure "bad input" 2 "It must be positive" [ "initial.p=if(x > 1.2, -1, 1)" ]
      failure "a bad state" 3 "in element 1" [ "initial.p=if(x > 1.2, 1e4, 1)"; "time.dt=2e-3"; "scheme.limiter=none" ]
      failure
          "a boundary state that fails in a step"
          3
          "It must be positive"
          [ "time.dt=1e-3"; "boundary.right={type='state', rho=1, u=0, p='if(abs(t - 0.003) < 1e-5, -1, 1)'}" ]
      refusals ]

[<Tests>]
let tests =
    testList
        "ranks"
        [ for mpi in [ openMpi; mpich ] do
              let out (index: int) = at $"{mpi.Library}-{index}-"

              let outcomes =
                  lazy
                      let jobs = scenarios |> List.mapi (fun index scenario -> scenario.Jobs(out index))
                      let all = Collections.Generic.Queue(perJob mpi scratch.Value.Folder (List.concat jobs))
                      jobs |> List.map (List.map (fun _ -> all.Dequeue()))

              for index, scenario in List.indexed scenarios do
                  test $"{mpi.Name}: {scenario.Name}" { scenario.Check (out index) outcomes.Value[index] } ]
