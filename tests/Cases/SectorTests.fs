/// Rotated periodic sides, boxes through a map, and meshes that are halved.
module Ecav.Tests.SectorTests

open System
open System.IO
open Ecav
open Ecav.IO
open Ecav.Tests.Command
open Ecav.Tests.Problems
open Expecto

/// A sixth of a ring. The flow swirls, and has six lobes.
let private sector =
    """equation = { name = "navier-stokes", mu = 0.01 }
scheme = { degree = 2, gradient = "br1" }
time = { end = 0.05, dt = 0.0025 }
boundary.default = "wall"
[mesh]
shape = "quad"
lower = [1, 0]
upper = [2, 1]
cells = [3, 3]
map = ["x*cos(pi/3*y)", "x*sin(pi/3*y)"]
periodic = ["y"]
[define]
lobes = "sin(6*atan2(y, x) + 2*hypot(x, y))"
[initial]
rho = "1 + 0.2*lobes"
u = "-0.5*y + 0.1*x*lobes"
v = "0.5*x + 0.1*y*lobes"
p = "1 + 0.1*lobes"
"""

let private load (settings: string list) = Case.Parse(sector, "sector.toml", Array.ofList settings)
let private meshOf settings = (load settings).Discretisation.Mesh
let private rotationOf (mesh: Mesh) = (Array.exactlyOne mesh.Outline.Rotations).Describe mesh.Dimension

/// A box of hexes or tets, wrapped around z.
let private wrapped (shape: Shape) (degrees: float) (inner: float) =
    let place (x: float[]) =
        let struct (sine, cosine) = Double.SinCosPi(degrees / 180.0 * x[1])
        [| (inner + x[0]) * cosine; (inner + x[0]) * sine; x[2] |]

    BentBox.create (Mesh.Box(shape, Array.zeroCreate 3, Array.create 3 1.0, [| 2; 4; 2 |])) 1 place

let private refused =
    [ [ "mesh.map=['x', 'y*(x - 1.5)']" ], "mesh.map: the map folds"
      [ "mesh.map=['(x - 1.4)^2', 'y']" ], "mesh.map: the map folds"
      [ "mesh.upper=[2, 6.5]"; "mesh.cells=[4, 30]" ], "mesh.map: the map folds"
      [ "mesh.map=['x', 'sqrt(y - 0.5)']" ], "the new y is NaN at (1, 0)"
      [ "mesh.map=['x', 'y + t']" ], "mesh.map"
      [ "mesh.map=['x']" ], "one formula for each axis"
      [ "mesh.map=['x*(1 + y)', 'y']" ], "after mesh.map, the periodic sides \"bottom\" and \"top\" do not match"
      [ "mesh.periodic=[{ sides = ['bottom', 'top'], angle = -60 }]" ],
      "a rotation of 60 degrees about (0, 0), state it"
      [ "mesh.halvings=20" ], "mesh.halvings:" ]

[<Tests>]
let tests =
    testList
        "sectors"
        [ test "a swirling flow in a sector is that in the whole ring" {
              let part, ring = (load []).Solve(), (load [ "mesh.upper=[2, 6]"; "mesh.cells=[3, 18]" ]).Solve()
              Expect.isEmpty ring.Discretisation.Mesh.Outline.Rotations "the ring closes by itself"
              expectClose 1e-12 "the unknowns" (Array.take part.Values.Length ring.Values) part.Values
          }

          test "three ranks agree with one, on LDG" {
              use scratch = new Files.Scratch()
              let path, settings = scratch.Write("sector.toml", sector), [ "scheme.gradient=ldg"; "time.end=0.005" ]
              let problem = Case.Load(path, Array.ofList settings)

              let job: Launchers.Job =
                  { Ranks = 3
                    Arguments = [ "solve"; scratch.PathOf "three"; path ] @ settings }

              Launchers.perJob Launchers.openMpi scratch.Folder [ job ] |> ignore
              Launchers.solve problem (scratch.PathOf "one") |> ignore
              SharedCases.expectSameState 1e-12 problem (scratch.PathOf "three") (scratch.PathOf "one")
          }

          test "the rotation is found from the sides" {
              for shape, degrees, expected in [ Shape.Hex, 40.0, 40; Shape.Tet, 90.0, 90; Shape.Hex, 200.0, -160 ] do
                  let mesh = (wrapped shape degrees 1.0).WithAnyPeriodic("bottom", "top")
                  Expect.equal (rotationOf mesh) $"{expected} degrees about the axis (0, 0, 1) through (0, 0, 0)" "it"
          }

          test "the ends of half a ring are no shifted copies" {
              let half = [ "mesh.upper=[2, 3]"; "mesh.cells=[2, 6]" ]
              Expect.stringContains (rotationOf (meshOf half)) "180 degrees about (0, 0)" "the rotation"
          }

          test "a twist is never guessed, but may be stated" {
              let twist (x: float[]) =
                  let struct (sine, cosine) = Double.SinCosPi(x[2] / 6.0)
                  [| x[0] * cosine - x[1] * sine; x[0] * sine + x[1] * cosine; x[2] |]

              let mesh = (Mesh.Box(Shape.Hex, [| 1; 0; 0 |], [| 2; 3; 1 |], [| 2; 2; 3 |])).Moved twist
              expectRefusal "with a shift of 1 along it" (fun () -> mesh.WithAnyPeriodic("back", "front"))
              let joined = mesh.WithRotatedPeriodic("back", "front", -30.01, [| 0; 0; -2 |])
              Expect.stringStarts (rotationOf joined) "30 degrees about the axis (0, 0, 1)" "the rotation"
              expectRefusal "no longer match" (fun () -> joined.Moved twist)
          }

          test "sides that are written to seven digits, and meet on the axis, leak nothing" {
              let rim = [| for k in 0..2 -> Double.SinCosPi(0.1 + float k / 7.0) |]

              let exact =
                  [| 0.3
                     0.1
                     for struct (sine, cosine) in rim do
                         yield! [ 0.3 + cosine; 0.1 + sine ] |]

              let points = exact |> Array.mapi (fun k x -> x + 1e-7 * sin (float (k * k + 1)))
              let sides = [ Side("a", [| [| 0; 1 |] |]); Side("b", [| [| 0; 3 |] |]) ]
              let pie = Mesh.Create(2, points, [ CellBlock(Shape.Triangle, [| 0; 1; 2; 0; 2; 3 |]) ], sides)
              let ours = Discretisation(Euler 2, pie.WithRotatedPeriodic("a", "b"), Scheme 1, Boundary.Wall)
              let rate = (Reference.evaluate ours 0.0 (ours.Project(rough ours.Equation 2, 0.0))).Rate
              let masses = [| for cell in Cell.All ours -> cell.Volume * (cell.Mean(cell.Unknowns rate))[0] |]
              Expect.isLessThan (abs (Array.sum masses)) (1e-12 * largest masses) "the rate of the mass"
          }

          test "an equation file needs its vectors named, and a scalar law must have no direction" {
              use scratch = new Files.Scratch()

              let sound =
                  """name = "sound"
dimension = 2
variables = ["u", "p", "v"]
flux = ["p*nx", "u*nx + v*ny", "p*ny"]
entropy = "(u^2 + v^2 + p^2)/2"
entropy_flux = "p*(u*nx + v*ny)"
wave_speed = "1"
"""

              let withEquation (equation: string) (initial: string) =
                  load [ $"equation={equation}"; $"initial={initial}"; "boundary.default=initial" ]

              let ofFile text =
                  let path = scratch.Write("sound.toml", text)
                  withEquation $"{{ file = '{path}' }}" "{ u = 0, v = 0, p = 1 }"

              expectRefusal "does not say which of its variables are vectors" (fun () -> ofFile sound)
              let named = ofFile (sound + "primitive_vectors = { velocity = ['u', 'v'] }")

              expectClose
                  1e-14
                  "u, turned"
                  [| 0.5; 0.0; sqrt 0.75 |]
                  (named.Discretisation.Turnings[1].Column(0).ToArray())

              expectRefusal "Burgers has a flux that changes" (fun () ->
                  withEquation "{ name = 'burgers' }" "{ u = 1 }")
          }

          for file, dimension, expected in
              [ "periodic-annulus-sector.msh", 2, "60 degrees about (0, 0)"
                "refused/periodic-torus-sector.msh", 3, "60 degrees about the axis (0, 0, 1) through (0, 0, 0)" ] do
              test $"the sides of {file} are joined" {
                  let mesh = GmshFile.Read(Files.referenceData $"meshes/{file}")
                  let first, second = if dimension = 2 then "3", "4" else "1", "2"
                  Expect.stringEnds (rotationOf (mesh.WithRotatedPeriodic(first, second))) expected "the rotation"
              }

          test "a map bends to the order that the scheme follows, and a stretch leaves the cells straight" {
              let bent, stretched = meshOf [ "scheme.degree=4" ], meshOf [ "mesh.map=['-x^3', 'y']" ]
              Expect.equal (bent.Outline.Orders, stretched.Outline.Orders) ([| 5 |], [| 1 |]) "the orders"
              expectWithin 1e-7 "the sector's area" (Math.PI / 2.0) bent.Volume
              expectWithin 1e-14 "the mirrored box's area" 7.0 stretched.Volume
          }

          for settings, words in refused do
              test $"{List.head settings} is refused" { expectRefusal words (fun () -> load settings) }

          test "a mesh from a file converges as it is halved" {
              use scratch = new Files.Scratch()
              File.WriteAllText(scratch.PathOf "ring.msh", SharedCases.ringMesh)

              let case =
                  "equation.name = 'euler'\nmesh.file = 'ring.msh'\nscheme.degree = 2\ntime.end = 0\n"
                  + "boundary.default = 'exact'\nexact = { rho = '2 + sin(x + y)', u = 0, v = 0, p = 1 }"

              let path = scratch.Write("wave.toml", case)
              Results.expectSuccess (ecav [ "converge"; path; "--out"; scratch.PathOf "out"; "--halvings"; "1,3" ])
              let table = columns (scratch.PathOf "out/convergence.csv")
              Expect.equal (table["cells"] |> Array.map (fun k -> k / table["cells"][0])) [| 1; 4; 64 |] "the cells"
              expectWithin 0.03 "the order of the projection" 3.0 (table["order"][2])
          } ]
