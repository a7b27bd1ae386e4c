module Ecav.Tests.ThreadTests

open System
open System.Threading
open Ecav.Kernels
open Expecto

/// In each round every worker writes its number down, and after the barrier must see that all others have.
let private stragglers (size: int) (rounds: int) (dawdle: int -> int -> unit) =
    use workers = new Workers(size)
    let reached, missed = Array.create size -1, ref 0

    workers.Run(fun worker ->
        for round in 0 .. rounds - 1 do
            dawdle worker round
            Volatile.Write(&reached[worker], round)
            workers.Barrier()

            if reached |> Array.exists ((<>) round) then
                Interlocked.Increment(&missed.contents) |> ignore

            workers.Barrier())

    missed.Value, reached

[<Tests>]
let tests =
    testList
        "worker threads"
        [ for size in [ 2; 3; 5 ] do
              test $"none of {size} passes the barrier early while they spin" {
                  Expect.equal (stragglers size 2000 (fun _ _ -> ())) (0, Array.create size 1999) "rounds"
              }

              test $"all of {size} wake when the last comes so late that they sleep" {
                  let late worker round = Thread.Sleep(if worker = round % size then 30 else 0)
                  Expect.equal (stragglers size 6 late) (0, Array.create size 5) "rounds"
              }

          test "each job runs once on each thread, and disposal ends the threads" {
              let workers = new Workers(3)
              let threads, runs = Array.zeroCreate<Thread> 3, Array.zeroCreate 3

              for _ in 1..50 do
                  workers.Run(fun worker ->
                      threads[worker] <- Thread.CurrentThread
                      runs[worker] <- runs[worker] + 1)

              workers.Dispose()
              Expect.equal runs [| 50; 50; 50 |] "runs"
              Expect.hasLength (Array.distinct threads) 3 "threads"
              Expect.all threads[1..] (fun thread -> thread.Join(TimeSpan.FromSeconds 30.0)) "the workers end"
              Expect.throwsT<ObjectDisposedException> (fun () -> workers.Run ignore) "a later job"
          } ]
