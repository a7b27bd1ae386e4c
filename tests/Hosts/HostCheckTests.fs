/// Each test spoils a sound description in one way, and the check must name that way.
module Ecav.Tests.HostCheckTests

open Ecav
open Ecav.Tests.Hosts
open Ecav.Tests.Problems
open Expecto

let private describe (mesh: Mesh) =
    Foreign(Discretisation(Euler 2, mesh, Scheme 3, Boundary.Wall), Array.init mesh.ElementCount id, true).Cells

let private straight = lazy describe (unitBox Shape.Triangle 2)
let private curved = lazy describe (distorted ((unitBox Shape.Quad 2).WithOrder 2))
let private cubic = lazy ReferenceElement.Of(Shape.Triangle, Formulation.Modal, 3)

/// The cubic triangle with a volume rule of some degree, and its own faces.
let private withRule (degree: int) (normals: float[] -> float[]) (stride: int) =
    let rule, sound = Quadrature.ofDegree Shape.Triangle degree, straight.Value[0].Element
    let derivative axis = (2.0 * cubic.Value.DerivativesAt(axis, rule.Points)).ToRowMajorArray()

    HostElement(
        Functions = sound.Functions,
        Weights = (rule.Weights |> Array.map (fun w -> w / 4.0)),
        Values = cubic.Value.ValuesAt(rule.Points).ToRowMajorArray(),
        Derivatives = Array.collect derivative [| 0; 1 |],
        FaceNormals = normals sound.FaceNormals,
        FaceWeights = sound.FaceWeights,
        FaceValues = sound.FaceValues,
        FunctionStride = stride,
        VariableStride = sound.VariableStride
    )

let private withWeakFaces () =
    let sound, rule = straight.Value[0].Element, Elements.faceRule Shape.Triangle Formulation.Modal 1

    HostElement(
        Functions = sound.Functions,
        Weights = sound.Weights,
        Values = sound.Values,
        Derivatives = sound.Derivatives,
        FaceNormals = sound.FaceNormals,
        FaceWeights = (rule.Weights |> Array.map (fun w -> w / 2.0)),
        FaceValues = cubic.Value.ValuesAt(rule.Points).ToRowMajorArray(),
        FunctionStride = 1,
        VariableStride = sound.VariableStride
    )

let private everywhere (element: unit -> HostElement) () =
    let shared = element ()
    straight.Value |> Array.map (fun cell -> { cell with Element = shared })

let private inFirst (cells: Lazy<Described[]>) spoil () = Array.updateAt 0 (spoil cells.Value[0]) cells.Value
let private scale indices factor = Array.mapi (fun i x -> if List.contains i indices then factor * x else x)

let private across face neighbour (c: Described) =
    { c with
        Neighbours = Array.updateAt face neighbour c.Neighbours }

let private faults =
    [ "too few points", "quadrature too weak: the 9 points", everywhere (fun () -> withRule 5 id 1)
      "too few face points", "quadrature too weak: along axis 0", everywhere withWeakFaces
      "inward reference normals", "normals: along axis 0", everywhere (fun () -> withRule 6 (Array.map (~-)) 1)
      "a short table", "wrong length: FaceNormals", everywhere (fun () -> withRule 6 (Array.append [| 0.0 |]) 1)
      "overlapping storage", "strides: cell", everywhere (fun () -> withRule 6 id 2)
      "a negative offset", "strides: the offset", inFirst straight (fun c -> { c with Offset = -1 })
      "short metrics", "wrong length: metrics of cell 0", inFirst straight (fun c -> { c with Metrics = [| 1.0 |] })
      "no normals", "wrong length: weightedNormals", inFirst curved (fun c -> { c with Normals = [||] })
      "NaN",
      "not finite: metrics",
      inFirst straight (fun c ->
          { c with
              Metrics = scale [ 1 ] nan c.Metrics })
      "a negative Jacobian",
      "inverted cell",
      inFirst straight (fun c ->
          { c with
              Metrics = scale [ 4 ] -1.0 c.Metrics })
      "a larger cell",
      "hanging face",
      inFirst straight (fun c ->
          { c with
              Metrics = Array.map ((*) 2.0) c.Metrics })
      "a one-sided neighbour", "hanging face: face 2 of cell 1", inFirst straight (across 2 Neighbour.Boundary)
      "a missing neighbour", "neighbours: face 0 of cell 0", inFirst straight (across 0 (Neighbour.Cell(99, 0)))
      "a gap in the halo", "neighbours: face 0 of cell 0 is halo", inFirst straight (across 0 (Neighbour.Halo 1))
      "a moved point",
      "face points do not meet",
      inFirst straight (fun c ->
          { c with
              FacePoints = scale [ 16 ] 1.01 c.FacePoints })
      "inward metrics",
      "normals: those of face",
      inFirst straight (fun c ->
          { c with
              Metrics = scale [ 0..3 ] -1.0 c.Metrics })
      "one inward face",
      "normals: the weighted normals of cell 0",
      inFirst curved (fun c ->
          { c with
              Normals = scale [ 0..7 ] -1.0 c.Normals })
      "inexact metrics",
      "metric identities",
      inFirst curved (fun c ->
          { c with
              Metrics = scale [ 5 ] 1.001 c.Metrics }) ]

/// Mistakes that a host makes in every cell, from the dimension and a metric.
let private habits: (string * string * (int -> float[] -> float[])) list =
    let each change d (metric: float[]) = metric |> Array.mapi (fun k x -> change (k = d * d) (Array.last metric) x)

    let reordered place d (m: float[]) =
        m |> Array.mapi (fun k x -> if k = d * d then x else m[place d (k / d) (k % d)])

    let swap axis = if axis < 2 then 1 - axis else axis

    [ "no factor J", "times the volume", each (fun isJ j x -> if isJ then x else x / j)
      "J four times too large", "enclose 0.25 times", each (fun isJ _ x -> if isJ then 4.0 * x else x)
      "J left out altogether", "J included", each (fun _ j x -> x / j)
      "two reference axes swapped", "axes are swapped", reordered (fun d m i -> swap m * d + i)
      "two axes swapped", "axes are swapped", reordered (fun d m i -> m * d + swap i)
      "the transpose", "axes are swapped", reordered (fun d m i -> i * d + m) ]

let private findings (mesh: Mesh) (formulation: Formulation) (degree: int) (spoil: Described -> Described) =
    let euler = Euler mesh.Dimension
    let ours = Discretisation(euler, mesh, Scheme(degree, Formulation = formulation), Boundary.Wall)
    let cells = Foreign(ours, Array.init mesh.ElementCount id, true).Cells
    String.concat "\n" ((build euler (Array.map spoil cells)).Check())

let private inEveryMetric (d: int) (habit: int -> float[] -> float[]) (c: Described) =
    { c with
        Metrics = c.Metrics |> Array.chunkBySize (d * d + 1) |> Array.collect (habit d) }

let private againstFacePoints =
    [ for shape in [ Shape.Line; Shape.Triangle; Shape.Quad; Shape.Tet; Shape.Hex ] do
          let d = dimensionOf shape

          test $"holds the metrics of {shape}s against their face points" {
              let sheared = (unitBox shape 2).Moved(fun x -> Array.updateAt 0 (1e3 + x[0] + 0.5 * Array.last x) x)
              Expect.equal (findings sheared Formulation.Modal 1 id) "" "the sound description"

              for name, words, habit in List.take (if d = 1 then 3 else 6) habits do
                  Expect.stringContains (findings sheared Formulation.Modal 1 (inEveryMetric d habit)) words name
          }

          if d > 1 then
              test $"passes curved {shape}s at their least degree, but not with a wrong J" {
                  let mesh, (_, _, tooLarge) = distorted ((unitBox shape 2).WithOrder 2), habits[1]

                  for formulation in formulationsOf shape do
                      let degree = if d = 2 && formulation = Formulation.Modal then 1 else 2
                      Expect.equal (findings mesh formulation degree id) "" "the sound description"
                      Expect.stringContains (findings mesh formulation degree (inEveryMetric d tooLarge)) "enclose" "J"
              } ]

[<Tests>]
let tests =
    testList
        "the check for hosts"
        [ test "passes sound descriptions" {
              for cells in [ straight.Value; curved.Value; everywhere (fun () -> withRule 6 id 1) () ] do
                  Expect.isEmpty ((build (Euler 2) cells).Check()) "findings"
          }

          yield! againstFacePoints

          for name, finding, spoiled in faults do
              test $"names {name}" {
                  let host = build (Euler 2) (spoiled ())
                  Expect.stringContains (String.concat "\n" (host.Check())) finding "the findings"
                  expectRefusal finding (fun () -> new Plugin(host))
              } ]
