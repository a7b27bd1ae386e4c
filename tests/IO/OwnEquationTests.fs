module Ecav.Tests.OwnEquationTests

open System
open System.Xml.Linq
open Expecto
open Ecav
open Ecav.IO

/// Linear acoustics in 1D with unit impedance and the sound speed c. It has every optional member that IO asks for.
type private Sound(c: float) =
    inherit Equation("sound", 1, [ "q"; "s" ])

    override _.Flux(u: Vec, n: Vec) = c * n[0] * vec [ u[1]; u[0] ]
    override _.Entropy(u: Vec) = 0.5 * dot u u
    override _.EntropyFlux(u: Vec, n: Vec) = c * n[0] * u[0] * u[1]
    override _.EntropyVariables(u: Vec) = u
    override _.ConservedVariables(v: Vec) = v
    override _.Potential(u: Vec, n: Vec) = c * n[0] * u[0] * u[1]
    override _.WaveSpeed(_: Vec, _: Vec) = real c
    override _.Parameters = [ "c", c ]
    override _.PrimitiveVectors = [ "motion", [ 0 ] ]
    override _.PrimitiveLabel name = if name = "s" then "condensation s" else name
    override _.WallPressure u = Some(c * u[1])
    override this.ConservativeFlux(left, right, n) = Some(this.Flux(0.5 * (left + right), n))

    override this.RiemannSolvers =
        let upwind (left: Vec) (right: Vec) (n: Vec) = 0.5 * (this.Flux(left + right, n) - c * (right - left))
        [ "upwind", Func<Vec, Vec, Vec, Vec> upwind ]

let private line = Mesh.Box(Shape.Line, [| 0.0 |], [| 1.0 |], [| 4 |])
let private initial = Func<float[], float, float[]>(fun x _ -> [| 0.0; 1.0 + x[0] |])
let private onRing (equation: Equation) = Discretisation(equation, line.WithPeriodicAxis 0, Scheme 1)

let private pointArrays (equation: Equation) =
    use scratch = new Files.Scratch()
    use simulation = new Simulation(onRing equation, initial)
    VtkFile.Write(scratch.PathOf "a.vtu", simulation.Snapshot())
    let data = XDocument.Load(scratch.PathOf "a.vtu").Descendants(XName.Get "PointData") |> Seq.exactlyOne

    string (data.Attribute(XName.Get "Vectors")),
    [ for array in data.Elements() -> array.Attribute(XName.Get "Name").Value ]

/// Each differs from `Sound 2.0` in one member, and has its flux.
let private others () : (string * Equation) list =
    [ "the equation's wave speed differs",
      { new Sound(2.0) with
          override _.WaveSpeed(_: Vec, _: Vec) : Real = real 2.000001 }
      "the equation's entropy differs",
      { new Sound(2.0) with
          override _.Entropy(u: Vec) : Real = 0.5 * dot u u + u[0] }
      "the equation's mirror image at walls differs",
      { new Sound(2.0) with
          override _.Reflect(u, _) = Some(vec [ -u[0]; u[1] ]) }
      "the equation's shock indicator differs",
      { new Sound(2.0) with
          override _.ShockIndicator u = u[1] }
      "the equation's interface flux differs",
      { new Sound(2.0) with
          override this.RiemannSolvers =
              [ "upwind", Func<Vec, Vec, Vec, Vec>(fun left right n -> this.ConservativeFlux(left, right, n).Value) ] }
      "equation.c is 2 in it, and 3 now",
      { new Sound(2.0) with
          override _.Parameters = [ "c", 3.0 ] } ]

[<Tests>]
let tests =
    testList
        "An equation of one's own"
        [ test "brings its fluxes" {
              let sound = Sound 2.0
              let across (flux: InterfaceFlux) = flux.Evaluate(Vec.Of [| 1; 1 |], Vec.Of [| 0; 0 |], Vec.Of [| 1 |])
              Expect.equal (onRing sound).Scheme.Flux.Name "upwind" "the scheme's default"
              Expect.equal ((across (InterfaceFlux.Default sound)).ToArray()) [| 2.0; 2.0 |] "the left state's flux"
              Expect.equal ((across (InterfaceFlux.EntropyConservative sound)).ToArray()) [| 1.0; 1.0 |] "the mean"
          }

          test "names its vectors and its labels" {
              Expect.equal (pointArrays (Sound 2.0)) ("Vectors=\"motion\"", [ "motion"; "s" ]) "the arrays"
              Expect.equal (QuantityLabel.Of(Sound 2.0, "s")) "condensation s" "the label"
          }

          test "is told of a vector with a component that it lacks" {
              let wrong =
                  { new Sound(2.0) with
                      override _.PrimitiveVectors = [ "motion", [ 1; 2 ] ] }

              Expect.throwsC (fun () -> pointArrays wrong |> ignore) (fun error ->
                  Expect.stringContains error.Message "needs 1 to 3 indices from 0 to 1, not [1, 2]" "the message")
          }

          test "pushes on a side with its wall pressure" {
              let discretisation =
                  Discretisation(Sound 3.0, line, Scheme 1, readOnlyDict [ "default", Boundary.Outflow ])

              use simulation = new Simulation(discretisation, initial)
              let gauges = Gauges.GaugeSet discretisation
              gauges.AddForce "right"
              Expect.floatClose Accuracy.high (gauges.Reader().Invoke simulation).[0] 6.0 "c s at x = 1"
          }

          test "resumes its own checkpoint, and none from an equation with another member" {
              use scratch = new Files.Scratch()
              let resume (equation: Equation) = Checkpoint.Resume(scratch.PathOf "c", onRing equation, initial)
              use simulation = new Simulation(onRing (Sound 2.0), initial)
              simulation.AdvanceTo 0.1
              Checkpoint.Save(scratch.PathOf "c", simulation)
              use same = resume (Sound 2.0)
              Expect.equal (same.Snapshot().Values) (simulation.Snapshot().Values) "the same equation"

              for words, other in others () do
                  Expect.throwsC (fun () -> (resume other).Dispose()) (fun error ->
                      Expect.stringContains error.Message words "the message")
          } ]
