namespace Ecav

open System

/// The ways in which conditions can fail to fit a mesh's sides. A program and a case file word them differently.
type internal ISideFaults =
    abstract Unknown: side: string -> exn
    abstract Periodic: side: string -> exn
    abstract Overlapping: side: string * other: string -> exn
    abstract LeftOut: sides: string[] -> exn
    abstract Unnamed: faces: int[] -> exn

module internal Boundaries =
    /// The mesh cut open wherever a side that has a condition by name lies inside it.
    let cut (mesh: Mesh) (names: seq<string>) : Mesh =
        match mesh.Outline.InnerSides |> Array.filter (fun side -> side <> "default" && Seq.contains side names) with
        | [||] -> mesh
        | sides when isNull mesh.Part -> sides |> Array.fold (fun (whole: Mesh) side -> whole.WithCut side) mesh
        | sides ->
            raise (
                ArgumentException $"Side \"{sides[0]}\" lies inside the mesh. Call WithCut on it before partitioning."
            )

    /// The name that stands for each boundary face, where "default" takes the rest. Two sides may share a face only
    /// if they agree.
    let owners (mesh: Mesh) (names: seq<string>) (agree: Func<string, string, bool>) (refuse: ISideFaults) =
        let owner = Collections.Generic.Dictionary<int, string>()

        for side in names |> Seq.filter ((<>) "default") do
            if not (Seq.contains side mesh.SideNames) then
                raise (if Seq.contains side mesh.PeriodicSideNames then refuse.Periodic side else refuse.Unknown side)

            for face in mesh.FacesOf side do
                if mesh.Across[face] < 0 && not (owner.TryAdd(face, side) || agree.Invoke(owner[face], side)) then
                    raise (refuse.Overlapping(side, owner[face]))

        let rest = mesh.BoundaryFaces |> Array.filter (owner.ContainsKey >> not)

        if rest.Length > 0 && not (Seq.contains "default" names) then
            let isOpen face = mesh.Across[face] < 0 && not (owner.ContainsKey face)

            match mesh.SideNames |> Seq.filter (mesh.FacesOf >> Array.exists isOpen) |> Array.ofSeq with
            | [||] -> raise (refuse.Unnamed rest)
            | sides -> raise (refuse.LeftOut sides)

        rest |> Array.iter (fun face -> owner[face] <- "default")
        owner

    /// The condition on each boundary face.
    let assign (mesh: Mesh) (conditions: Collections.Generic.IReadOnlyDictionary<string, Boundary>) =
        let fault (cause: string) : exn =
            let sides =
                if mesh.Sides.Length = 0 then $"none. {Sides.missing}"
                elif mesh.SideNames.Count = 0 then "none"
                else Text.quoted mesh.SideNames

            ArgumentException $"{cause} The mesh's boundary sides: {sides}."

        let faults =
            { new ISideFaults with
                member _.Unknown side = fault $"The mesh has no side \"{side}\"."
                member _.Periodic side = fault $"Side \"{side}\" is periodic and takes no condition."

                member _.Overlapping(side, other) =
                    fault $"Sides \"{other}\" and \"{side}\" share a face, and both have a condition."

                member _.LeftOut sides =
                    fault $"Side \"{sides[0]}\" has no boundary condition. Give it one, or set \"default\"."

                member _.Unnamed faces =
                    fault $"The face at {Text.point (mesh.Cells.FaceCentre faces[0])} is on no side. Set \"default\"." }

        let agree = Func<string, string, bool>(fun a b -> obj.ReferenceEquals(conditions[a], conditions[b]))
        readOnlyDict [ for entry in owners mesh conditions.Keys agree faults -> entry.Key, conditions[entry.Value] ]
