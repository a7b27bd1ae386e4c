module Ecav.Tests.PluginTests

open System
open Ecav
open Ecav.Properties
open Ecav.Tests.Hosts
open Ecav.Tests.Problems
open Expecto

let private discretise (mesh: Mesh) (formulation: Formulation) (viscosity: Viscosity) =
    let scheme = Scheme(2, Formulation = formulation, Viscosity = viscosity, Limiter = Limiter.Positivity)
    Discretisation(Euler mesh.Dimension, mesh, scheme, Boundary.Wall)

let private meshOf shape mixed order =
    let random, cells = Random 5, [| 9; 4; 2 |][dimensionOf shape - 1]

    (RandomMeshes.scrambled random shape mixed cells).WithPeriodicAxis 0
    |> RandomMeshes.bent random (min order (CellBlock.MaxOrder shape)) cells

/// A rough state, and what the reference makes of it with and without viscosity.
type private Expected(mesh: Mesh, formulation: Formulation) =
    let ours = discretise mesh formulation Viscosity.Ecav
    let u = ours.Project(rough ours.Equation 1, 0.0)

    let viscous, plain =
        Reference.evaluate ours 0.0 u, Reference.evaluate (discretise mesh formulation Viscosity.None) 0.0 u

    member _.Ours = ours
    member _.State = u
    member _.Viscous = viscous
    member _.Plain = plain
    member _.Elements = Array.init mesh.ElementCount id |> Array.randomShuffleWith (Random 2)

    member _.FaceStates =
        [| for cell in Cell.All ours ->
               let v = Reference.entropyProjection ours.Equation cell (cell.Unknowns u)
               (Reference.faceStates ours.Equation cell (cell.Unknowns u) v).ToRowMajorArray() |]

let private expectSameAsOurs (expected: Expected) (nodal: bool) (options: PluginOptions) =
    let elements = expected.Elements
    let foreign = Foreign(expected.Ours, elements, nodal)
    use plugin = new Plugin(foreign.Host, options)
    let state = foreign.Convert(expected.State, false)

    for moments in [ false; true ] do
        let sum = foreign.Convert(expected.Plain.Rate, moments)
        plugin.Project(ReadOnlySpan state)
        if moments then plugin.AddViscousMoments(Span sum) else plugin.AddViscousRate(Span sum)
        expectClose 1e-10 "the right-hand side" (foreign.Convert(expected.Viscous.Rate, moments)) sum

    let inHostOrder (values: 'T[]) = Array.map (Array.get values) elements
    expectClose 1e-11 "the face states" (Array.concat (inHostOrder expected.FaceStates)) (plugin.FaceStates.ToArray())
    expectClose 1e-7 "the viscosity" (inHostOrder expected.Viscous.Viscosity) (plugin.Viscosity.ToArray())
    expectClose 1e-7 "the residual" (inHostOrder expected.Viscous.Residual) (plugin.Residual.ToArray())

/// Two plugins that hold half of the mesh each, as two processes would.
let private expectHalvesAgree (expected: Expected) =
    let parts = Array.splitInto 2 expected.Elements |> Array.map (fun half -> Foreign(expected.Ours, half, false))
    use first = new Plugin(parts[0].Host)
    use second = new Plugin(parts[1].Host, PluginOptions(Threads = 2))
    let plugins, variables = [| first; second |], expected.Ours.Equation.Variables.Count

    let exchange () =
        for own, other in [ 0, 1; 1, 0 ] do
            let size = plugins[own].HaloIncoming.Length / parts[own].Halo.Length

            for number, (_, wanted) in Array.indexed parts[own].Halo do
                let theirs = parts[other].Halo |> Array.findIndex (fun (face, _) -> face = wanted)

                plugins[other]
                    .HaloOutgoing.Slice(theirs * size, size)
                    .CopyTo(plugins[own].HaloIncoming.Slice(number * size))

    for part, plugin in Array.zip parts plugins do
        plugin.Project(ReadOnlySpan(part.Convert(expected.State, false)))

    exchange ()
    plugins |> Array.iter _.ComputeViscosity()
    exchange ()
    let allStates = Array.concat expected.FaceStates |> Array.chunkBySize variables

    for index, plugin in Array.indexed plugins do
        let rate = parts[index].Convert(expected.Plain.Rate, false)
        plugin.AddViscousRate(Span rate)
        expectClose 1e-10 "the right-hand side" (parts[index].Convert(expected.Viscous.Rate, false)) rate

        let states, across = plugin.FaceStates.ToArray() |> Array.chunkBySize variables, plugin.Across.ToArray()
        let weights = expected.Ours.Blocks[0].Operators.FaceWeights
        let perElement = weights.Length

        for point, other in Array.indexed across do
            let element = (Array.splitInto 2 expected.Elements).[index][point / perElement]

            match expected.Ours.Domain.Across[element * perElement + point % perElement] with
            | ours when ours < 0 || weights[point % perElement] = 0.0 -> Expect.equal other -1 "a boundary point"
            | ours -> expectClose 1e-11 "the state across" allStates[ours] states[other]

let private triangles = lazy Expected(meshOf Shape.Triangle false 1, Formulation.Modal)

[<Tests>]
let tests =
    testList
        "plugin"
        [ for shape in Enum.GetValues<Shape>() do
              for formulation in formulationsOf shape do
                  test $"a host of {formulation} {shape}s gets our right-hand side, straight and curved" {
                      for order in [ 1; 2 ] do
                          let expected = Expected(meshOf shape false order, formulation)
                          expectSameAsOurs expected false null
                          expectSameAsOurs expected true null
                  }

              test $"a host of {shape}s may exchange a halo" {
                  // So gently bent that the direction alone sets every switch, as it must on the halo.
                  let bend (x: float[]) = x |> Array.map ((+) (0.005 * Double.SinPi(2.0 * Array.sum x)))
                  let box = (unitBox shape 3).WithOrder(min 2 (dimensionOf shape)).WithPeriodicAxis 0
                  expectHalvesAgree (Expected(box.Moved bend, Formulation.Modal))
              }

          test "a host may mix shapes in any order, on any lanes and threads" {
              let expected = Expected(meshOf Shape.Quad true 2, Formulation.Modal)

              for lanes in [ 2; 4; 8 ] do
                  expectSameAsOurs expected false (PluginOptions(Lanes = lanes, Threads = 2))
          }

          test "a host may fill its faces up with points of weight zero" {
              for formulation in Enum.GetValues<Formulation>() do
                  let expected = Expected(meshOf Shape.Quad false 2, formulation)
                  let foreign = Foreign(expected.Ours, expected.Elements, true)
                  let own = foreign.Cells[0].Element

                  let padded (filler: float[] -> float[]) (table: float[]) =
                      Array.splitInto 4 table
                      |> Array.collect (fun face -> Array.append face (filler face[.. face.Length / 3 - 1]))

                  let element =
                      HostElement(
                          Functions = own.Functions,
                          Weights = own.Weights,
                          Values = own.Values,
                          Derivatives = own.Derivatives,
                          FaceNormals = own.FaceNormals,
                          FaceWeights = padded (Array.map ((*) 0.0)) own.FaceWeights,
                          FaceValues = padded id own.FaceValues,
                          FunctionStride = own.FunctionStride,
                          VariableStride = own.VariableStride
                      )

                  let cells =
                      [ for cell in foreign.Cells ->
                            { cell with
                                Element = element
                                FacePoints = padded id cell.FacePoints
                                Normals = padded (Array.map ((*) 0.0)) cell.Normals } ]

                  use plugin = new Plugin(build expected.Ours.Equation cells)
                  let rate = foreign.Convert(expected.Plain.Rate, false)
                  plugin.Project(ReadOnlySpan(foreign.Convert(expected.State, false)))
                  plugin.AddViscousRate(Span rate)
                  expectClose 1e-10 "the right-hand side" (foreign.Convert(expected.Viscous.Rate, false)) rate
          }

          test "the entropy check passes a stable rate, and fails one that gains entropy or is not finite" {
              let expected = triangles.Value
              let foreign = Foreign(expected.Ours, expected.Elements, false)
              use plugin = new Plugin(foreign.Host)
              let state, rate = foreign.Convert(expected.State, false), foreign.Convert(expected.Viscous.Rate, false)
              let check inflow (rate: float[]) = plugin.CheckEntropy(ReadOnlySpan state, ReadOnlySpan rate, inflow)

              use ours = new RightHandSide(expected.Ours)
              ours.Evaluate(0.0, ReadOnlySpan expected.State, Span(Array.copy expected.State))
              expectWithin 1e-10 "the rate" ours.Diagnostics.EntropyRate (check 0.0 rate).Rate
              Expect.isTrue (check 0.0 rate).Holds "the stable rate"
              Expect.isFalse (check 0.0 (Array.map (~-) rate)).Holds "its opposite"
              Expect.isTrue (check -ours.Diagnostics.EntropyRate (Array.map (~-) rate)).Holds "with that much inflow"
              Expect.isFalse (check 0.0 (Array.updateAt 3 nan rate)).Holds "NaN"
          }

          test "an evaluation allocates nothing, and calls out of order or too short are refused" {
              let foreign = Foreign(triangles.Value.Ours, triangles.Value.Elements, false)
              use plugin = new Plugin(foreign.Host)
              let state = foreign.Convert(triangles.Value.State, false)
              let rate = Array.zeroCreate<float> state.Length

              let evaluate () =
                  plugin.Project(ReadOnlySpan state)
                  plugin.AddViscousRate(Span rate)
                  plugin.Viscosity[0] |> ignore

              expectRefusal "Project first" (fun () -> plugin.AddViscousRate(Span rate))
              expectRefusal "state.Length" (fun () -> plugin.Project(ReadOnlySpan state[1..]))
              evaluate ()
              let before = GC.GetAllocatedBytesForCurrentThread()
              evaluate ()
              Expect.equal (GC.GetAllocatedBytesForCurrentThread() - before) 0L "bytes"
              expectRefusal "once for each evaluation" (fun () -> plugin.AddViscousRate(Span rate))
          } ]
