namespace Ecav.Properties

open Ecav
open FsCheck
open Ecav.Properties.Claims

/// The identities of an interface flux and of a viscosity matrix.
module internal Pointwise =
    let ofFlux (premises: Law list) (flux: InterfaceFlux) (equation: Equation) (states: Gen<float[]>) : Law list =
        let names, subject = equation.Variables, $"the {flux.Name} flux"

        let relation, promise = promise flux.Claim
        let equation = Sampled.Frozen equation
        let flux = flux.For equation

        // Lax-Friedrichs is ours, and all that it takes from the user beyond the flux is the wave speed.
        let advise (ofSpeed: string) (ofFlux: string) =
            Check.advise (
                if flux.IsLaxFriedrichs then "Mend WaveSpeed: " + ofSpeed else "Mend the interface flux" + ofFlux
            )

        let consistent =
            Identity.ofState $"{subject} is consistent" equation states (fun u n ->
                components names ("f*(u, u)", flux.Evaluate(u, u, n)) ("Flux", equation.Flux(u, n)))
            |> Check.given premises
            |> Check.advise "Mend the interface flux: between equal states it must be the equation's."

        [ consistent

          Identity.ofPair $"{subject} is conservative" equation states (fun left right n ->
              components
                  names
                  ("f*(left, right, n)", flux.Evaluate(left, right, n))
                  ("-f*(right, left, -n)", -flux.Evaluate(right, left, -n)))
          |> Check.given [ consistent ]
          |> advise "it must be the same along n and -n." ": what leaves one side must enter the other."

          Identity.ofPair $"{subject} {promise}" equation states (fun left right n ->
              let jump = equation.EntropyVariables right - equation.EntropyVariables left

              let produced = dot jump (flux.Evaluate(left, right, n)) - Balance.atFace equation left right n

              [ relate
                    ("the jump in v times f*", produced)
                    relation
                    ("the jump in Potential", equation.Potential(right, n) - equation.Potential(left, n)) ])
          |> Check.given [ consistent ]
          |> advise
              "the larger of its two values must also cover the faster waves between these states."
              ", or its claim." ]

    /// Two gases at the same pressure that slide past each other exchange nothing but that pressure.
    let keepsContacts (flux: InterfaceFlux) (euler: Euler) (states: Gen<float[]>) : Law =
        Identity.ofPair $"the {flux.Name} flux keeps contacts" euler states (fun left right n ->
            let p = (euler.Gas left).Pressure

            let sliding (u: Vec) =
                let q = (euler.Gas u).Velocity * sqrt (p / (euler.Gas u).Pressure)
                euler.FromPrimitive(vec [ u[0]; yield! q - dot q n * n; p ])

            components
                euler.Variables
                ("f*", flux.Evaluate(sliding left, sliding right, n))
                ("the pressure's flux", vec [ Real.Zero; yield! p * n; Real.Zero ]))

    let ofViscosityMatrix (matrix: Vec -> Vec[] -> Vec[]) (equation: Equation) (states: Gen<float[]>) : Law list =
        let names =
            [ for axis in "xyz"[.. equation.Dimension - 1] do
                  for name in equation.Variables -> $"{name} along {axis}" ]

        let apply (u: Vec) (w: Vec) =
            w |> Seq.chunkBySize u.Length |> Seq.map vec |> Array.ofSeq |> matrix u |> Seq.concat |> vec

        let columns (u: Vec) = axes names.Length |> List.map (apply u)

        // A singular K has pivots that are zero but for round-off. A slightly heavier diagonal keeps them decidable.
        let stiffened (a: Vec list) =
            List.mapi2 (fun i (column: Vec) (e: Vec) -> column + 1e-7 * column[i] * e) a (axes a.Length)

        [ Identity.ofState "K is symmetric" equation states (fun u _ -> symmetric "K" names (columns u))

          Identity.ofState "K is positive semi-definite" equation states (fun u _ ->
              let k = columns u

              [ yield! definite AtMost "K is not positive semi-definite: w·Kw" names (stiffened k)
                for i, a in List.indexed names do
                    for j, b in List.indexed (List.take i names) ->
                        relate
                            ($"the square of entry ({a}, {b}) of K", k[i][j] * k[i][j])
                            AtMost
                            ("the product of its diagonal entries", k[i][i] * k[j][j]) ]) ]
        |> List.map (Check.advise "Mend the viscosity matrix.")
