namespace Ecav

/// Keeps the faces of rotated sides together when a mesh changes.
module internal RotatedFaces =
    let private opened (across: int[]) (turns: Turns) =
        across |> Array.mapi (fun face other -> if turns.Of face < 0 then other else -1)

    /// Marks the cells that must follow. Those on both sides of a rotation go together, so no face hangs there.
    let balance (cells: Numbering) (across: int[]) (turns: Turns) (marked: bool[]) : unit =
        let faces = turns.Faces
        let isBehind face = marked[cells.ElementOf across[face]] && not marked[cells.ElementOf face]
        Refinement.balance cells across marked

        while Array.exists isBehind faces do
            Array.filter isBehind faces |> Array.iter (fun face -> marked[cells.ElementOf face] <- true)
            Refinement.balance cells across marked

    /// Halves the marked cells, which must be in balance.
    let halve (cells: Numbering) (across: int[]) (turns: Turns) (levels: int[]) (marked: bool[]) : Refined =
        let next, d = Refinement.halve cells (opened across turns) levels marked, cells.Dimension
        let centre = Hanging.centres next.Cells
        let middles = Array.collect (fun face -> centre face -1)

        for face in turns.Faces do
            let own, other = next.Successors face, next.Successors across[face]

            FacePoints.pair d (middles own) (turns.Towards(face, d, middles other))
            |> Array.iteri (fun p q -> next.Across[own[p]] <- other[q])

        next

    /// Refuses cells whose faces are no longer turned copies of their partners.
    let check (cells: Numbering) (across: int[]) (turns: Turns) : unit =
        let d = cells.Dimension
        let nodes = cells.FaceNodes >> Array.collect cells.Position

        let centred (points: float[]) =
            Array.chunkBySize d points |> Array.map (Array.map2 (-) (FacePoints.centre d points))

        for face in turns.Faces do
            let own, other = nodes face, turns.Towards(face, d, nodes across[face])

            if Points.gap (centred own) (centred other) > 1e-11 * Array.max (Array.map abs own) then
                let sides = Text.quoted turns.BothWays[turns.Of face].Sides

                raise (
                    MeshException $"the moved sides {sides} no longer match by their rotation. Join them afterwards."
                )
