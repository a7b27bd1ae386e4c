module Ecav.Tests.ShapeTests

open System
open Ecav
open Ecav.Tests.Problems
open Expecto

/// A density wave that a uniform flow carries obliquely through the periodic unit box.
let private wave (euler: Euler) =
    let velocity = Array.take euler.Dimension [| 0.7; 0.4; -0.3 |]

    Func<float[], float, float[]>(fun x t ->
        let phases = Array.map2 (fun xi u -> sin (2.0 * Math.PI * (xi - u * t))) x velocity
        euler.FromPrimitive [| 2.0 + 0.2 * Array.sum phases; yield! velocity; 1.0 |])

/// Each square of a chequerboard is a quad or two triangles.
let private chequered (cells: int) =
    let coordinates =
        [| for k in 0 .. (cells + 1) * (cells + 1) - 1 do
               yield! [ float (k % (cells + 1)) / float cells; float (k / (cells + 1)) / float cells ] |]

    let squares (colour: int) (corners: int list) =
        [| for row, column in List.allPairs [ 0 .. cells - 1 ] [ 0 .. cells - 1 ] do
               if (row + column) % 2 = colour then
                   for corner in corners -> (row + corner / 2) * (cells + 1) + column + corner % 2 |]

    let blocks =
        [ CellBlock(Shape.Quad, squares 0 [ 0; 1; 3; 2 ]); CellBlock(Shape.Triangle, squares 1 [ 0; 1; 3; 3; 2; 0 ]) ]

    Mesh.Create(2, coordinates, blocks, [])

let private geometries: (string * (Mesh -> Mesh)) list =
    [ "straight", id; "distorted", distorted; "curved", (fun mesh -> distorted (mesh.WithOrder 2)) ]

let private errorOn (mesh: Mesh) (scheme: Scheme) =
    let euler = Euler mesh.Dimension
    let tight = TimeStepping(Method = TimeMethod.Tsit5, AbsoluteTolerance = 1e-8, RelativeTolerance = 1e-7)
    let solution = Simulation.Solve(Discretisation(euler, mesh, scheme), wave euler, 0.1, tight)
    solution.L2Error(wave euler, fun element -> Quadrature.ofDegree element.Shape (2 * element.Degree + 3)).Absolute

let private converges (name: string) (box: int -> Mesh) (formulation: Formulation) (degree: int) (coarse, fine) =
    [ for geometry, bend in geometries do
          test $"{formulation} {name} of degree {degree} converges on a {geometry} mesh" {
              let error cells = errorOn (bend (periodic (box cells))) (Scheme(degree, Formulation = formulation))
              let order = log (error coarse / error fine) / log (float fine / float coarse)
              Expect.isGreaterThanOrEqual order (float degree + 0.5) "the order"
          } ]

[<Tests>]
let tests =
    testList
        "Shapes"
        // On coarser meshes the distortion is not resolved, and the orders have not yet risen to their limits.
        [ for shape, formulation, degree, cells in
              [ for shape in [ Shape.Triangle; Shape.Quad ] do
                    for formulation, degree in Seq.allPairs (formulationsOf shape) [ 2; 3 ] do
                        shape, formulation, degree, (16, 32)

                Shape.Tet, Formulation.Modal, 2, (6, 9)
                Shape.Hex, Formulation.Modal, 2, (6, 9)
                Shape.Prism, Formulation.Modal, 2, (6, 9)
                Shape.Hex, Formulation.Nodal, 2, (12, 16) ] do
              yield! converges (string shape) (unitBox shape) formulation degree cells

          yield! converges "Triangle beside Quad" chequered Formulation.Modal 3 (16, 32)
          yield! converges "Pyramid beside the other shapes" allShapes Formulation.Modal 2 (6, 8) ]
