module Ecav.Tests.LimiterTests

open System
open Ecav
open Ecav.Tests.Problems
open Expecto

/// A gas at one temperature, as a user would define it.
type private Isothermal() =
    inherit Equation("isothermal gas", 1, [ "rho"; "m" ])

    override _.Flux(u: Vec, n: Vec) = n[0] * vec [ u[1]; u[1] * u[1] / u[0] + u[0] ]
    override _.Entropy(u: Vec) = 0.5 * u[1] * u[1] / u[0] + u[0] * log u[0]
    override this.EntropyFlux(u: Vec, n: Vec) = n[0] * u[1] / u[0] * (this.Entropy u + u[0])
    override _.EntropyVariables(u: Vec) = vec [ log u[0] + 1.0 - 0.5 * (u[1] / u[0]) ** 2.0; u[1] / u[0] ]
    override _.ConservedVariables(v: Vec) = exp (v[0] - 1.0 + 0.5 * v[1] * v[1]) * vec [ Real.One; v[1] ]
    override _.Potential(u: Vec, n: Vec) = n[0] * u[1]
    override _.WaveSpeed(u: Vec, _: Vec) = abs (u[1] / u[0]) + 1.0
    override _.Positive(u: Vec) = [ "density", u[0] ]

/// Calm on the left. On the right, density and pressure jump at random over some decades.
let private wild (euler: Euler) (decades: float) =
    let random = Random 4

    Func<float[], float, float[]>(fun x _ ->
        let size () = if x[0] < 0.55 then 1.0 + 0.1 * x[0] else 10.0 ** (decades * random.NextDouble())
        euler.FromPrimitive [| size (); yield! x |> Array.map (fun xi -> 0.1 * xi); size () |])

let private curvedBox shape formulation =
    let d = dimensionOf shape
    let mesh = (unitBox shape ([| 12; 4; 3 |][d - 1])).WithOrder(min 2 d) |> distorted
    Discretisation(Euler d, mesh, Scheme(2, Formulation = formulation, Limiter = Limiter.Positivity), Boundary.Wall)

let private limited (discretisation: Discretisation) (u: float[]) =
    use kernel = new RightHandSide(discretisation)
    let result = Array.copy u
    let count = kernel.Limit(Span result)
    result, count

/// The integral over each element of a function of the state.
let private integrals (discretisation: Discretisation) (f: float[] -> float) (u: float[]) =
    [| for cell in Cell.All discretisation ->
           cell.AtPoints(cell.Unknowns u) |> Reference.rowwise (fun _ state -> [| f state |]) |> cell.Integral |]

let private expectSoundLimiting (discretisation: Discretisation) =
    let euler = discretisation.Equation :?> Euler
    let u = discretisation.Project(wild euler 3.0, 0.0)
    let after, count = limited discretisation u
    let byElement = Array.chunkBySize (u.Length / discretisation.Mesh.ElementCount)
    let changed = Array.map2 (<>) (byElement u) (byElement after)

    Expect.equal count (changed |> Array.filter id).Length "the count of changed elements"
    Expect.isTrue (count > 0 && not changed[0]) "it acts on the right and not on the left"
    expectClose 1e-12 "the state, against the reference" (Reference.limit discretisation u) after
    Expect.isNone (Admissibility.describe discretisation after) "the defects that remain"
    Expect.equal (limited discretisation after) (after, 0) "a second call"

    for k in 0 .. euler.Variables.Count - 1 do
        let totals = integrals discretisation (fun state -> state[k])
        expectClose 1e-13 $"each element's {euler.Variables[k]}" (totals u) (totals after)

    // A state with a negative pressure has no entropy to compare with.
    let mild = discretisation.Project(wild euler 1.5, 0.0)
    let entropies = integrals discretisation (fun state -> euler.Entropy state)
    let gains = Array.map2 (-) (entropies (fst (limited discretisation mild))) (entropies mild)
    Expect.isEmpty (gains |> Array.filter (fun gain -> gain > 0.0)) "elements that gain entropy"
    Expect.exists gains (fun gain -> gain < 0.0) "elements that lose some"

[<Tests>]
let tests =
    testList
        "limiter"
        [ for shape in Enum.GetValues<Shape>() do
              for formulation in formulationsOf shape do
                  test $"on {formulation} {shape}s it makes states physical, conserves and raises no entropy" {
                      expectSoundLimiting (curvedBox shape formulation)
                  }

          test "a host gets the same limiting in its own basis" {
              for shape in [ Shape.Triangle; Shape.Quad ] do
                  let ours = curvedBox shape Formulation.Modal
                  let u = ours.Project(wild (Euler 2) 3.0, 0.0)
                  let foreign = Hosts.Foreign(ours, Array.init ours.Mesh.ElementCount id, false)
                  use plugin = new Plugin(foreign.Host, PluginOptions(Threads = 2))
                  let state, (expected, count) = foreign.Convert(u, false), limited ours u
                  Expect.equal (plugin.Limit(Span state)) count "the count"
                  expectClose 1e-12 "the state" (foreign.Convert(expected, false)) state
                  Expect.equal state[0..5] (foreign.Convert(u, false)).[0..5] "the bits of a calm cell"
          }

          for formulation in Enum.GetValues<Formulation>() do
              test $"a {formulation} wave that nearly reaches vacuum keeps its bits once it is resolved" {
                  let solve limiter =
                      let euler, scheme = Euler 1, Scheme(3, Formulation = formulation, Limiter = limiter)

                      let wave (x: float[]) _ =
                          euler.FromPrimitive [| 1.0 + 0.98 * Double.SinPi(2.0 * x[0]); 1.0; 1.0 |]

                      Simulation
                          .Solve(Discretisation(euler, periodic (unitBox Shape.Line 16), scheme), wave, 1.0, null)
                          .Values

                  Expect.isTrue (solve Limiter.Positivity = solve Limiter.None) "the same bits"
              }

          test "a user's equation expands into a near vacuum only with the limiter" {
              let start limiter =
                  let scheme = Scheme(3, Limiter = limiter)
                  let discretisation = Discretisation(Isothermal(), periodic (unitBox Shape.Line 41), scheme)
                  new Simulation(discretisation, (fun x _ -> [| (if x[0] < 0.5 then 1.0 else 1e-6); 0.0 |]))

              expectRefusal "density is -" (fun () -> start Limiter.None)
              use simulation = start Limiter.Positivity
              let mass, entropy = simulation.Diagnostics.Totals[0], simulation.Diagnostics.Entropy
              simulation.AdvanceTo 0.1
              expectWithin 1e-13 "the mass" mass simulation.Diagnostics.Totals[0]
              Expect.isLessThan simulation.Diagnostics.Entropy entropy "the entropy"
          } ]
