module Ecav.Tests.ShapeCaseTests

open System.IO
open Expecto
open Ecav
open Ecav.IO
open Ecav.Tests.GmshShapes
open Ecav.Tests.Problems

/// A linear density in a uniform flow. Left standing, it would end with a relative error of 6e-3.
let private cuboid =
    """[equation]
name = "euler"
[mesh]
shape = "hex"
lower = [0, 0, 0]
upper = [1, 2, 3]
cells = [2, 2, 2]
[scheme]
degree = 2
[exact]
rho = "2 + 0.1*(x - 0.5*t) + 0.2*(z - 0.3*t)"
u = 0.5
v = 0
w = 0.3
p = 1
[boundary]
left = "exact"
right = "exact"
bottom = "wall"
top = "wall"
back = "exact"
front = "exact"
[time]
end = 0.2
"""

let private load (overrides: string list) = Case.Parse(cuboid, "cuboid.toml", Array.ofList overrides)

let private expectBlamed (setting: string) (words: string) (others: string list) =
    Expect.throwsC (fun () -> load (others @ [ setting ]) |> ignore) (fun thrown ->
        Expect.stringStarts (thrown :?> InputException).Message $"--set {setting}: " "the place"
        Expect.stringContains thrown.Message words "the cause")

let private onFile (path: string) = [ $"mesh={{ file = '{path}' }}"; "boundary={ rim = 'exact' }" ]

[<Tests>]
let tests =
    testList
        "Shape cases"
        [ for shape, elements in [ "hex", 8; "tet", 48; "prism", 16; "pyramid", 48 ] do
              test $"a box of {shape} cells carries a linear density" {
                  let case = load [ $"mesh.shape={shape}" ]
                  Expect.equal case.Discretisation.Mesh.ElementCount elements "the elements"
                  Expect.isLessThan (case.Solve().L2Error case.Exact).Relative 2e-4 "the error"
              }

              test $"Burgers' equation runs on {shape} cells" {
                  let burgers =
                      [ "equation.name=burgers"; "exact={ u = '(1 + x)/(1 + t)' }"; "boundary={ default = 'exact' }" ]

                  let case = load ($"mesh.shape={shape}" :: burgers)
                  Expect.isLessThan (case.Solve().L2Error case.Exact).Relative 1e-4 "the error"
              }

          test "probes are found in curved cells of all four shapes, and at the tips of pyramids" {
              let mesh, random = distorted ((allShapes 2).WithOrder 2), System.Random 1
              let tips = mesh.Cells.Blocks |> Array.find (fun block -> block.Shape = Shape.Pyramid)

              let points =
                  [| for _ in 1..60 -> Array.init 3 (fun _ -> 0.1 + 0.8 * random.NextDouble())
                     for cell in 0 .. tips.Count - 1 -> mesh.Cells.Position(tips.Vertex(cell, 4)) |]

              let found = Gauges.PointLocator.Find(Discretisation(Burgers 3, mesh, Scheme 2, Boundary.Outflow), points)
              let places = [| for struct (_, place) in found -> place |]
              Expect.hasLength (places |> Array.distinctBy _.Block.Element.Shape) 4 "the shapes"

              for point, place in Array.zip points places do
                  expectClose 1e-9 "the position" point (place.Block.Positions [| place.Reference |] place.Cell)
          }

          test "a scheme that the mesh cannot take is refused at its key" {
              use scratch = new Files.Scratch()
              expectBlamed "scheme.formulation=nodal" "tetrahedra have only the modal" [ "mesh.shape=tet" ]
              expectBlamed "scheme.degree=7" "from 1 to 6" [ "mesh.shape=tet" ]

              expectBlamed
                  "scheme.formulation=nodal"
                  "in one mesh"
                  (onFile (MshSamples.generate scratch mixedDisc "-2"))
          }

          test "[output] chooses the cells and the plane" {
              let output = (load [ "output.vtk_cells=linear"; "output.slice={ y = 2 }" ]).Output
              Expect.equal (output.Cells, output.Slice) (VtkCells.Linear, Plane(1, 2.0)) "the choices"
              expectBlamed "output.slice={ y = 2.5 }" "y runs from 0 to 2" []
              expectBlamed "output.slice={ x = 1, y = 1 }" "one plane" []
              expectBlamed "output.pictures=['density']" "rho, u, v, w, p, schlieren" []
              expectBlamed "output.slice=z" "one plane" []
              expectBlamed "output.slice={ r = 1 }" "unknown key 'r'" []

              expectRefusal "only a 3D mesh" (fun () ->
                  Case.Parse(SampleCase.channel, "channel.toml", "output.slice={ z = 0 }"))
          }

          test "the command writes a 3D case as [output] asks" {
              use scratch = new Files.Scratch()
              let output = "[output]\ntimes = [0]\nvtk_cells = 'linear'\npictures = ['w']\nslice = { x = 0.25 }\n"
              let path, folder = scratch.Write("cuboid.toml", cuboid + output), scratch.PathOf "out"
              Expect.equal (Command.ecav [ "run"; path; "--out"; folder; "--set"; "time.end=0" ]).ExitCode 0 "the exit"
              let written name = Path.Combine(folder, name)
              Expect.stringContains (File.ReadAllText(written "solution_0000.vtu")) "NumberOfCells=\"64\"" "subcells"
              Expect.equal (Directory.GetFiles(folder, "*_0000.png")) [| written "w_0000.png" |] "the pictures"

              use simulation = (load []).Start()
              Plots.Slice(simulation.Snapshot(), "w", 0, 0.25, scratch.PathOf "w.png")
              let isSame = File.ReadAllBytes(written "w_0000.png") = File.ReadAllBytes(scratch.PathOf "w.png")
              Expect.isTrue isSame "the picture is of that plane"
          }

          test "the gas comes to rest without loss in front of the curved cylinder and behind it" {
              let solution = Case.Load(Files.inCheckout "cases/cylinder.toml").Solve()
              let samples = solution.Sample(solution.Discretisation.Blocks[0], Shapes.vertices Shape.Quad, false)
              let corners = Array.zip (Array.chunkBySize 2 samples.Positions) (Array.chunkBySize 4 samples.States)
              let atRest = corners |> Array.filter (fun (x, _) -> abs (abs x[0] - 0.5) + abs x[1] < 1e-9)
              Expect.hasLength atRest 4 "two elements meet at each stagnation point"

              for _, state in atRest do
                  expectWithin 2e-3 "the isentropic stagnation density" ((1.0 + 0.2 * 0.3 * 0.3) ** 2.5) state[0]
          }

          test "the size of a box counts its shape's elements and nodes" {
              let cells = "mesh.cells=[1000, 1000, 100]"
              expectBlamed cells "100,000,000 elements with 13,500,000,000 unknowns" []
              expectBlamed cells "600,000,000 elements with 30,000,000,000 unknowns" [ "mesh.shape=tet" ]
          } ]
