/// A new term, as a contributor would add one. docs/architecture.md walks through it.
module Ecav.Tests.Damping

open System
open Ecav

/// du/dt gains -x t u.
let internal term =
    Term(
        "damping",
        Stage.Volume,
        fun at ->
            let rate = at[Fields.position].[0] * at.Scalar Fields.time
            at.Add(Fields.source, -rate * at.Jacobian * at[Fields.state])
    )

/// On each rank, the largest difference between its rate and that of the reference on the whole mesh.
let onRanks (communicator: Communicator) =
    let euler, scheme = Euler 2, Scheme(2, Terms = [| term |])
    let whole () = Mesh.Box(Shape.Quad, [| 0.0; 0.0 |], [| 1.0; 1.0 |], [| 5; 4 |])
    let on mesh = Discretisation(euler, mesh, scheme, Boundary.Wall)
    let wave (x: float[]) _ = euler.FromPrimitive [| 1.0 + 0.3 * sin (23.0 * x[0] * x[1]); 0.3; x[0]; 1.0 |]

    let all, part = on (whole ()), on (communicator.Partition(whole, scheme))
    let expected = (Reference.evaluate all 0.7 (all.Project(wave, 0.0))).Rate |> Array.chunkBySize 36
    let rate = part.Project(wave, 0.0)
    use kernel = new RightHandSide(part)
    kernel.Evaluate(0.7, ReadOnlySpan rate, Span rate)

    rate |> Array.mapi (fun i x -> abs (x - expected[int (part.Mesh.WholeIndex(i / 36))][i % 36])) |> Array.max
