/// The laws on equations with sources, fields and products, and slips in each that the right law must catch.
module Ecav.Tests.BalanceSuite

open Ecav
open Ecav.Properties
open Ecav.Tests.Balances
open Expecto

/// The slip must not depend on the fields being rebound, so it is passed on.
type private Slipped(inner: Equation, product: Equation -> Vec -> Vec -> Vec -> Vec option, source: Vec -> Vec) =
    inherit Extension(inner)

    override _.Around(other: Equation) = Slipped(other, product, source)
    override _.Product(u: Vec, change: Vec, n: Vec) = product inner u change n
    override _.Source(u: Vec, x: Vec, t: Real) = inner.Source(u, x, t) |> Option.map source

let private scaled (k: int) (factor: float) (x: Vec) =
    vec (Seq.mapi (fun i (y: Real) -> if i = k then factor * y else y) x)

let private inSource equation change = Slipped(equation, (fun _ _ _ _ -> None), change) :> Equation

let private inProduct equation change =
    Slipped(equation, (fun e u d n -> e.Product(u, d, n) |> Option.map change), id) :> Equation

let private alongFields, compatible =
    "compatibility along the fields: v·(df/da + B) = dF/da", "compatibility: v·df/du = dF/du"

let private godunov = "Godunov's form: (df/du + B) du/dv is symmetric"

let private slips =
    [ "gravity that does no work", inSource (atmosphere 2) (scaled 3 0.0), [ "the source conserves entropy" ]
      "gravity of the wrong sign", inSource (atmosphere 2) (~-), [ "an isothermal atmosphere is steady" ]
      "a bed that pushes uphill", inProduct (water 2) (~-), [ alongFields; "a lake at rest is steady" ]
      "a bed that is 1% too weak along y",
      inProduct (water 2) (scaled 2 0.99),
      [ alongFields; "a lake at rest is steady" ]
      "Powell's term without its energy", inProduct (plasma 2) (scaled 4 0.0), [ compatible; "dpsi/dv = f"; godunov ]
      "Powell's term of the wrong sign", inProduct (plasma 2) (~-), [ compatible; "dpsi/dv = f"; godunov ]
      "no Powell's term", inProduct (plasma 1) (fun x -> 0.0 * x), [ compatible; "dpsi/dv = f" ] ]

[<Tests>]
let tests =
    testList
        "laws"
        [ for dimension in 1..3 do
              let ofAll (name: string) (equation: Equation) =
                  Settings.tests $"{name} in {dimension}D" (Laws.all equation (states equation))
                  |> if dimension = 3 then Settings.ifAll else id

              ofAll "MHD" (plasma dimension)
              ofAll "gravity" (atmosphere dimension)
              ofAll "Euler from four members" (FourMembers(Euler dimension))

              if dimension < 3 then
                  ofAll "shallow water" (water dimension)

          Settings.tests "gravity on extreme states" (Laws.all (atmosphere 2) (States.euler (Euler 2)))
          Settings.tests "a wind over a bed" (Laws.all (Windy(water 1)) (states (water 1)))

          for name, equation, expected in slips do
              test $"{name} breaks the right laws" {
                  let report = Settings.check (Laws.ofEquation equation (states equation))
                  Expect.equal (report.Failures |> List.map _.Law) expected $"{report}"
              }

          test "a plain gh∇b is right, but gets a note that it is not well balanced" {
              let plain (e: Equation) (u: Vec) (change: Vec) (n: Vec) =
                  e.Product(u, vec [ yield! change[..2]; snd e.Fields.Head * change[2] ], n)

              let check equation =
                  Settings.check (Laws.ofScheme (InterfaceFlux.Default equation) equation (states equation))

              let report = check (Slipped(water 1, plain, id))
              Expect.isTrue report.Passed $"{report}"
              Expect.stringContains (List.exactlyOne report.Remarks) "keeps a lake at rest only to its order" "the note"
              Expect.isEmpty (check (water 1)).Remarks "the notes on the built-in form"
          } ]
