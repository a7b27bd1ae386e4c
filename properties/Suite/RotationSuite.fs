/// The laws of the scheme across rotated periodic sides.
module Ecav.Tests.RotationSuite

open System
open Ecav
open Ecav.Tests.Problems
open Expecto

/// A curved sector of 50 degrees whose sides are spirals. In 3D its axis is askew, and it is periodic along that too.
let private sector (shape: Shape) (order: int) =
    let place (x: float[]) =
        let r, angle = 1.0 + x[0], Double.DegreesToRadians(50.0 * x[1] + 9.0 * x[0])
        let a, b = r * cos angle + 0.3, r * sin angle - 0.7

        if x.Length = 2 then [| a; b |] else [| a; 0.8 * b - 0.6 * x[2]; 0.6 * b + 0.8 * x[2] |]

    let d = dimensionOf shape
    let box = Mesh.Box(shape, Array.zeroCreate d, Array.create d 1.0, Array.truncate d [| 2; 5 - d; 1 |])
    let mesh = (BentBox.create box order place).WithRotatedPeriodic("bottom", "top")
    if d = 3 then mesh.WithPeriodic("back", "front") else mesh

/// The kernel agrees with the reference, conserves the scalars, and makes no entropy at the faces.
let private holds (equation: Equation) (scalars: int list) (mesh: Mesh) (scheme: Scheme) =
    scheme.Flux <- if equation.HasConservativeFlux then InterfaceFlux.EntropyConservative equation else scheme.Flux
    let ours = Discretisation(equation, mesh, scheme, Boundary.Wall)
    let u, n = ours.Project(rough equation 1, 0.0), equation.Variables.Count
    let reference, rate = Reference.evaluate ours 0.0 u, Array.copy u
    use kernel = new RightHandSide(ours, 2, Nullable(), true)
    kernel.Evaluate(0.0, ReadOnlySpan u, Span rate)
    expectClose 1e-10 "the kernel's rate" reference.Rate rate

    for k in scalars do
        let parts =
            [| for cell in Cell.All ours ->
                   cell.Integral(cell.AtPoints(cell.Unknowns rate).SubMatrix(0, cell.Operators.PointCount, k, 1)) |]

        Expect.isLessThan
            (abs (Array.sum parts))
            (1e-11 * largest parts)
            $"the rate of the total of variable {k} of {n}"

    let removed = Array.map2 (*) reference.Viscosity reference.Dissipation
    let inside = -Array.sum reference.Residual - Array.sum removed - reference.PhysicalDissipation
    Expect.isGreaterThan (Array.sum removed) 0.0 "the viscosity is at work"

    if equation.HasConservativeFlux then
        expectWithin 1e-8 "the entropy rate is that inside the elements" inside kernel.Diagnostics.EntropyRate
    else
        Expect.isLessThan kernel.Diagnostics.EntropyRate inside "the faces dissipate entropy"

[<Tests>]
let tests =
    testList
        "rotated sides keep the laws"
        [ for shape in Enum.GetValues<Shape>() |> Array.except [ Shape.Line ] do
              let d = dimensionOf shape
              test $"Euler on {shape}s" { holds (Euler d) [ 0; d + 1 ] (sector shape (4 - d)) (Scheme(4 - d)) }

          test "Navier-Stokes on nodal quads that are halved next to one side" {
              let mesh = (sector Shape.Quad 2).Refined(fun x -> if x[1] < -0.3 && x[0] < 1.8 then 2 else 0)
              Expect.isTrue mesh.HasHangingFaces "hanging faces"
              holds (NavierStokes(2, 0.01)) [ 0; 3 ] mesh (Scheme(2, Formulation = Formulation.Nodal))
          }

          test "MHD" {
              holds (Mhd(2, 1.4, 1.0)) [ 0 ] (sector Shape.Quad 2) (Scheme(2, Formulation = Formulation.Nodal))
          }
          test "shallow water" { holds (ShallowWater(2, 1.0)) [ 0 ] (sector Shape.Triangle 2) (Scheme 2) } ]
