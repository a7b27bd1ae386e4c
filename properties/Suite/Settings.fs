/// The seed and the number of cases of our own run of the laws: `--long` for a fresh seed and 100 times the cases,
/// `--seed=N` to replay a seed. `--all` adds the tests that take long.
module Ecav.Tests.Settings

open System
open Ecav.Properties

let private isSeed (argument: string) = argument.StartsWith("--seed=", StringComparison.Ordinal)
let private arguments () = Environment.GetCommandLineArgs()
let isLong () = Array.contains "--long" (arguments ())

let seed =
    lazy
        (match Array.tryFind isSeed (arguments ()) with
         | Some flag -> uint64 (flag["--seed=".Length ..].TrimEnd('U', 'L'))
         | None when isLong () ->
             let fresh = uint64 (Random.Shared.Next())
             printfn "The laws run with --seed=%d" fresh
             fresh
         | None -> 1UL)

let runsAll () = Array.contains "--all" (arguments ())

/// Leaves a test out unless all are asked for.
let ifAll (test: Expecto.Test) = if runsAll () then test else Expecto.TestList([], Expecto.Normal)

let withoutOwnFlags =
    Array.filter (fun argument -> argument <> "--long" && argument <> "--all" && not (isSeed argument))

let private effort () = if isLong () then 100 else 1
let check (laws: Law list) = Laws.checkWith seed.Value (effort ()) laws
let tests (name: string) (laws: Law list) = Expecto.Tests.testList name (Laws.toTests seed.Value (effort ()) laws)
