module Ecav.Tests.ThreadTests

open System
open System.Threading
open Ecav
open Ecav.Kernels
open Expecto

/// False if it never comes true, so that a fault fails a test and does not hang it.
let private await (condition: unit -> bool) = SpinWait.SpinUntil(condition, TimeSpan.FromSeconds 60.0)

/// Runs many tasks, and counts the stretches of jobs that did not start where their part stood, or were left undone.
let private slips (size: int) (lengths: int[]) (runs: int) (dawdle: int -> int -> unit) =
    use workers = new Workers(size, lengths.Length)
    let shares, slips = Shares(lengths, size), ref 0

    for run in 0 .. runs - 1 do
        let reached = Array.zeroCreate<int> lengths.Length

        let work worker (part: int) (first: int) (finish: int) =
            dawdle worker run

            if Interlocked.Exchange(&reached[part], finish) <> first then
                Interlocked.Increment(&slips.contents) |> ignore

        workers.Run(PartTask work, shares)

        if reached <> lengths then
            Interlocked.Increment(&slips.contents) |> ignore

    slips.Value

/// The unknowns after a few steps of a front, and the number of parts that the mesh was cut into.
let private front (mesh: Mesh) (threads: int) =
    let euler = Euler mesh.Dimension

    let initial (x: float[]) (_: float) =
        let density = if Array.sum x < 0.7 then 2.0 else 1.0 + 0.1 * sin (9.0 * x[0])
        euler.FromPrimitive [| density; yield! Array.create x.Length 0.3; density |]

    use simulation = new Simulation(Discretisation(euler, mesh, Scheme 1), initial, TimeStepping(), threads)

    for _ in 1..4 do
        simulation.Step 1.0

    simulation.Snapshot().Values, simulation.Kernel.Workers.Parts

[<Tests>]
let tests =
    testList
        "worker threads"
        [ for size, lengths in [ 2, [| 9; 0 |]; 2, [| 40; 50; 30 |]; 3, [| 7; 90; 0; 31 |]; 5, Array.create 14 20 ] do
              test $"{size} do each job of {lengths.Length} parts once and in order while they spin" {
                  Expect.equal
                      (slips size lengths 2000 (fun worker run -> Thread.SpinWait(run * worker % 97)))
                      0
                      "slips"
              }

              test $"{size} wake for {lengths.Length} parts when one is so late that they sleep" {
                  let late worker run = Thread.Sleep(if worker = run % size then 12 else 1)
                  Expect.equal (slips size lengths size late) 0 "slips"
              }

          for stuck in 0..1 do
              test $"while worker {stuck} is stuck in one part, the other does all the rest" {
                  use workers = new Workers(2, 6)
                  let jobs, held, wasFreed = ref 0, ref 0, ref true

                  let work worker _ first finish =
                      if worker = stuck then
                          Volatile.Write(&held.contents, finish - first)
                          wasFreed.Value <- await (fun () -> Volatile.Read(&jobs.contents) = 50) && wasFreed.Value
                      else
                          await (fun () -> Volatile.Read(&held.contents) > 0) |> ignore
                          Interlocked.Add(&jobs.contents, finish - first) |> ignore

                  workers.Run(PartTask work, Shares(Array.create 6 10, 2))
                  Expect.equal (wasFreed.Value, held.Value, jobs.Value) (true, 10, 50) "the jobs of each"
              }

          test "one worker starts with the head of a part that is cut, and the other ends with its tail" {
              use workers = new Workers(2, 3)
              let calls = Array.init 2 (fun _ -> Collections.Concurrent.ConcurrentQueue())

              // The second ends its first stretch only when the first is in its second, which lasts until the tail.
              let work (worker: int) part first finish =
                  calls[worker].Enqueue((part, first, finish))
                  let wanted = if worker = 0 then calls[0].Count else 2
                  await (fun () -> calls[1 - worker].Count >= wanted) |> ignore

              workers.Run(PartTask work, Shares([| 10; 10; 10 |], 2))
              let expected = [| [ 1, 0, 5; 0, 0, 10 ]; [ 2, 0, 10; 1, 5, 10 ] |]
              Expect.equal (Array.map List.ofSeq calls) expected "the stretches"
          }

          test "the cuts settle where a slow worker and costly jobs take as long as the rest" {
              let settled (ticks: int -> int -> int) =
                  let shares = Shares([| 100; 100; 100 |], 2)

                  for _ in 1..60 do
                      for worker in 0..1 do
                          let jobs = [ shares.Cuts[worker] .. shares.Cuts[worker + 1] - 1 ]
                          shares.Note(worker, jobs.Length, int64 (List.sumBy (ticks worker) jobs))

                      shares.Learn()

                  shares.Cuts

              Expect.equal (settled (fun worker _ -> 200 + 100 * worker)) [| 0; 180; 300 |] "a slow worker"
              Expect.equal (settled (fun _ job -> if job < 60 then 200 else 100)) [| 0; 120; 300 |] "costly jobs"
          }

          for shape, cells, parts in [ Shape.Quad, [| 32; 36 |], 3; Shape.Line, [| 4000 |], 12 ] do
              test $"the bits on a {shape} mesh stay the same when it has more parts than threads" {
                  let box = Mesh.Box(shape, Array.map (fun _ -> 0.0) cells, Array.map (fun _ -> 1.0) cells, cells)
                  let mesh = [ 0 .. cells.Length - 1 ] |> List.fold (fun (m: Mesh) axis -> m.WithPeriodicAxis axis) box
                  let alone, two, three = front mesh 1, front mesh 2, front mesh 3
                  Expect.isTrue (fst two = fst alone && fst three = fst alone) "the unknowns"
                  Expect.equal (snd alone, snd two) (1, parts) "the parts"
              }

          test "disposal ends the threads" {
              let workers, threads = new Workers(3, 3), Array.zeroCreate<Thread> 3

              let meet worker _ _ _ =
                  Volatile.Write(&threads[worker], Thread.CurrentThread)
                  await (fun () -> Array.forall (isNull >> not) threads) |> ignore

              let run () = workers.Run(PartTask meet, Shares([| 1; 1; 1 |], 3))
              run ()
              workers.Dispose()
              Expect.hasLength (Array.distinct threads) 3 "threads"
              Expect.all threads[1..] (fun thread -> thread.Join(TimeSpan.FromSeconds 30.0)) "the workers end"
              Expect.throwsT<ObjectDisposedException> run "a later task"
          } ]
