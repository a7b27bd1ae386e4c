/// The deal.II plugin, in the example's solver.
module Ecav.Tests.DealiiTests

open System
open System.IO
open Ecav
open Ecav.Tests.Problems
open Expecto
open MathNet.Numerics.LinearAlgebra

let private words (text: string) = List.ofArray (text.Split ' ')
let private solve (processes: int) (arguments: string) = Native.run processes "dealii_euler" (words arguments)
let private check (processes: int) (arguments: string) = Native.run processes "dealii_checks" (words arguments)
let private entropyRate (output: string) = Native.numbersAfter "entropy rate" output |> Array.exactlyOne
let private error (output: string) = Native.numbersAfter "L2 error" output |> Array.exactlyOne

/// The mesh of Space::make_box, bent as dealii_checks.cc bends it.
let private box (shape: Shape) (cells: int) (sides: string) (geometry: string) =
    let d = dimensionOf shape
    let straight = Mesh.Box(shape, Array.create d -1.0, Array.create d 1.0, Array.create d cells)

    // deal.II cuts its squares along the other diagonal.
    let cut = if shape = Shape.Triangle then straight.Moved(fun x -> [| -x[1]; x[0] |]) else straight
    let joined = if sides = "periodic" then periodic cut else cut
    let bend (x: float[]) = x |> Array.mapi (fun i xi -> xi + 0.06 * sin (Math.PI * (x[0] + x[1] + 0.3 * float i)))
    if geometry = "bent" then joined.WithOrder(2).Moved bend else joined

/// Reads deal.II's cells, and evaluates our own right-hand side on the state that they hold.
let private expectOurRate (ours: Discretisation) (lines: string[]) =
    let block, d = Seq.exactlyOne ours.Blocks, ours.Mesh.Dimension
    let element, n = block.Element, d + 2
    let cells = lines |> Array.map (fun line -> line.Split ' ' |> Array.map Native.number)
    let pointsOf (cell: float[]) = Array.chunkBySize (d + 2 * n) cell[2..]
    let distance (a: float[]) (b: float[]) = Seq.map2 (fun x y -> abs (x - y)) a b |> Seq.sum
    let centre (points: float[][]) = Array.init d (fun i -> points |> Array.averageBy (fun point -> point[i]))
    Expect.equal cells.Length block.Count "the number of cells"

    let matched =
        Array.init block.Count (fun cell ->
            let positions = block.Positions element.VolumePoints cell |> Array.chunkBySize d
            let theirs = cells |> Array.minBy (pointsOf >> centre >> distance (centre positions))
            let points = positions |> Array.map (fun x -> pointsOf theirs |> Array.minBy (distance x))
            Expect.isLessThan (Array.map2 distance positions points |> Array.max) 1e-12 "the points are the same"
            theirs, points)

    let unknowns (first: int) =
        matched
        |> Array.collect (fun (_, points) ->
            let values = Matrix<float>.Build.Dense(points.Length, n, fun q k -> points[q][first + k])
            (element.Projection * values).ToRowMajorArray())

    use rhs = new RightHandSide(ours, 1)
    let rate = Array.zeroCreate<float> ours.Length
    rhs.Evaluate(0.0, unknowns d, rate)
    let perCell column = matched |> Array.map (fun (cell, _) -> cell[column])
    Expect.isGreaterThan (largest (perCell 0)) 1e-6 "the viscosity is at work"
    expectClose 1e-10 "du/dt" rate (unknowns (d + n))
    expectClose 1e-10 "the viscosity" (rhs.Viscosity.ToArray()) (perCell 0)
    expectClose 1e-10 "the residual" (rhs.Residual.ToArray()) (perCell 1)

let private sameRate (shape, element, degree, cells, sides, geometry, processes) =
    let arguments = $"rate {dimensionOf shape} {element} {degree} {cells} {sides} {geometry}"

    test $"our own right-hand side: {arguments}, on {processes} processes" {
        use folder = new Files.Scratch()
        Native.run processes "dealii_checks" (words arguments @ [ folder.PathOf "cells" ]) |> ignore
        let euler = Euler(dimensionOf shape)
        let formulation = if element = "lobatto" then Formulation.Nodal else Formulation.Modal

        let scheme =
            Scheme(
                degree,
                Formulation = formulation,
                Flux = InterfaceFlux.LocalLaxFriedrichs euler,
                Limiter = Limiter.Positivity
            )

        let files = Directory.GetFiles folder.Folder
        Expect.equal files.Length processes "each process has written its cells"
        let ours = Discretisation(euler, box shape cells sides geometry, scheme, Boundary.Wall)
        expectOurRate ours (Array.collect File.ReadAllLines files)
    }

let private needsEcav (arguments: string) =
    test $"a blast keeps its entropy inequality only with ECAV: {arguments}" {
        let code, plain, errors = Native.launch 1 "dealii_euler" (words $"{arguments} ecav=off")
        Expect.isTrue (code = 3 || code = 0 && entropyRate plain > 1e-6) (plain + errors)
        let output = solve 1 arguments
        Expect.stringStarts output "finished" "the run"
        Expect.isLessThanOrEqual (entropyRate output) 1e-11 output
    }

let private keepsOrder (element: string, degree: int, cells: int) =
    test $"the vortex keeps its order on {element} elements of degree {degree}" {
        let errorOn count = error (solve 1 $"problem=vortex element={element} degree={degree} cells={count} end=0.5")
        Expect.isGreaterThan (Math.Log2(errorOn cells / errorOn (2 * cells))) (float degree + 0.5) "the order"
    }

let private expectRefusals () =
    let lines = (check 2 "refusals").Trim().Split '\n'

    let expected =
        [| "discontinuous scalar element, not FESystem<2>[FE_Q<2>(2)^4]"
           "needs 4 copies"
           "not evenly spaced"
           "quadrature too weak"
           "above 1"
           "state has 3 entries" |]

    Expect.equal lines.Length expected.Length (String.concat "\n" lines)
    Array.iter2 (fun line words -> Expect.stringContains line words "the message") lines expected

[<Tests>]
let tests =
    testList
        "native dealii"
        [ for case in
              [ Shape.Quad, "lobatto", 3, 4, "periodic", "straight", 1
                Shape.Quad, "gauss", 4, 3, "walls", "straight", 1
                Shape.Quad, "gauss", 3, 4, "periodic", "bent", 1
                Shape.Triangle, "triangle", 1, 4, "walls", "straight", 1
                Shape.Triangle, "triangle", 2, 4, "periodic", "straight", 1
                Shape.Hex, "lobatto", 2, 3, "walls", "straight", 1
                Shape.Quad, "lobatto", 2, 5, "periodic", "bent", 3
                Shape.Hex, "gauss", 2, 3, "periodic", "straight", 2
                // One process has no cell.
                Shape.Quad, "gauss", 2, 1, "walls", "straight", 2 ] do
              sameRate case

          needsEcav "cells=16"
          needsEcav "element=triangle degree=2"
          needsEcav "problem=shell cells=4"
          needsEcav "dimension=3 cells=4"
          needsEcav "problem=shell dimension=3 element=gauss degree=2 cells=2"

          keepsOrder ("gauss", 3, 16)
          keepsOrder ("triangle", 2, 16)

          test "a run on three processes ends as it does on one" {
              let arguments = "problem=vortex degree=2 cells=8 end=0.5"
              expectWithin 1e-12 "the error" (error (solve 1 arguments)) (error (solve 3 arguments))
          }

          test "curved hexes give the same on three processes" {
              let serial, shared = check 1 "shell", check 3 "shell"

              for label in [ "norm"; "entropy" ] do
                  Expect.isNonEmpty (Native.numbersAfter label serial) serial
                  expectClose 1e-11 label (Native.numbersAfter label serial) (Native.numbersAfter label shared)
          }

          test "hexes meet in any orientation" {
              let output = check 1 "orientations"

              for label in [ "rate"; "viscosity" ] do
                  let values = Native.numbersAfter label output
                  Expect.isGreaterThan values[0] 0.0 label
                  expectClose 1e-11 label (Array.create 16 values[0]) values
          }

          test "the plugin measures the entropy rate as the solver does, in either numbering" {
              let rates = Native.numbersAfter "entropy" (check 1 "entropy")
              Expect.isLessThan rates[0] 0.0 "the rate"
              expectClose 1e-11 "the rates" (Array.create 4 rates[0]) rates
          }

          test "on a line, Burgers' viscous term removes what the cells produce" {
              let output = check 1 "burgers"
              let produced = Native.numbersAfter "produced" output
              Expect.isGreaterThan produced[0] 1e-4 output
              expectClose 1e-10 output produced (Native.numbersAfter "removed" output)
          }

          for arguments in [ "2 box"; "2 shell"; "3 box"; "3 shell" ] do
              test $"hanging faces have the right states, and the viscous term its laws: {arguments}" {
                  let output = check 2 ("hanging " + arguments)
                  let figure label = OtherSolvers.figure label output
                  Expect.isGreaterThan (min (figure "pieces") (figure "produced")) 1e-3 output
                  expectWithin 1e-10 "what the viscous term removes" (figure "produced") (figure "removed")
                  Expect.isLessThan (largest (Array.map figure [| "mass"; "traces"; "asymmetry" |])) 1e-11 output
              }

          test "a transfer loses the entropy that it has added, where the mesh has changed" {
              // u = x comes back in the merged cell and in the two children. The cell between stays spoilt.
              let expected = [| 0.0; 0.5; 0.375; 0.875; 0.75; 0.875; 0.875; 1.0 |]
              expectClose 1e-11 "the values" expected (Native.numbersAfter " u" (check 1 "transfer"))
          }

          test "the limiter mends the cells that have a negative pressure" {
              Expect.equal (check 1 "limited") "physical 0 changed 5 physical 1\n" "before and after"
          }

          test "what the plugin cannot work with is refused, on all processes" { expectRefusals () }

          test "the example refuses bad settings, and writes a picture" {
              for argument in [ "degre=3"; "degree=0"; "cells"; "element=triangle" ] do
                  let code, output, errors = Native.launch 1 "dealii_euler" [ argument ]
                  Expect.equal (code, output, errors.Trim().Split('\n').Length) (2, "", 1) errors

              use folder = new Files.Scratch()
              Native.run 1 "dealii_euler" [ "cells=4"; "end=0.01"; "vtu=" + folder.PathOf "u.vtu" ] |> ignore
              Expect.stringContains (File.ReadAllText(folder.PathOf "u.vtu")) "Name=\"rho_v\"" "the file"
          }

          test "the page shows every line that the solver adds" {
              OtherSolvers.markedLines "examples/dealii" [ "plugin->"; "ecav::" ]
              |> OtherSolvers.expectShown "docs/dealii.md"
          } ]
