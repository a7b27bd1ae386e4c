/// Hosts whose schemes are not ours: other volume terms, other fluxes, and meshes that change.
module Ecav.Tests.HostSchemeTests

open System
open Ecav
open Ecav.Tests.Hosts
open Ecav.Tests.Problems
open Expecto
open MathNet.Numerics.LinearAlgebra

/// A host on our own cells, whose volume term has a rule of a much higher degree than its mass matrix.
type private Overintegrated(shape: Shape, curved: bool) =
    let euler, box = Euler(dimensionOf shape), periodic (unitBox shape 2)
    let mesh = if curved then distorted (box.WithOrder(if shape = Shape.Line then 1 else 2)) else box
    let ours = Discretisation(euler, mesh, Scheme 3)
    let block, cells, d = ours.Blocks[0], Cell.All ours, mesh.Dimension
    let rule, n = Quadrature.ofDegree shape 10, d + 2
    let values = block.Element.ValuesAt rule.Points
    let slopes = Array.init d (fun m -> block.Element.DerivativesAt(m, rule.Points))
    let metrics = block.Metrics rule.Points
    let state = ours.Project(rough euler 1, 0.0)

    /// (f(u_h), ∇w) by that rule.
    let volume (cell: Cell) =
        let along m q (u: float[]) = euler.Flux(u, (metrics cell.Index).[q][m * d .. m * d + d - 1])

        slopes
        |> Array.mapi (fun m slope ->
            Reference.rowwise (along m) (values * cell.Unknowns state)
            |> Matrices.scaleRows rule.Weights
            |> slope.TransposeThisAndMultiply)
        |> Array.reduce (+)

    let volumes = Array.map volume cells
    let flat (fields: Matrix<float>[]) = fields |> Array.collect _.ToRowMajorArray()

    let describe (withRule: bool) =
        let operators = block.Operators

        let second = HostRule(Weights = rule.Weights, Values = values.ToRowMajorArray(), Derivatives = flat slopes)

        let element =
            HostElement(
                Functions = operators.NodeCount,
                Weights = operators.Weights,
                Values = operators.Values.ToRowMajorArray(),
                Derivatives = flat operators.Derivatives,
                FluxRule = (if withRule then second else null),
                FaceNormals = Array.concat operators.Normals,
                FaceWeights = operators.FaceWeights,
                FaceValues = operators.Trace.ToRowMajorArray(),
                FunctionStride = n,
                VariableStride = 1
            )

        let onOurCell (cell: Cell) (foreign: Described) =
            let points = if foreign.Normals.Length > 0 then operators.PointCount else 1

            { foreign with
                Element = element
                Offset = ours.Offset(block, cell.Index)
                Metrics = Array.init points cell.Metric |> Array.concat }

        let described = Array.map2 onOurCell cells (Foreign(ours, Array.init cells.Length id, true).Cells)
        let host = build euler described

        for cell in cells do
            if withRule && described[cell.Index].Normals.Length > 0 then
                host.SetFluxMetrics(cell.Index, ReadOnlySpan(Array.concat (metrics cell.Index)))

        host

    member _.Ours = ours
    member _.State = state
    member _.VolumeMoments = flat volumes
    member _.Describe(withRule: bool) = describe withRule

    /// δ = -v_h·r + <ψ(ũ)·n, 1>.
    member _.Residuals =
        [| for cell in cells ->
               let v = Reference.entropyProjection euler cell (cell.Unknowns state)

               Reference.potentialFlow euler cell (Reference.faceStates euler cell (cell.Unknowns state) v)
               - volumes[cell.Index].PointwiseMultiply(v).RowSums().Sum() |]

    /// Both sides' states and the normal, by face point.
    member _.Faces(plugin: Plugin) =
        let states = plugin.FaceStates.ToArray() |> Array.chunkBySize n
        let across = plugin.Across.ToArray() |> Array.mapi (fun own other -> states[if other < 0 then own else other])
        states, across, cells |> Array.collect _.Normals

    /// du/dt without the viscous term.
    member _.Rate(fluxes: float[]) =
        let byCell = fluxes |> Array.chunkBySize n |> Array.splitInto cells.Length

        flat
            [| for cell in cells ->
                   cell.Solve(volumes[cell.Index] - cell.AgainstTrace(Matrices.ofRows byCell[cell.Index])) |]

/// The mean of both sides' fluxes, less a share of the jump.
let private withDamping (euler: Equation) (share: float) (inner: float[]) (outer: float[]) (normal: float[]) =
    Array.init inner.Length (fun k ->
        (euler.Flux(inner, normal).[k] + euler.Flux(outer, normal).[k]) / 2.0 - share * (outer[k] - inner[k]))

/// Where entropy is produced, given whether the host's flux is corrected and the viscous term added.
let private parts (host: Overintegrated) (plugin: Plugin) (corrected: bool) (viscous: bool) =
    plugin.Project(ReadOnlySpan host.State)
    let inner, outer, normals = host.Faces plugin
    let fluxes = Array.map3 (withDamping host.Ours.Equation -0.1) inner outer normals |> Array.concat
    let span (rows: float[][]) = Array.concat rows

    if corrected then
        plugin.StabiliseFlux(
            ReadOnlySpan(span inner),
            ReadOnlySpan(span outer),
            ReadOnlySpan(span normals),
            Span fluxes
        )

    let rate = host.Rate fluxes

    if viscous then
        plugin.AddViscousRate(Span rate)

    plugin.CheckEntropy(ReadOnlySpan host.State, ReadOnlySpan rate, ReadOnlySpan fluxes, 0.0)

let private volumeTerms =
    [ for shape in Enum.GetValues<Shape>() do
          test $"on {shape}s the residual follows the host's flux rule, or the moments that it gives" {
              for curved in [ false; true ] do
                  let host = Overintegrated(shape, curved && shape <> Shape.Hex)
                  use byRule = new Plugin(host.Describe true)
                  byRule.Project(ReadOnlySpan host.State)
                  expectClose 1e-9 "by the rule" host.Residuals (byRule.Residual.ToArray())
                  Expect.equal (parts host byRule true true).Blame EntropySource.None "the blame"

                  let giving = host.Describe false
                  giving.GivesVolumeMoments <- true
                  use byMoments = new Plugin(giving)
                  byMoments.Project(ReadOnlySpan host.State)
                  expectRefusal "volume moments" (fun () -> byMoments.AddViscousRate(Span(Array.copy host.State)))
                  byMoments.ComputeViscosity(ReadOnlySpan host.VolumeMoments)
                  expectClose 1e-9 "by the moments" host.Residuals (byMoments.Residual.ToArray())
                  expectClose 1e-6 "the viscosity" (byRule.Viscosity.ToArray()) (byMoments.Viscosity.ToArray())
          } ]

let private fluxes =
    [ test "the entropy check blames the faces for an unstable flux, and the volume for a missing viscous term" {
          let host = Overintegrated(Shape.Triangle, true)
          use plugin = new Plugin(host.Describe true)
          Expect.equal (parts host plugin false true).Blame EntropySource.Faces "without the correction"

          // The cells' production is what is left of the volume without the viscous term.
          let bare, whole = parts host plugin true false, parts host plugin true true
          expectWithin 1e-9 "the volume" -(Array.sum host.Residuals) bare.Volume
          expectWithin 1e-6 "with viscosity" -(host.Residuals |> Array.sumBy (max 0.0)) whole.Volume
          Expect.isLessThan (abs whole.Faces) (1e-11 * whole.Scale) "the correction adds no more than it must"
          Expect.equal (EntropyParts(1.0, -2.0, 0.0, 1.0)).Blame EntropySource.Volume "though the total falls"
      }

      test "the entropy check blames a boundary that lets in more than was declared" {
          // u = 1 enters on the left, and its entropy flux u³/3 with it. Nothing leaves on the right.
          let ours = Discretisation(Burgers 1, unitBox Shape.Line 1, Scheme 1, Boundary.Outflow)
          let foreign = Foreign(ours, [| 0 |], true)
          use plugin = new Plugin(foreign.Host)
          let u, rate = [| 1.0; 1.0 |], [| 0.5; 0.5 |]

          let check inflow =
              plugin.CheckEntropy(ReadOnlySpan u, ReadOnlySpan rate, ReadOnlySpan [| -0.5; 0.0 |], inflow)

          expectWithin 1e-14 "what enters" 0.5 (check 0.0).Boundary
          Expect.equal ((check 0.0).Blame, (check 0.5).Blame) (EntropySource.Boundary, EntropySource.None) "the blame"
      }

      test "the correction conserves to the bit, cancels production, and leaves a stable flux alone" {
          let host, random = Overintegrated(Shape.Quad, false), Random 3
          use plugin = new Plugin(host.Describe true)
          let euler = host.Ours.Equation

          let state () =
              euler.FromPrimitive(
                  Array.init 4 (fun k -> 10.0 ** (2.0 * random.NextDouble() - 1.0) - float (k % 3 |> min 1))
              )

          let corrected (inner: float[]) (outer: float[]) (normal: float[]) (flux: float[]) =
              let result = Array.copy flux
              plugin.StabiliseFlux(ReadOnlySpan inner, ReadOnlySpan outer, ReadOnlySpan normal, Span result)
              result

          for _ in 1..200 do
              let a, b, normal = state (), state (), [| 0.6; -0.8 |]
              let jump = Array.map2 (-) (euler.EntropyVariables b) (euler.EntropyVariables a)
              let products (flux: float[]) = Array.map2 (*) jump flux
              let production flux = Array.sum (products flux) - euler.Potential(b, normal) + euler.Potential(a, normal)
              let unstable, stable = withDamping euler -50.0 a b normal, withDamping euler 1e4 a b normal
              let mended = corrected a b normal unstable
              Expect.isLessThan (abs (production mended)) (1e-11 * largest (products unstable)) "the production"

              Expect.equal
                  (corrected b a (Array.map (~-) normal) (Array.map (~-) unstable))
                  (Array.map (~-) mended)
                  "the other side"

              Expect.equal (corrected a b normal stable) stable "a stable flux"
      } ]

let private changes =
    let line = Discretisation(Burgers 1, unitBox Shape.Line 2, Scheme 1, Boundary.Outflow)
    let foreign = Foreign(line, [| 0; 1 |], true)

    [ test "a family is scaled just to its bound, about its means" {
          // With the means 1 and 2 and the ends ±1 from them, the entropy is (1 + 4)/4 + 2 θ²/12.
          use plugin = new Plugin(foreign.Host)
          let u, entropy = [| 0.0; 2.0; 1.0; 3.0 |], Array.zeroCreate 2
          let limit bound = plugin.LimitEntropy(Span u, ReadOnlySpan [| 0; 0 |], ReadOnlySpan [| bound |])
          plugin.GetEntropy(ReadOnlySpan u, Span entropy)
          expectClose 1e-14 "each cell's entropy" [| 0.25 + 1.0 / 12.0; 1.0 + 1.0 / 12.0 |] entropy
          Expect.equal (limit 2.0, u) (0.0, [| 0.0; 2.0; 1.0; 3.0 |]) "within the bound"
          Expect.equal (limit (1.25 + 0.25 / 6.0)) 0.0 "the excess"
          expectClose 1e-9 "θ = 1/2" [| 0.5; 1.5; 1.5; 2.5 |] u
          expectWithin 1e-14 "what the means have too much" 0.25 (limit 1.0)
          expectClose 1e-14 "the means" [| 1.0; 1.0; 2.0; 2.0 |] u

          expectRefusal "family 3" (fun () ->
              plugin.LimitEntropy(Span u, ReadOnlySpan [| 0; 3 |], ReadOnlySpan [| 1.0 |]))
      }

      test "the indicator has no units, and singles out the cell with a jump" {
          let indicator density pressure =
              let euler = Euler 1
              let ours = Discretisation(euler, unitBox Shape.Line 9, Scheme 3, Boundary.Outflow)

              let gas (x: float[]) _ =
                  euler.FromPrimitive
                      [| density * (2.0 + x[0])
                         sqrt (pressure / density)
                         pressure * (if x[0] < 0.5 then 2.0 else 1.5) |]

              let foreign = Foreign(ours, [| 0..8 |], false)
              use plugin = new Plugin(foreign.Host)
              let u, values = foreign.Convert(ours.Project(gas, 0.0), false), Array.zeroCreate 9
              expectRefusal "there has been none" (fun () -> plugin.GetIndicator(ReadOnlySpan u, Span values))
              plugin.Project(ReadOnlySpan u)
              plugin.GetIndicator(ReadOnlySpan u, Span values)
              values

          let values = indicator 1.0 1.0
          Expect.isGreaterThan values[4] (1e4 * Array.max (Array.removeAt 4 values)) "the jump"
          expectClose 1e-6 "in other units" values (indicator 1e-3 1e5)
      } ]

[<Tests>]
let tests = testList "host schemes" (volumeTerms @ fluxes @ changes)
