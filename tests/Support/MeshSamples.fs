/// Small meshes in the formats other than MSH 2.2 and 4.1.
module Ecav.Tests.MeshSamples

open System
open System.Globalization
open System.IO
open Ecav.IO

/// [0, 2] x [0, 1] as a quad and two triangles.
let su2 =
    """% A title
NDIME= 2
NELEM= 3
9 0 1 4 3 0
5 1 2 5 1
5 1 5 4 2
NPOIN= 6
0 0 0
1 0 1
2.0 0 2
0 1 3
1 1 4
2 1e0 5
NMARK= 2
MARKER_TAG= inlet
MARKER_ELEMS= 1
3 3 0
MARKER_TAG= floor
MARKER_ELEMS= 2
3 0 1
3 1 2
"""

/// The same. The inner edge from 2 to 6 has both its nodes in the set "corner".
let abaqus =
    """*Heading
 A title
*Node, nset=everything
1, 0., 0.
2, 1., 0.
3, 2.D0, 0.
4, 0., 1.
5, 1., 1.
6, 2., 1.
** A comment
*Element, type=CPS4R, elset=fluid
1, 1, 2, 5, 4
*ELEMENT, TYPE=CPS3,
 ELSET=fluid
2, 2, 3, 6
3, 2, 6,
 5
*ELEMENT, type=T3D2, ELSET=inlet
4, 4, 1
*NSET, NSET=floor, GENERATE
1, 3, 1
*Nset, nset=outlet
3, 6,
*Nset, nset=corner
2, OUTLET
*Elset, elset=last
3
*Surface, type=ELEMENT, name="the lid"
1, S3
last, S2
*Material, name=air
*Density
1.2,
"""

/// A brick of 1 by 2 by 3 as a part with one instance, and a surface for each of its faces.
let cubit =
    """*HEADING
*PART, NAME=Part-Default
*NODE, NSET=ALLNODES
1, 0, 0, 0
2, 1, 0, 0
3, 1, 2, 0
4, 0, 2, 0
5, 0, 0, 3
6, 1, 0, 3
7, 1, 2, 3
8, 0, 2, 3
*ELEMENT, TYPE=C3D8R, ELSET=EB1
1, 1, 2, 3, 4, 5, 6, 7, 8
*END PART
*ASSEMBLY, NAME=ASSEMBLY1
*INSTANCE, NAME=Part-Default_1, PART=Part-Default
*END INSTANCE
"""
    + String.concat "" [ for face in 1..6 -> $"*SURFACE, NAME=SS{face}\nPart-Default_1.EB1, S{face}\n" ]
    + "*END ASSEMBLY\n"

/// [0, 2] x [0, 1] in two triangles. Curve 3 is in group 5, and the point has the bounding box that 4.1 dropped.
let msh40 =
    """$MeshFormat
4 0 8
$EndMeshFormat
$PhysicalNames
1
1 5 "inlet"
$EndPhysicalNames
$Entities
1 1 1 0
1 0 0 0 0 0 0 0
3 0 0 0 0 1 0 1 5 0
7 0 0 0 2 1 0 0 1 3
$EndEntities
$Nodes
2 4
3 1 1 2
10 0 0 0 0
40 0 1 0 1
7 2 0 2
20 2 0 0
30 2 1 0
$EndNodes
$Elements
2 3
3 1 1 1
1 40 10
7 2 2 2
11 10 20 30
12 10 30 40
$EndElements
"""

let private hohqMesh (nodes: float list list) (elementType: string) (cells: int list list) (comments: string list) =
    let numbered (rows: string list list) = rows |> List.mapi (fun i row -> String.concat ", " (string (i + 1) :: row))

    [ "*Heading\n File created by HOHQMesh\n*NODE"
      yield! numbered (List.map (List.map string) nodes)
      $"*ELEMENT, type={elementType}, ELSET=Surface1"
      yield! numbered (List.map (List.map string) cells)
      "** ***** HOHQMesh boundary information ***** **"
      for comment in comments do
          "** " + comment
      "" ]
    |> String.concat "\n"

let private point (x: float list) =
    String.concat "" [ for value in x -> value.ToString("F13", CultureInfo.InvariantCulture).PadLeft 18 ]

/// Two unit squares from y = low. The first has s(1 - s) added to its left side and s²(1 - s) to its top.
let hohqQuads (low: float) =
    let chebyshev = [ for j in 0..3 -> (1.0 - Double.CosPi(float j / 3.0)) / 2.0 ]

    hohqMesh
        [ for y in [ low; low + 1.0 ] do
              for x in 0..2 -> [ float x; y; 0.0 ] ]
        "CPS4"
        [ [ 1; 2; 5; 4 ]; [ 2; 3; 6; 5 ] ]
        [ "mesh polynomial degree = 3"
          "1 2 5 4"
          "0 0 1 1"
          for s in chebyshev do
              point [ s; low + 1.0 + s * s * (1.0 - s); 0.0 ]
          for s in chebyshev do
              point [ -s * (1.0 - s); low + s; 0.0 ]
          "2 3 6 5"
          "0 0 0 0"
          "inlet --- floor bump"
          "--- outlet floor lid" ]

/// The unit cube with x(1 - x)(1 + y) added to its top, which also bends the faces at y = 0 and y = 1.
let hohqHex =
    let place x y z = point [ x; y; z * (1.0 + x * (1.0 - x) * (1.0 + y)) ]

    let grid (at: float -> float -> string) =
        [ for b in [ 0.0; 0.5; 1.0 ] do
              for a in [ 0.0; 0.5; 1.0 ] -> at a b ]

    hohqMesh
        [ for z in [ 0.0; 1.0 ] do
              for x, y in [ 0.0, 0.0; 1.0, 0.0; 1.0, 1.0; 0.0, 1.0 ] -> [ x; y; z ] ]
        "C3D8"
        [ [ 1..8 ] ]
        [ "mesh polynomial degree = 2"
          "1 2 3 4 5 6 7 8"
          "1 1 0 0 1 0"
          yield! grid (fun x z -> place x 0.0 z)
          yield! grid (fun x z -> place x 1.0 z)
          yield! grid (fun x y -> place x y 1.0)
          "x0 x1 y0 y1 z0 z1" ]

/// The bytes as gzip or xz compresses them.
let packed (program: string) (bytes: byte[]) =
    use scratch = new Files.Scratch()
    File.WriteAllBytes(scratch.PathOf "plain", bytes)
    External.run program [ "-1"; "-S"; ".packed"; scratch.PathOf "plain" ] |> ignore
    File.ReadAllBytes(scratch.PathOf "plain.packed")

/// Under a name that says nothing of the format.
let readBytes (bytes: byte[]) =
    use scratch = new Files.Scratch()
    File.WriteAllBytes(scratch.PathOf "sample", bytes)
    MeshFile.Read(scratch.PathOf "sample")

let read (text: string) = readBytes (Text.Encoding.UTF8.GetBytes text)
