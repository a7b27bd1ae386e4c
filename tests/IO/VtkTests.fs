module Ecav.Tests.VtkTests

open System.Collections.Generic
open System.IO
open System.Text.Json
open System.Xml.Linq
open Expecto
open Ecav
open Ecav.IO
open Ecav.Tests.Snapshots

/// For each file, what VTK finds at four points inside each cell. See sample_vtk.py.
let private sampleWithVtk (paths: string list) =
    External.runWithVtk (Files.inCheckout "tests/IO/sample_vtk.py" :: paths)
    |> JsonSerializer.Deserialize<Dictionary<string, float[]>[][]>

let private expectClose (what: string) (actual: float[]) (expected: float[]) =
    Expect.equal actual.Length expected.Length $"the components of {what}"

    for a, e in Array.zip actual expected do
        Expect.floatClose { absolute = 1e-10; relative = 0.0 } a e what

/// Positive, of full degree in every direction, and without symmetry.
let private polynomial (degree: int) (x: float[]) =
    let x = Array.append x [| 0.0; 0.0 |]

    3.0
    + 0.3 * pown (x[0] - 0.4 * x[1] + 0.3 * x[2]) degree
    + 0.2 * pown (x[1] - 0.3 * x[0] - 0.6 * x[2]) degree
    + 0.1 * pown (x[2] - 0.2 * x[0]) degree

/// A sheared box of volume 2.
let private meshOf shape =
    let first (values: 'T[]) = Array.take (Problems.dimensionOf shape) values

    Mesh
        .Box(shape, first [| -1.0; 0.0; 0.0 |], first [| 1.0; 1.0; 1.0 |], first [| 2; 1; 1 |])
        .Moved(fun x -> Array.updateAt 0 (x[0] + 0.2 * Array.sum x[1..]) x)

let private cellsOf shape = if shape = Shape.Pyramid then 2 else 1

let private recoversPolynomials (shape: Shape, cellType: float) (formulation: Formulation) =
    test $"VTK recovers a polynomial inside {formulation} {shape} cells of every degree" {
        use scratch = new Files.Scratch()
        let mesh = meshOf shape
        let degrees = [ 1 .. Scheme.MaxDegree(shape, formulation) ]
        let velocity = Array.take mesh.Dimension [| 0.5; -0.25; 0.125 |]

        let write degree =
            let state x = [| polynomial degree x; yield! velocity; 5.0 - polynomial degree x / 2.0 |]

            let scheme = Scheme(degree, Formulation = formulation)
            VtkFile.Write(scratch.PathOf $"{degree}.vtu", project (Euler(mesh.Dimension, 1.4)) mesh scheme state)
            scratch.PathOf $"{degree}.vtu"

        for degree, samples in Seq.zip degrees (sampleWithVtk (List.map write degrees)) do
            Expect.equal samples.Length (4 * cellsOf shape * mesh.ElementCount) "the number of cells"

            for sample in samples do
                let rho = polynomial degree sample["position"]
                expectClose "the cell type" sample["type"] [| cellType |]
                expectClose $"rho at degree {degree}" sample["rho"] [| rho |]
                expectClose $"p at degree {degree}" sample["p"] [| 5.0 - rho / 2.0 |]
                expectClose "the velocity" sample["velocity"] (Array.append velocity [| 0.0; 0.0 |] |> Array.take 3)
    }

let private ramp (x: float[]) = [| x[0] - 0.5 * Array.last x |]

let private sampleOne (cells: VtkCells) (solution: Solution) =
    use scratch = new Files.Scratch()
    VtkFile.Write(scratch.PathOf "a.vtu", solution, cells)
    sampleWithVtk [ scratch.PathOf "a.vtu" ] |> Array.exactlyOne

let private fillsWithLinearCells (shape: Shape) (cellType: float) =
    test $"linear subcells fill {shape} elements, each the right way round" {
        let mesh = meshOf shape
        let samples = project (Burgers mesh.Dimension) mesh (Scheme 3) ramp |> sampleOne VtkCells.Linear
        let perElement = pown 3 mesh.Dimension * (if shape = Shape.Prism then 3 else cellsOf shape)
        let size = [ "Length"; "Area"; "Volume" ][mesh.Dimension - 1]
        Expect.equal samples.Length (4 * perElement * mesh.ElementCount) "the number of cells"
        Expect.hasLength (samples |> Array.distinctBy (fun sample -> sample["position"])) samples.Length "no repeats"

        for index, sample in Array.indexed samples do
            expectClose "the cell type" sample["type"] [| cellType |]
            expectClose "the signed size" sample[size] [| 2.0 / float (perElement * mesh.ElementCount) |]
            expectClose "u" sample["u"] (ramp (Array.take mesh.Dimension sample["position"]))
            expectClose "the viscosity" sample["viscosity"] [| float (index / 4 / perElement + 1) |]
    }

let private keepsCurves (shape: Shape) (order: int) (degree: int) =
    test $"{shape} cells of order {order} stay curved at degree {degree}" {
        let d = Problems.dimensionOf shape
        let bend (x: float[]) = x |> Array.mapi (fun i xi -> xi + 0.1 * pown x[(i + 1) % d] order)
        let straight = project (Burgers d) (Problems.unitBox shape 1) (Scheme 1) ramp
        let curved = project (Burgers d) (straight.Discretisation.Mesh.WithOrder(order).Moved bend) (Scheme degree) ramp

        for flat, bent in Array.zip (sampleOne VtkCells.HighOrder straight) (sampleOne VtkCells.HighOrder curved) do
            expectClose "the position" (Array.take d bent["position"]) (bend (Array.take d flat["position"]))
    }

let private wave (x: float[]) = [| sin (3.0 * x[0]) + x[1] |]

[<Tests>]
let tests =
    testList
        "VTK"
        [ for shape, lagrange, linear in
              [ Shape.Line, 68.0, 3.0
                Shape.Triangle, 69.0, 5.0
                Shape.Quad, 70.0, 9.0
                Shape.Tet, 71.0, 10.0
                Shape.Hex, 72.0, 12.0
                Shape.Prism, 73.0, 10.0
                Shape.Pyramid, 71.0, 10.0 ] do
              for formulation in Problems.formulationsOf shape do
                  recoversPolynomials (shape, lagrange) formulation

              fillsWithLinearCells shape linear

          keepsCurves Shape.Triangle 3 1
          keepsCurves Shape.Quad 3 2
          keepsCurves Shape.Tet 2 2
          keepsCurves Shape.Hex 2 3
          keepsCurves Shape.Prism 3 4
          keepsCurves Shape.Pyramid 2 2

          test "cells carry their numbers, viscosity and residual, and the file its time" {
              use scratch = new Files.Scratch()

              let solution = projectAt 0.01 (Burgers 2) (MshSamples.read MshSamples.version4) (Scheme 3) wave

              VtkFile.Write(scratch.PathOf "a.vtu", solution)
              let samples = sampleWithVtk [ scratch.PathOf "a.vtu" ] |> Array.exactlyOne

              for element, number in [ 0, 11.0; 1, 12.0 ] do
                  let sample = samples[4 * element]
                  Expect.isTrue (sample.ContainsKey "u") "Burgers' variable keeps its name"
                  Expect.equal sample["element"] [| number |] "the number"
                  Expect.equal sample["viscosity"] [| number - 10.0 |] "the viscosity"
                  Expect.equal sample["entropy_residual"] [| 10.0 - number |] "the residual"
                  Expect.equal sample["TimeValue"] [| 0.01 |] "the time"
          }

          test "a series lists its files after every step, whatever its name" {
              use scratch = new Files.Scratch()
              let folder, name = scratch.PathOf "new folder", "R&D's écoulement"
              let series = VtkSeries(folder, name)
              let expected = [ "0", $"{name}_0000.vtu"; "0.0125", $"{name}_0001.vtu" ]

              for step, (time, file) in List.indexed expected do
                  let solution = projectAt (float time) (Burgers 2) (meshOf Shape.Triangle) (Scheme 1) wave

                  Expect.equal (series.Add solution) (Path.Combine(folder, file)) "the new file"

                  let listed =
                      XDocument.Load(Path.Combine(folder, name + ".pvd")).Descendants "DataSet"
                      |> Seq.map (fun entry -> (entry.Attribute "timestep").Value, (entry.Attribute "file").Value)

                  Expect.sequenceEqual listed expected[..step] "the collection"

              Expect.equal (Directory.GetFiles folder).Length 3 "no temporary file is left"
          }

          test "a write that fails leaves the earlier file and nothing else" {
              use scratch = new Files.Scratch()
              let path = scratch.Write("a.vtu", "earlier")

              let fillDisk (stream: Stream) =
                  stream.WriteByte 1uy
                  raise (IOException "the disk is full")

              Expect.throwsT<IOException> (fun () -> AtomicFile.Write(path, fillDisk)) "the failure is passed on"
              Expect.equal (File.ReadAllText path) "earlier" "the file"
              Expect.equal (Directory.GetFiles scratch.Folder) [| path |] "the folder"
          } ]
