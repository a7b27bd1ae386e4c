module Ecav.Tests.GmshShapeTests

open System
open Expecto
open Ecav
open Ecav.IO
open Ecav.Tests.GmshShapes
open Ecav.Tests.MshSamples
open Ecav.Tests.Problems

let private meshOf (geometry: string) (options: string) =
    use scratch = new Files.Scratch()
    GmshFile.Read(generate scratch geometry options)

let private kinds (mesh: Mesh) = [ for block in mesh.Cells.Blocks -> block.Shape, block.Order ] |> List.sort

let private quads = disc + "Recombine Surface{1};\n"

/// The geometry, its shapes and order, its exact volume, and how near to that the order comes.
let private curved =
    [ "a disc", mixedDisc, [ Shape.Triangle; Shape.Quad ], 1, 8.0 * sin (Math.PI / 8.0), 1e-12
      "a disc", mixedDisc, [ Shape.Triangle; Shape.Quad ], 2, Math.PI, 1e-4
      "a disc", mixedDisc, [ Shape.Triangle; Shape.Quad ], 3, Math.PI, 2e-5
      "a disc", mixedDisc, [ Shape.Triangle; Shape.Quad ], 8, Math.PI, 1e-10
      "a ball", ball, [ Shape.Tet ], 2, 4.0 * Math.PI / 3.0, 3e-3
      "a twisted block", twistedBlock, [ Shape.Hex ], 2, 2.0, 1e-2 ]

let private formats =
    [ for name, geometry, shapes, order, volume, tolerance in curved do
          test $"{name} of order {order} has its volume and its side in all four formats" {
              for format in [ "msh22"; "msh22 -bin"; "msh41"; "msh41 -bin" ] do
                  let mesh = meshOf geometry $"-{dimensionOf shapes.Head} -order {order} -format {format}"
                  Expect.equal (kinds mesh) [ for shape in shapes -> shape, order ] "the cells"
                  expectWithin tolerance $"the volume in {format}" volume mesh.Volume
                  Expect.sequenceEqual (Array.sort (mesh.FacesOf "rim")) mesh.BoundaryFaces "the side is the boundary"
          } ]

/// A node out of place would bend a cell. A wrong inner node would leave the volume as it is.
let private nodeOrders =
    let square = "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 1, 2};\n"
    let cube = "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 2, 3};\n"
    let coarse = "Transfinite Curve{:} = 3; Transfinite Surface{:};\n"

    let single = "Transfinite Curve{:} = 2; Transfinite Surface{:}; Recombine Surface{:};\n"

    [ for shape, geometry in
          [ Shape.Triangle, square + coarse
            Shape.Quad, square + coarse + "Recombine Surface{:};\n"
            Shape.Tet, cube + coarse
            Shape.Hex, cube + single + "Transfinite Volume{1};\n"
            Shape.Prism, square + coarse + "Extrude {0.3, 0, 1} { Surface{1}; Layers{1}; Recombine; }\n"
            Shape.Pyramid, cube + single ] do
          for order, lacking in [ 1, 0; 2, 0; 2, 1; 3, 0; 5, 1; (if dimensionOf shape = 2 then 8 else 6), 0 ] do
              test $"""the nodes of {[ "a"; "an incomplete" ][lacking]} {shape} of order {order} are evenly spaced""" {
                  let options = $"-{dimensionOf shape} -order {order}"
                  let mesh = meshOf $"{geometry}Mesh.SecondOrderIncomplete = {lacking};\n" options
                  let block = mesh.Cells.Blocks |> Array.find (fun block -> block.Shape = shape)
                  Expect.equal block.Order order "the order"

                  for cell in 0 .. block.Count - 1 do
                      let vertices = Array.init (Shapes.corners shape).Length (fun v -> block.Vertex(cell, v))
                      let straight = CellBlock(shape, vertices)

                      let expected =
                          straight.Place(mesh.Cells.Coordinates, 0)
                          |> straight.Mapping.Positions(Shapes.uniformPoints shape order)

                      expectClose 1e-9 "the nodes" expected (block.Place(mesh.Cells.Coordinates, cell))
              } ]

/// How far a uniform flow has moved after 20 steps.
let private drift (mesh: Mesh) (scheme: Scheme) =
    let euler = Euler mesh.Dimension
    let state = euler.FromPrimitive [| 1.2; yield! Array.take mesh.Dimension [| 0.5; -0.3; 0.2 |]; 1.0 |]
    let flow = Func<float[], float, float[]>(fun _ _ -> state)
    use simulation = new Simulation(Discretisation(euler, mesh, scheme, Boundary.Fixed flow), flow)

    for _ in 1..20 do
        simulation.Step 1e3

    simulation.Snapshot().Values |> Array.mapi (fun i x -> x - state[i % state.Length]) |> largest

let private uniformFlows =
    [ for name, geometry, shape in [ "ball", ball, Shape.Tet; "twisted block", twistedBlock, Shape.Hex ] do
          for formulation in formulationsOf shape do
              test $"a {name} holds a uniform flow in the {formulation} formulation" {
                  let euler, mesh = Euler 3, meshOf geometry "-3 -order 2"

                  let flow =
                      Func<float[], float, float[]>(fun _ _ -> euler.FromPrimitive [| 1.2; 0.5; -0.3; 0.2; 1.0 |])

                  for degree in [ 2; 3 ] do
                      let scheme = Scheme(degree, Formulation = formulation)
                      let discretisation = Discretisation(euler, mesh, scheme, Boundary.Fixed flow)
                      let patch = discretisation.Domain.Patches[0]
                      Expect.exists (seq { 0 .. patch.Count - 1 }) patch.IsCurved "some cell is curved"

                      let solution = Simulation.Solve(discretisation, flow, 0.1, TimeStepping(FixedStep = 0.002))
                      let expected = Array.replicate discretisation.NodeCount (flow.Invoke([||], 0.0)) |> Array.concat
                      let drift = largest (Array.map2 (-) solution.Values expected)
                      Expect.isLessThan drift 1e-11 $"the drift at degree {degree}"
              } ]

let private interpolatedMaps =
    [ test "a map that the degree cannot follow is interpolated without a gap, and the case says so" {
          use scratch = new Files.Scratch()
          let path = generate scratch layeredRing "-3 -order 4"
          let mesh = GmshFile.Read path
          Expect.hasLength (kinds mesh) 4 "all four shapes"
          expectWithin 1e-5 "the volume" (1.125 * Math.PI + 0.5) mesh.Volume

          for degree in 1..4 do
              Expect.isLessThan (drift mesh (Scheme degree)) 1e-11 $"the drift at degree {degree}"

          let notes degree =
              let text = $"[equation]\nname = 'burgers'\n[mesh]\nfile = '{path}'\n[scheme]\ndegree = {degree}\n"
              let rest = "[initial]\nu = 1\n[boundary]\ndefault = 'outflow'\n[time]\nend = 1\n"
              Runs.RunText.Notes(Case.Parse(text + rest, "case.toml")) |> String.concat "\n"

          Expect.stringContains (notes 2) "order 4, but degree 2 keeps a uniform flow only up to order 2" "the note"
      }

      test "incomplete hexes follow the serendipity map" {
          let bend (x: float[]) = x |> Array.mapi (fun i xi -> xi + 0.1 * x[(i + 1) % 3] ** 3.0 * x[(i + 2) % 3] * xi)
          let whole = (unitBox Shape.Hex 1).WithOrder(3).Moved(bend).Cells
          let block, coordinates = whole.Blocks[0], ResizeArray whole.Coordinates
          let isOnEdge (steps: int[]) = (steps |> Array.filter (fun i -> i % 3 <> 0)).Length <= 1
          let given = (Shapes.lattice Shape.Hex 3, block.Nodes) ||> Array.map2 (fun s n -> if isOnEdge s then n else -1)
          let completed = Serendipity.complete coordinates (block.WithNodes given)
          expectClose 1e-14 "the nodes" (block.Place(whole.Coordinates, 0)) (completed.Place(coordinates.ToArray(), 0))
      } ]

/// Areas from meshio.
let private published =
    [ for file, kind, elements, area in
          [ "euler-vortex", (Shape.Quad, 1), 400, 400.0
            "periodic-annulus-sector", (Shape.Triangle, 3), 26, 1.57079518761 ] do
          test $"the published mesh {file} has its area" {
              let mesh = GmshFile.Read(Files.referenceData $"meshes/{file}.msh")
              Expect.equal (kinds mesh, mesh.ElementCount) ([ kind ], elements) "the cells"
              expectWithin 1e-11 "the area" area mesh.Volume
          } ]

/// Sizes from Green's theorem or a quadrature of the Jacobian, in numpy.
let private samples =
    [ for file, size in
          [ "Ringleb_4th.msh", 2.471205669
            "mesh_karman_OriginalBox_MEDIUM_0_half.msh", 58.42920368
            "Ring_transfinite_Quad8.msh", 9.417442711
            "cylinder.msh", 399.2146019
            "periodic-torus-sector.msh", 6.58267725
            "cube_all.msh", 1.0 ] do
          test $"the published mesh {file} has its size and holds a uniform flow" {
              let mesh = GmshFile.Read(Files.referenceData $"meshes/refused/{file}")
              expectWithin 1e-8 "the size" size mesh.Volume

              for degree in [ 1; 3 ] do
                  Expect.isLessThan (drift mesh (Scheme degree)) 1e-11 $"the drift at degree {degree}"
          } ]

let private refusals =
    [ for geometry, options, kind, remedy in
          [ disc, "-2 -order 9", "triangle with 55 nodes (Gmsh type 45)", "gmsh -2 -order 8"
            quads, "-2 -order 10 -format msh22", "quadrangle with 121 nodes", "gmsh -2 -order 8"
            plate, "-1 -order 2", "line with 3 nodes", "gmsh -1 -order 1" ] do
          test $"a {kind} is refused with its number, its line and the remedy" {
              use scratch = new Files.Scratch()
              let path = generate scratch geometry options

              Expect.throwsC (fun () -> GmshFile.Read path |> ignore) (fun thrown ->
                  let error = thrown :?> InputException
                  let number = IO.File.ReadAllLines(path).[error.Line.Value - 1].Split(' ')[0]
                  Expect.stringStarts error.Cause $"element {number} is a {kind}" "the cause"
                  Expect.stringContains error.Cause remedy "the remedy")
          }

      test "a triangle whose edge bends through it is refused as inverted" {
          let withMidpointAt (height: string) =
              "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 0 1 0\n"
              + $"4 0.5 {height} 0\n5 0.5 0.5 0\n6 0 0.5 0\n$EndNodes\n$Elements\n1\n7 9 0 1 2 3 4 5 6\n$EndElements\n"

          expectWithin 1e-14 "the area under a parabola" (0.5 + 0.2) (read (withMidpointAt "-0.3")).Volume
          expectRefusal "sample.msh:15: triangle element 7 is inverted" (fun () -> read (withMidpointAt "0.4"))
      }

      test "the skin of a body is no mesh of it" { expectRefusal "gmsh -3" (fun () -> meshOf ball "-2") } ]

[<Tests>]
let tests =
    testList "Gmsh shapes" (formats @ nodeOrders @ uniformFlows @ interpolatedMaps @ published @ samples @ refusals)
