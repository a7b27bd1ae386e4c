module Ecav.Tests.TermTests

open System
open Ecav
open Ecav.Tests.Problems
open Expecto

let private discretise (terms: Term[]) (viscosity: Viscosity) formulation (mesh: Mesh) =
    let scheme =
        Scheme(2, Formulation = formulation, Viscosity = viscosity, Limiter = Limiter.Positivity, Terms = terms)

    Discretisation(Euler mesh.Dimension, mesh, scheme, Boundary.Wall)

let private grid shape = (unitBox shape ([| 7; 3; 2 |][dimensionOf shape - 1])).WithOrder(min 2 (dimensionOf shape))

/// With the bounds checked.
let private rateOf (discretisation: Discretisation) (u: float[]) =
    use kernel = new RightHandSide(discretisation, 2, Nullable(), true)
    let rate = Array.copy u
    kernel.Evaluate(0.7, ReadOnlySpan u, Span rate)
    rate

let private damping =
    [ for shape in Enum.GetValues<Shape>() do
          for formulation in formulationsOf shape do
              test $"a damping in x and t agrees with the reference on {formulation} {shape}s, also in a host" {
                  // A host's positions come from its metric terms, which on curved nodal hexes are not the map's own.
                  let curlForm = shape = Shape.Hex && formulation = Formulation.Nodal

                  for mesh in
                      [ grid shape
                        if not curlForm then
                            distorted (grid shape) ] do
                      let ours = discretise [| Damping.term |] Viscosity.Ecav formulation mesh
                      let u = ours.Project(rough ours.Equation 1, 0.0)
                      let expected = (Reference.evaluate ours 0.7 u).Rate
                      expectClose 1e-11 "the solver" expected (rateOf ours u)

                      let own = (Reference.evaluate (discretise [||] Viscosity.None formulation mesh) 0.7 u).Rate
                      let foreign = Hosts.Foreign(ours, Array.init mesh.ElementCount id, false)
                      let options = PluginOptions(Terms = [| Damping.term |], ChecksBounds = true)
                      use plugin = new Plugin(foreign.Host, options, Time = 0.7)
                      let rate = foreign.Convert(own, false)
                      plugin.Project(ReadOnlySpan(foreign.Convert(u, false)))
                      plugin.AddViscousRate(Span rate)

                      expectClose 1e-10 "the host" (foreign.Convert(expected, false)) rate
              }

      test "the damping gives the exact solution of an advection" {
          // Along the characteristic x = x₀ + t it decays as exp(-x₀t²/2 - t³/3).
          let burgers = Burgers 1

          let advection =
              { new Equation("decay", 1, [ "u" ]) with
                  member _.Flux(u: Vec, n: Vec) = n[0] * u
                  member _.Entropy(u: Vec) = burgers.Entropy u
                  member _.EntropyFlux(u: Vec, n: Vec) = n[0] * burgers.Entropy u
                  member _.EntropyVariables(u: Vec) = u
                  member _.ConservedVariables(v: Vec) = v
                  member _.Potential(u: Vec, n: Vec) = n[0] * burgers.Entropy u
                  member _.WaveSpeed(_: Vec, _: Vec) = Real.One }

          let exact (x: float[]) t = [| exp (-(x[0] - t) * t * t / 2.0 - t * t * t / 3.0) |]
          let scheme = Scheme(4, Terms = [| Damping.term |])
          let tube = Discretisation(advection, unitBox Shape.Line 8, scheme, Boundary.Given exact)
          let solution = Simulation.Solve(tube, exact, 1.0, TimeStepping(FixedStep = 1e-3))
          Expect.isLessThan (solution.L2Error(exact).Absolute) 1e-8 "the error"
      }

      test "further fluxes and residuals agree with the reference" {
          let drift (at: Point) = [ for axis in at.Axes -> 0.3 * axis[0] * at[Fields.state] ]

          let terms =
              [| Term("drift", Stage.Volume, (fun at -> at.Add(Fields.flux, Seq.concat (drift at))))
                 Term("excess", Stage.Volume, (fun at -> at.Add(Fields.residual, [ -0.01 * at.VolumeWeight ])))
                 Term(
                     "penalty",
                     Stage.Faces,
                     fun at -> at.Add(Fields.inflow, at.SurfaceWeight * (at[Fields.outerState] - at[Fields.faceState]))
                 ) |]

          let ours = discretise terms Viscosity.Ecav Formulation.Modal (distorted (grid Shape.Triangle))
          let u = ours.Project(rough ours.Equation 1, 0.0)
          expectClose 1e-11 "the rate" (Reference.evaluate ours 0.7 u).Rate (rateOf ours u)
      } ]

let private refusals =
    let unheardOf = Field("salinity", Location.Points, (fun _ -> 1))

    [ for fault, message, (define: Point -> unit) in
          [ "reads a field that nothing defines",
            "reads \"salinity\", which no step before it defines",
            fun (at: Point) -> at.Add(Fields.source, at.Scalar unheardOf * at[Fields.state])
            "reads a field too early",
            "reads \"gradient\", which no step before it defines",
            fun at -> at.Add(Fields.flux, at[Fields.gradient])
            "gives too few numbers",
            "gives 1 numbers to a field that has 3",
            fun at -> at.Add(Fields.source, [ Real.One ])
            "reads a field of the faces", "lies elsewhere", fun at -> at.Add(Fields.source, at[Fields.faceState])
            "sets a sum", "sets a field that is a sum", fun at -> at.Set(Fields.source, at[Fields.state]) ] do
          test $"a term that {fault} is refused at set-up" {
              let terms = [| Term("slip", Stage.Volume, define) |]
              let ours = discretise terms Viscosity.Ecav Formulation.Modal (unitBox Shape.Line 4)
              expectRefusal message (fun () -> new RightHandSide(ours))
              expectRefusal "\"slip\"" (fun () -> new RightHandSide(ours))
          } ]

let private bounds =
    [ for shape in Enum.GetValues<Shape>() do
          test $"no step leaves its fields on {shape}s, with any viscosity, boundary and limiter" {
              let euler = Euler(dimensionOf shape)
              let inflow = Boundary.Given(fun _ t -> (sod euler 1.0 (1.0 + t)).Invoke([| 0.0 |], 0.0))
              let sides = readOnlyDict [ "left", inflow; "right", Boundary.Outflow; "default", Boundary.Wall ]

              for formulation in formulationsOf shape do
                  for viscosity in Enum.GetValues<Viscosity>() do
                      let scheme = Scheme(2, Formulation = formulation, Viscosity = viscosity)
                      scheme.ViscousBoundary <- enum (int formulation)
                      let ours = Discretisation(euler, distorted (grid shape), scheme, sides)
                      let u = ours.Project(rough euler 1, 0.0)
                      expectClose 1e-11 "the rate" (Reference.evaluate ours 0.7 u).Rate (rateOf ours u)

                      let jump (x: float[]) _ = (sod euler (if x[0] < 0.4 then 1e3 else 1.0) 1.0).Invoke(x, 0.0)
                      let steep = ours.Project(jump, 0.0)
                      let expected = Reference.limit ours steep
                      use kernel = new RightHandSide(ours, 2, Nullable(), true)
                      Expect.isGreaterThan (kernel.Limit(Span steep)) 0 "the limiter's actions"
                      expectClose 1e-12 "the limited state" expected steep
          }

      test "a loop that runs past its field is caught" {
          let overrun (loop: Loop) lanes =
              let code = Simd.LoopEmitter.Compile(loop, lanes)
              let extra = if loop.Stage = Stage.Volume then 1 else 0
              Simd.PointLoop(fun ports points faces -> code.Invoke(ports, points + extra, faces))

          let ours = discretise [||] Viscosity.Ecav Formulation.Modal (unitBox Shape.Line 4)
          let problem = Kernels.Problem.Of(ours, Simd.LoopSource overrun, true)
          use kernel = Kernels.Kernel.Create(problem, 1)
          let state = kernel.NewVector()
          kernel.Import(ReadOnlySpan(ours.Project(rough ours.Equation 1, 0.0)), state)
          expectRefusal "wrote outside its fields" (fun () -> kernel.Run(Kernels.Pass().Start(0.0, state)))
      } ]

let private joints =
    test "an element that meets its neighbours through matrices integrates by parts" {
        let element = ReferenceElement.Of(Shape.Quad, Formulation.Modal, 3)
        let own, points = element.Operators, element.FacePoints[..3] |> Array.map (fun x -> x[0])
        let weights = own.FaceWeights[..3]

        let lagrange (x: float) j =
            points |> Array.fold (fun l xk -> if xk = points[j] then l else l * (x - xk) / (points[j] - xk)) 1.0

        let half shift =
            { Face = 0
              Matrix = Matrices.init 4 4 (fun i j -> lagrange ((points[i] + shift) / 2.0) j)
              Weights = weights |> Array.map ((*) 0.5) }

        let whole face =
            { Face = face
              Matrix = Matrices.identity 4
              Weights = weights }

        let split = own.Through [| half -1.0; half 1.0; whole 1; whole 2; whole 3 |]
        let flux = split.FaceWeights |> Array.mapi (fun p w -> w * split.Normals[p / 4][1])
        let inside = split.Values.TransposeThisAndMultiply(Matrices.scaleRows split.Weights split.Derivatives[1])
        let onFaces = split.Trace.TransposeThisAndMultiply(Matrices.scaleRows flux split.Trace)
        Expect.equal split.FaceCount 5 "faces"

        expectClose
            1e-13
            "(u, w') + (u', w)"
            (onFaces.ToRowMajorArray())
            ((inside + inside.Transpose()).ToRowMajorArray())
    }

[<Tests>]
let tests = testList "terms" (damping @ refusals @ bounds @ [ joints ])
