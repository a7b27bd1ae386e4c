namespace Ecav

open System.Collections.Generic

/// The part of a side that lies inside a mesh. The flow passes through it until the mesh is cut there.
[<NoEquality; NoComparison>]
type internal InnerSide =
    {
        Name: string
        /// The faces of the cells on both sides.
        Faces: int[]
        /// A place where it runs through cells and not between them.
        Loose: float[] option
    }

/// Finds the faces that the sides name.
module internal Sides =
    /// The advice for a mesh without any.
    let missing =
        "In Gmsh, put the sides in physical groups, and do not combine -save_all with -format msh22, which drops "
        + "the groups: use -format msh41"

    /// Each side's boundary faces, and what else of it lies inside the mesh.
    let resolve (cells: Numbering) (across: int[]) (sides: seq<Side>) : (string * int[])[] * InnerSide[] =
        let groups =
            sides |> Seq.groupBy _.Name |> Seq.map (fun (name, parts) -> name, Array.ofSeq parts) |> Seq.toArray

        let keyOf = cells.FaceVertices >> Topology.key
        let boundary = dict [ for face in Topology.boundary across -> keyOf face, face ]
        let listed (parts: Side[]) = parts |> Array.collect _.Faces
        let others = listed >> Array.filter (Topology.key >> boundary.ContainsKey >> not)
        let wanted = HashSet(groups |> Seq.collect (snd >> others) |> Seq.map Topology.key)

        let inside =
            dict
                [ if wanted.Count > 0 then
                      for face in 0 .. across.Length - 1 do
                          if across[face] > face && wanted.Contains(keyOf face) then
                              keyOf face, face ]

        let among (known: IDictionary<_, int>) (parts: Side[]) =
            listed parts
            |> Array.map Topology.key
            |> Array.filter known.ContainsKey
            |> Array.map (fun key -> known[key])

        let exists vertex = vertex >= 0 && vertex < cells.Coordinates.Length / cells.Dimension

        let strays =
            [| for name, parts in groups do
                   for centre in parts |> Array.collect _.Strays do
                       name, centre

                   for face in others parts do
                       if
                           face.Length > 0 && Array.forall exists face && not (inside.ContainsKey(Topology.key face))
                       then
                           name, face |> Array.map cells.Position |> Array.transpose |> Array.map Array.average |]

        let loose =
            dict
                [ if strays.Length > 0 then
                      for held in Containment.find cells across (Array.map snd strays) (fun _ _ -> true) do
                          if held.Face < 0 then
                              yield strays[held.Point] ]

        [| for name, parts in groups -> name, Array.distinct (among boundary parts) |],
        [| for name, parts in groups do
               let faces = among inside parts |> Array.distinct |> Array.collect (fun face -> [| face; across[face] |])

               if faces.Length > 0 || loose.ContainsKey name then
                   { Name = name
                     Faces = faces
                     Loose = if loose.ContainsKey name then Some loose[name] else None } |]
