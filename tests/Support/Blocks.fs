/// Meshes made of boxes that share no nodes, and their files.
module Ecav.Tests.Blocks

open System
open Ecav

/// The nodes and cells of several meshes, side by side. `name` gives a side to a face from its block and its centre.
let together (name: int -> float[] -> string option) (meshes: Mesh list) =
    let d = meshes.Head.Dimension
    let firsts = meshes |> List.scan (fun sum mesh -> sum + mesh.Cells.Coordinates.Length / d) 0

    let blocks =
        [ for k, mesh in List.indexed meshes do
              let block = mesh.Cells.Blocks[0]
              let numbers = block.Numbers |> Array.map ((+) (1000L * int64 k))
              CellBlock.InRows(block.Shape, block.Order, Array.map ((+) firsts[k]) block.Nodes, numbers) ]

    let sides =
        [ for k, mesh in List.indexed meshes do
              for face in 0 .. mesh.Across.Length - 1 do
                  for side in Option.toList (name k (mesh.Cells.FaceCentre face)) do
                      Side(side, [| mesh.Cells.FaceVertices face |> Array.map ((+) firsts[k]) |]) ]

    Mesh.Create(d, meshes |> List.map _.Cells.Coordinates |> Array.concat, blocks, sides)

/// MSH 2.2 from points, and from each element's type, group and nodes, which count from 1.
let msh (names: string list) (points: (float * float) list) (elements: (int * int * int list) list) =
    let section (name: string) (lines: string list) = [ "$" + name; string lines.Length; yield! lines; "$End" + name ]
    let element k (kind: int, group: int, nodes: int list) = String.Join(' ', [ k + 1; kind; 2; group; 1 ] @ nodes)

    [ "$MeshFormat\n2.2 0 8\n$EndMeshFormat"
      yield! section "PhysicalNames" (names |> List.mapi (fun k name -> $"1 {k + 1} \"{name}\""))
      yield! section "Nodes" (points |> List.mapi (fun k (x, y) -> FormattableString.Invariant $"{k + 1} {x} {y} 0"))
      yield! section "Elements" (List.mapi element elements) ]
    |> String.concat "\n"

/// The rectangle [0, 2] x [0, 1] in 4 x 4 quads. "plate" runs along x = 1 between two rows of nodes, and "walls" is
/// the floor and the plate. "loose" is a line with nodes of its own inside the mesh, and "away" is one outside.
let plated (first: int) (last: int) =
    let node i j = 1 + i + 5 * j

    msh
        [ "plate"; "walls"; "loose"; "away" ]
        ([ for k in 0..24 -> float (k % 5) / 2.0, float (k / 5) / 4.0 ] @ [ 0.7, 0.3; 0.7, 0.4; 3.0, 0.0; 3.0, 1.0 ])
        [ for j in first .. last - 1 do
              for group in 1..2 -> 1, group, [ node 2 j; node 2 (j + 1) ]
          for i in 0..3 -> 1, 2, [ node i 0; node (i + 1) 0 ]
          yield 1, 3, [ 26; 27 ]
          yield 1, 4, [ 28; 29 ]
          for i, j in List.allPairs [ 0..3 ] [ 0..3 ] ->
              3, 9, [ node i j; node (i + 1) j; node (i + 1) (j + 1); node i (j + 1) ] ]
