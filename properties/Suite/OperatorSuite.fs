/// The laws of the elements and of the gradient, which hold whatever the equation.
module Ecav.Tests.OperatorSuite

open System
open Ecav
open Ecav.Properties
open Expecto
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra

let private solvers = [ Solvers.reference; Solvers.kernel ]

let private elementLaw (name: string) (judge: ReferenceElement -> Random -> LawOutcome) =
    let elements =
        gen {
            let! shape = Gen.elements (Enum.GetValues<Shape>())
            let! formulation = Gen.elements (Problems.formulationsOf shape)
            let! degree = Gen.choose (1, Scheme.MaxDegree(shape, formulation))
            let! seed = Gen.choose (0, 1_000_000)
            return ReferenceElement.Of(shape, formulation, degree), seed
        }

    Check.law name 50 (Arb.fromGen elements) (fst >> string) (fun (element, seed) -> judge element (Random seed))

let private agree (what: string) (size: float) (left: float) (right: float) =
    Check.that (abs (left - right) <= 1e-12 * size) (lazy $"{what}: {left} against {right}")

/// Against a product of Gauss rules that has nothing in common with the element's own.
let private exactness (element: ReferenceElement) (random: Random) =
    let degree = 2 * element.Degree - (if element.Formulation = Formulation.Nodal then 1 else 0)
    let roots = Array.init degree (fun _ -> element.Nodes[0] |> Array.map (fun _ -> random.NextDouble() - 0.5))

    let polynomial (x: float[]) =
        roots |> Array.fold (fun product a -> product * (0.5 + Array.sum (Array.map2 (*) a x))) 1.0

    let integrate f (points: float[][]) (weights: seq<float>) = Seq.map2 (fun x w -> w * f x) points weights |> Seq.sum
    let fine = Quadrature.ofDegree element.Shape degree

    agree "the integral" (integrate (polynomial >> abs) fine.Points fine.Weights)
    <|| (integrate polynomial element.VolumePoints element.VolumeWeights, integrate polynomial fine.Points fine.Weights)

/// (a, ∂b) + (∂a, b) is the surface integral of a b n, for any unknowns a and b.
let private summationByParts (element: ReferenceElement) (random: Random) =
    let field () = Vector<float>.Build.Dense(element.NodeCount, fun _ -> random.NextDouble() - 0.5)
    let a, b, axis = field (), field (), random.Next(Shapes.dimension element.Shape)

    let terms (x: Vector<float>) (y: Vector<float>) =
        (element.Interpolation * x).PointwiseMultiply(element.Derivative axis * y).PointwiseMultiply
            element.VolumeWeights

    let surface = (element.Trace * a).PointwiseMultiply(element.Trace * b) * element.FaceWeights axis
    agree $"axis {axis}" ((terms a b).L1Norm() + (terms b a).L1Norm()) ((terms a b).Sum() + (terms b a).Sum()) surface

/// On smooth data δ is a quadrature error and b is about the element's volume. So ε falls as h to one more than the
/// degree of the rules, and at most as the square of the projection error, h^(2N+2).
let private smoothRate (solver: Solver) (shape: Shape) =
    let euler = Euler(Shapes.dimension shape)

    let problems =
        RandomProblems.generate euler (Gen.constant (euler.FromPrimitive(Array.create (euler.Dimension + 2) 1.0)))

    let adjust (t: RandomProblem) =
        { t with
            Shape = shape
            Formulation = (if Scheme.MaxDegree(shape, Formulation.Nodal) = 0 then Formulation.Modal else t.Formulation)
            Degree = min t.Degree 2
            Cells = (if shape = Shape.Tet || shape = Shape.Pyramid then 1 else 2)
            Distortion = (if (Shapes.family shape).IsSimplex then t.Distortion else 0.0)
            Mixed = false
            Hanging = false
            Sensor = false
            Gradient = Gradient.Ldg
            RandomMatrix = false }

    RandomProblems.law
        $"Lemma 4, the coefficient falls at the predicted rate on smooth data, {shape} ({solver.Name})"
        Discrete.cases
        euler
        (Gen.map adjust problems)
        (fun problem ->
            let predicted =
                match problem.Formulation, shape with
                | Formulation.Nodal, _ -> 2 * problem.Degree
                | _, (Shape.Triangle | Shape.Tet | Shape.Prism | Shape.Pyramid) -> 2 * problem.Degree + 1
                | _, (Shape.Line | Shape.Quad | Shape.Hex) -> 2 * problem.Degree + 2
                | _ -> Shapes.unknown shape

            // The sign of δ turns with the flow, so one of the two directions needs viscosity.
            let largest (side: float) =
                // One smooth map bends the box at every size, so cells grow straighter as they do under refinement.
                let bend (x: float[]) = x |> Array.mapi (fun i xi -> xi + 0.3 * x[(i + 1) % x.Length] * Array.sum x)

                let box, order =
                    RandomProblems.mesh false side { problem with Order = 1 }, RandomProblems.order problem

                let mesh = if order > 1 then (box.WithOrder order).Moved bend else box

                let discretisation =
                    Discretisation(euler, mesh, RandomProblems.scheme euler null problem, Boundary.Outflow)

                let wave (sign: float) (x: float[]) _ =
                    let s = x |> Array.mapi (fun i xi -> xi / float (i + 1)) |> Array.sum

                    euler.FromPrimitive
                        [| exp s; yield! Array.create euler.Dimension (sign * exp (2.0 * s)); exp (-1.5 * s) |]

                [ for sign in [ -1.0; 1.0 ] do
                      yield! (solver.Evaluate discretisation (discretisation.Project(wave sign, 0.0))).Viscosity ]
                |> List.max

            let order = Math.Log2(largest 0.1 / largest 0.05)
            Check.that (order > float predicted - 0.5) (lazy $"the order is {Text.number order} and not {predicted}"))

let private uniformTriangles degree =
    { Shape = Shape.Triangle
      Formulation = Formulation.Modal
      Degree = degree
      Cells = 3
      Distortion = 0.0
      Order = 1
      Mixed = false
      Hanging = false
      Sensor = false
      Gradient = Gradient.Ldg
      Direction = [| 2.0; 1.0 |]
      RandomMatrix = false
      Mean = [| 1.0 |]
      Region = Regions.ofStates States.burgers
      Noise = 0 }

[<Tests>]
let tests =
    testList
        "laws"
        [ Settings.tests
              "elements"
              [ elementLaw "quadrature is exact" exactness; elementLaw "summation by parts" summationByParts ]

          for dimension in Enum.GetValues<Shape>() |> Array.map Shapes.dimension |> Array.distinct do
              Settings.tests
                  $"gradients in {dimension}D"
                  [ for solver in solvers do
                        Bounds.lemma3 solver Gradient.Ldg dimension
                        Bounds.spuriousMode solver dimension ]

          Settings.tests
              "smooth data"
              [ for shape in Enum.GetValues<Shape>() do
                    for solver in solvers -> smoothRate solver shape ]

          test "the constant of Lemma 3 does not depend on h, and matches an independent implementation" {
              for degree, expected in List.zip [ 1..4 ] [ 0.55; 0.45; 0.39; 0.35 ] do
                  for cells in [ 2; 4 ] do
                      let spectrum =
                          Bounds.Spectrum
                              { uniformTriangles degree with
                                  Cells = cells }

                      let ratio = min (spectrum.LeastRatio(Solvers.kernel, 0)) (spectrum.LeastRatio(Solvers.kernel, 1))
                      Problems.expectWithin 0.02 $"degree {degree} on {cells} cells" expected ratio
          } ]
