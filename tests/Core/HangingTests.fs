module Ecav.Tests.HangingTests

open System
open Ecav
open Ecav.IO
open Ecav.Properties
open Ecav.Tests.Blocks
open Ecav.Tests.Problems
open Expecto

let private shapes = Enum.GetValues<Shape>() |> List.ofArray |> List.except [ Shape.Line ]

let private rateOf (discretisation: Discretisation) (u: float[]) =
    use kernel = new RightHandSide(discretisation, 2, Nullable(), true)
    let rate = Array.copy u
    kernel.Evaluate(0.0, ReadOnlySpan u, Span rate)
    rate, kernel.Diagnostics.EntropyRate

/// The largest rate of a uniform flow.
let private drift (mesh: Mesh) (scheme: Scheme) =
    let euler = Euler mesh.Dimension

    let uniform =
        Func<_, _, _>(fun _ _ -> euler.FromPrimitive(Array.init (mesh.Dimension + 2) (fun k -> 1.0 + 0.1 * float k)))

    let ours = Discretisation(euler, mesh, scheme, Boundary.Fixed uniform)
    largest (fst (rateOf ours (ours.Project(uniform, 0.0))))

let private corner levels = Func<float[], int>(fun x -> if Array.max x < 0.3 then levels else 0)

let private refinement =
    [ for shape in shapes do
          let d = dimensionOf shape

          test $"refined {shape}s keep their volume and sides, and halving all gives no hanging face" {
              let bent = distorted ((unitBox shape 2).WithOrder 2)
              let some, all = bent.Refined(corner 2), bent.Refined(fun _ -> 1)
              Expect.isTrue some.HasHangingFaces "in a corner"
              Expect.isFalse all.HasHangingFaces "everywhere"

              Expect.equal
                  all.ElementCount
                  (bent.ElementCount * (if shape = Shape.Pyramid then 10 else 1 <<< d))
                  "the cells"

              Expect.equal (all.FacesOf "left").Length ((bent.FacesOf "left").Length <<< (d - 1)) "the faces of a side"

              for mesh in [ some; all ] do
                  expectWithin 1e-13 "the volume" bent.Volume mesh.Volume
                  Expect.equal mesh.UnnamedFaceCount 0 "faces left open"
          }

          for formulation in formulationsOf shape do
              test $"curved, periodic, refined {formulation} {shape}s match the reference and keep a uniform flow" {
                  let order = if shape = Shape.Hex && formulation = Formulation.Nodal then 1 else 2
                  let mesh = (distorted (periodic ((unitBox shape 2).WithOrder order))).Refined(corner (4 - d))
                  let scheme = Scheme(2, Formulation = formulation)
                  let ours = Discretisation(Euler d, mesh, scheme)
                  let u = ours.Project(rough ours.Equation 1, 0.0)
                  let rate, entropyRate = rateOf ours u
                  expectClose 1e-10 "the rate" (Reference.evaluate ours 0.0 u).Rate rate
                  Expect.isLessThan entropyRate 0.0 "the entropy rate"
                  Expect.isLessThan (drift mesh scheme) 1e-10 "the rate of a uniform flow"
              }

      test "three levels in a corner of 2 x 2 squares give the cells that a drawing shows" {
          // The corner's children ask for nothing, so each level adds three cells.
          let mesh = (unitBox Shape.Quad 2).Refined(fun x -> if x[0] + x[1] < 0.26 then 1 else 0)
          Expect.equal mesh.ElementCount 7 "one level"

          // The innermost child of the corner touches both neighbours' halves, which must follow.
          let inner (x: float[]) = if x |> Array.forall (fun xi -> abs (xi - 0.375) < 0.01) then 2 else 0
          Expect.equal ((unitBox Shape.Quad 2).Refined inner).ElementCount 16 "in balance"
      }

      test "what hanging faces do not allow is refused" {
          let mesh = (distorted (unitBox Shape.Hex 2)).Refined(corner 1)
          expectRefusal "before it is refined" (fun () -> distorted mesh)
          expectRefusal "needs degree 2 or more" (fun () -> drift mesh (Scheme(1, Formulation = Formulation.Nodal)))

          expectRefusal "at most 20 times" (fun () ->
              (unitBox Shape.Line 1).Refined(fun x -> if x[0] < 0.26 then 30 else 0))
      } ]

let private reading =
    [ for shape in shapes do
          test $"{shape}s that meet their halves are joined, and seven digits leave no gap" {
              let random = Random 1
              let rounded = Array.map (fun x -> x + 1e-7 * random.NextDouble())
              let bend (x: float[]) = [| x[0] + 0.2 * x[1] * x[1]; x[1] - 0.3 * x[0]; yield! x[2..] |]

              for order in 1..2 do
                  let block cells start =
                      let box = (unitBox shape cells).Moved(fun x -> Array.updateAt 0 (x[0] + start) x)
                      if order = 1 then box.Moved rounded else box.WithOrder(2).Moved bend

                  let mesh = together (fun _ _ -> None) [ block 1 0.0; block 2 1.0 ]

                  let open' cells =
                      (unitBox shape cells).BoundaryFaces.Length - ((unitBox shape cells).FacesOf "left").Length

                  Expect.equal mesh.UnnamedFaceCount (open' 1 + open' 2) "the open faces"
                  Expect.isLessThan (drift mesh (Scheme 2)) 1e-11 "the rate of a uniform flow"
          }

      test "a Gmsh file may have a hanging node" {
          let points = [ 0.0, 0.0; 1.0, 0.0; 1.0, 1.0; 0.0, 1.0; 2.0, 0.0; 2.0, 0.5; 2.0, 1.0; 1.0000001, 0.5 ]

          let mesh =
              MshSamples.read (msh [] points [ 3, 0, [ 1; 2; 3; 4 ]; 3, 0, [ 2; 5; 6; 8 ]; 3, 0, [ 8; 6; 7; 3 ] ])

          Expect.equal mesh.UnnamedFaceCount 7 "the open faces"
          expectWithin 1e-15 "the area" 2.0 mesh.Volume
      } ]

let private solutions =
    [ for shape, formulation in List.allPairs [ Shape.Triangle; Shape.Quad ] [ Formulation.Modal; Formulation.Nodal ] do
          test $"a wave crosses the hanging faces of {formulation} {shape}s at full order" {
              let euler = Euler 2

              let wave (x: float[]) t =
                  euler.FromPrimitive [| 1.0 + 0.2 * Double.SinPi(2.0 * (x[0] + x[1] - 1.5 * t)); 1.0; 0.5; 1.0 |]

              let error cells =
                  let mesh = (periodic (unitBox shape cells)).Refined(fun x -> if Array.max x < 0.5 then 1 else 0)

                  let ours =
                      Discretisation(euler, mesh, Scheme(3, Formulation = formulation, Limiter = Limiter.Positivity))

                  Simulation.Solve(ours, wave, 0.2, TimeStepping(FixedStep = 8e-3 / float cells)).L2Error(wave).Absolute

              // Collocation on Lobatto points loses half an order.
              let expected = if formulation = Formulation.Modal then 3.5 else 3.0
              Expect.isGreaterThan (Math.Log2(error 8 / error 16)) expected "the order"
          }
          |> Settings.ifAll

      test "a host gets our right-hand side on hanging faces" {
          for shape in shapes do
              for formulation in formulationsOf shape do
                  let mesh = RandomMeshes.refined (Random 1) (distorted ((unitBox shape 2).WithPeriodicAxis 0))

                  let on viscosity =
                      Discretisation(
                          Euler mesh.Dimension,
                          mesh,
                          Scheme(2, Formulation = formulation, Viscosity = viscosity, Limiter = Limiter.Positivity),
                          Boundary.Wall
                      )

                  let ours = on Viscosity.Ecav

                  let u, foreign =
                      ours.Project(rough ours.Equation 1, 0.0),
                      Hosts.Foreign(ours, Array.init mesh.ElementCount id, false)

                  use plugin = new Plugin(foreign.Host)
                  let rate = foreign.Convert((Reference.evaluate (on Viscosity.None) 0.0 u).Rate, false)
                  plugin.Project(ReadOnlySpan(foreign.Convert(u, false)))
                  plugin.AddViscousRate(Span rate)

                  expectClose
                      1e-10
                      $"{formulation} {shape}s"
                      (foreign.Convert((Reference.evaluate ours 0.0 u).Rate, false))
                      rate
      } ]

[<Tests>]
let tests = testList "hanging faces" (refinement @ reading @ solutions)
