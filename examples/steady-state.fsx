// Runs a case with its results folder, and stops when a probe has settled: dotnet fsi examples/steady-state.fsx
#load "../Ecav.fsx"

open Ecav.IO

// Supersonic gas flows into Sod's tube, and sweeps out what was there.
let tube =
    Case.Load(
        __SOURCE_DIRECTORY__ + "/../cases/sod.toml",
        "mesh.cells=[20]",
        "initial.u=4",
        "boundary.right='outflow'",
        "time.end=10",
        "output.probes={ exit = [0.99] }"
    )

let pressures = ResizeArray<float>()

let untilSteady =
    RunObserver.AtEachStep(fun state ->
        pressures.Add state.Readings["probe_exit_p"]
        let recent = Seq.skip (max 0 (pressures.Count - 200)) pressures

        // The time stepper's tolerance leaves a ripple of about 1e-4.
        if pressures.Count > 200 && Seq.max recent - Seq.min recent < 1e-3 then
            state.Stop())

let result = tube.Run(RunOptions(Folder = "out/steady", Observers = [ untilSteady ]))
printfn "%O" result
printfn "exit pressure %.5f" (Seq.last pressures)
