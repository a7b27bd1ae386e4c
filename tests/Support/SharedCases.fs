/// Tiny cases for runs on several ranks.
module Ecav.Tests.SharedCases

open System
open System.IO
open Ecav.IO
open Ecav.IO.Checkpoints
open Expecto

let private euler (mesh: string) (scheme: string) (velocities: string) (boundary: string) =
    $"[equation]\nname = \"euler\"\n[mesh]\n{mesh}\n[scheme]\n{scheme}\n[boundary]\n{boundary}\n[time]\nend = 0.02\n"
    + "[initial]\nrho = \"1.5 + 0.4*sin(3*x + 2*y + z) + if(x + y < 0.71, 0.3, 0)\"\n"
    + $"{velocities}\np = \"1 + 0.2*cos(2*x - y)\"\n"

let private box (shape: string) (cells: int list) (periodic: string) =
    let entries (f: int -> string) = String.Join(", ", List.map f cells)
    let lower, upper = entries (fun _ -> "0"), entries (fun _ -> "1.3")
    $"shape = \"{shape}\"\nlower = [{lower}]\nupper = [{upper}]\ncells = [{entries string}]\nperiodic = [{periodic}]"

/// A ring of skewed quads inside one of triangles. The LDG direction alone does not switch it.
let ringMesh =
    let around, random = 7, Random 3
    let vertex (i: int) (j: int) = 1 + i % around + around * j
    let shaken (x: int) = float x + 0.3 * (random.NextDouble() - 0.5)

    let nodes =
        [ for j in 0..3 do
              for i in 0 .. around - 1 do
                  let angle, radius = 2.0 * shaken i / float around, 1.5 + shaken j

                  FormattableString.Invariant
                      $"{vertex i j} {radius * Double.CosPi angle} {radius * Double.SinPi angle} 0" ]

    let cells =
        [ for j in 0..2 do
              for i in 0 .. around - 1 do
                  let a, b, c, d = vertex i j, vertex (i + 1) j, vertex (i + 1) (j + 1), vertex i (j + 1)

                  if j < 2 then
                      $"3 2 1 1 {a} {b} {c} {d}"
                  else
                      $"2 2 1 1 {a} {b} {c}"
                      $"2 2 1 1 {a} {c} {d}" ]
        |> List.mapi (fun k cell -> $"{k + 1} {cell}")

    let section (name: string) (lines: string list) = [ "$" + name; string lines.Length; yield! lines; "$End" + name ]
    String.Join("\n", [ "$MeshFormat"; "2.2 0 8"; "$EndMeshFormat" ] @ section "Nodes" nodes @ section "Elements" cells)

let private plane, space = "u = 0.3\nv = -0.2", "u = 0.3\nv = -0.2\nw = 0.1"

/// Writes the cases as NAME.toml.
let write (folder: string) =
    let cylinder = Files.inCheckout "cases/cylinder.msh"
    let walls = "default = \"wall\""
    File.WriteAllText(Path.Combine(folder, "ring.msh"), ringMesh)
    File.WriteAllText(Path.Combine(folder, "plate.msh"), Blocks.plated 1 3)

    for name, text in
        [ "line", euler (box "line" [ 13 ] "") "degree = 3" "u = 0.3" "left = \"initial\"\nright = \"outflow\""
          "torus", euler (box "triangle" [ 5; 3 ] "\"x\", \"y\"") "degree = 2" plane ""
          "cylinder", euler $"file = '{cylinder}'" "degree = 2" plane walls
          "hexes", euler (box "hex" [ 3; 2; 3 ] "\"y\"") "degree = 2\nformulation = \"nodal\"" space walls
          "tets", euler (box "tet" [ 2; 1; 2 ] "\"x\", \"y\"") "degree = 1" space walls
          "refined",
          euler (box "quad" [ 4; 3 ] "\"x\"" + "\nrefine = \"if(x + y < 0.6, 2, 0)\"") "degree = 2" plane walls
          "refined-hexes",
          euler (box "hex" [ 2; 2; 2 ] "\"y\"" + "\nrefine = \"if(x + y + z < 0.6, 1, 0)\"") "degree = 2" space walls
          "multirate",
          (euler (box "quad" [ 16; 3 ] "\"y\"" + "\nrefine = \"if(x + y < 0.3, 2, 0)\"") "degree = 2" plane walls)
              .Replace("[time]", "[time]\nmultirate = true")
          "prisms", euler (box "prism" [ 2; 2; 2 ] "\"y\"") "degree = 2" space walls
          "refined-pyramids",
          euler (box "pyramid" [ 2; 1; 1 ] "\"y\"" + "\nrefine = \"if(x < 0.4, 1, 0)\"") "degree = 2" space walls
          "plate", euler "file = \"plate.msh\"" "degree = 2" plane (walls + "\nplate = \"wall\"")
          "river",
          "equation.name = \"shallow-water\"\nscheme.degree = 2\ntime.end = 0.02\nboundary.default = \"wall\"\n"
          + "fields.bed = \"0.2*x*y\"\nsource.hu = \"t*x - u\"\n"
          + "initial = { h = \"1 + 0.1*x\", u = 0.3, v = 0 }\n[mesh]\n"
          + box "triangle" [ 4; 3 ] ""
          "viscous",
          (euler (box "triangle" [ 4; 3 ] "") "degree = 2" plane "default = \"no-slip\"")
              .Replace("\"euler\"", "\"navier-stokes\"\nmu = 0.01")
          "plasma",
          (euler (box "quad" [ 4; 3 ] "\"x\"") "degree = 2" (space + "\nbx = \"x*y\"\nby = 0.5\nbz = 0.1") walls)
              .Replace("euler", "mhd")
          "ring", euler "file = \"ring.msh\"" "degree = 2" plane walls ] do
        File.WriteAllText(Path.Combine(folder, name + ".toml"), text)

let expectClose (tolerance: float) (actual: float[]) (expected: float[]) (what: string) =
    Expect.equal actual.Length expected.Length $"the number of {what}"
    Expect.isNonEmpty actual what

    let worst = Array.fold2 (fun worst a b -> max worst (abs (a - b) / max 1.0 (abs b))) 0.0 actual expected
    Expect.isTrue (worst <= tolerance) $"{what} differ by {worst}"

/// Two checkpoints are of the same problem and the same step, and their unknowns agree.
let expectSameState (tolerance: float) (problem: Case) (actual: string) (expected: string) =
    use a = new CheckpointFile(actual)
    use b = new CheckpointFile(expected)

    let counts (file: CheckpointFile) =
        let s = file.Header.Stepping in s.StepsAccepted, s.StepsRejected, s.LimiterActions

    Expect.isNull (a.Header.Identity.DifferenceFrom b.Header.Identity) "what tells the problems apart"
    Expect.equal (counts a) (counts b) "the accepted and rejected steps, and the limiter's actions"
    expectClose tolerance (a.ReadUnknowns problem.Discretisation) (b.ReadUnknowns problem.Discretisation) "unknowns"
