namespace Ecav.Properties

open System
open Ecav
open FsCheck
open FsCheck.FSharp

/// What a correct equation may do, but its author should know of.
module internal Remarks =
    let private remark
        (name: string)
        (equation: Equation)
        (states: Gen<float[]>)
        (find: (float[] * float[]) list -> _)
        =
        let cases = Gen.zip states (States.direction equation.Dimension) |> Gen.listOfLength 200
        Check.once name (fun seed -> find (Check.draw seed cases)) |> _.AsRemark

    let waveSpeed (equation: Equation) (states: Gen<float[]>) : Law =
        remark "how tight the wave speed is" equation states (fun cases ->
            let characteristics = Characteristics equation

            let ratios =
                [ for u, n in cases -> equation.WaveSpeed(u, n) / characteristics.Fastest(u, n) ]
                |> List.filter Double.IsFinite
                |> List.sort

            List.tryItem (ratios.Length / 2) ratios
            |> Option.filter (fun median -> median > 3.0)
            |> Option.map (fun median ->
                $"WaveSpeed is typically {real (Math.Round(median, 1))} times the fastest characteristic speed.\n"
                + "That is safe, but shortens the steps and makes the Lax-Friedrichs flux smear more."))

    /// Turned so that its speed grows along it, the eigenvector of a genuinely nonlinear family is continuous. Where
    /// ∇λ·r changes sign it flips, and no component keeps its sign. A contact has ∇λ·r = 0 throughout, and is harmless.
    let private flips (family: int) (samples: Wave list list) =
        let turned =
            [ for waves in samples do
                  let wave, size = waves[family], waves |> List.map (fun w -> abs w.Speed) |> List.max
                  let alike = waves |> List.filter (fun other -> abs (other.Speed - wave.Speed) <= 1e-4 * size)

                  if alike.Length = 1 && abs wave.Steepening > 1e-4 * size then
                      [ for x in wave.Shape -> if abs x > 1e-4 then sign (x * wave.Steepening) else 0 ] ]

        let signs = List.transpose turned |> List.map (List.filter ((<>) 0) >> List.distinct >> List.length)
        List.contains 2 signs && not (List.contains 1 signs)

    let nonlinearity (equation: Equation) (states: Gen<float[]>) : Law =
        remark "whether the flux is genuinely nonlinear" equation states (fun cases ->
            let characteristics, count = Characteristics equation, equation.Variables.Count

            (Matrices.identity equation.Dimension).ToRowArrays()
            |> Array.tryPick (fun axis ->
                let samples =
                    [ for u, _ in cases -> characteristics.At(u, axis) ] |> List.filter (List.isEmpty >> not)

                [ 0 .. count - 1 ] |> List.tryFind (fun family -> flips family samples))
            |> Option.map (fun family ->
                let wave = if count = 1 then "its speed" else $"the speed of wave {family + 1} of {count}"

                $"Flux is not genuinely nonlinear: {wave} rises along the wave at some states and falls at others.\n"
                + "One entropy then does not single out the physical shocks, and a run may converge to others."))

    let limiter (equation: Equation) (states: Gen<float[]>) : Law =
        remark "which states the limiter cannot guard" equation states (fun cases ->
            // With a Positive, undershoots are a law's concern.
            let factors, consequence =
                if equation.PositiveNames.Count = 0 then
                    Members.undershoots @ [ 2.0 ], "Positive lists nothing, so the limiter is off"
                else
                    [ 2.0 ], "Positive does not exclude that state"

            cases
            |> List.tryPick (fun (u, n) -> Members.unguarded equation factors u n)
            |> Option.map (fun found ->
                $"{found}, outside your states.\n{consequence}, and a run that gets there stops."))
