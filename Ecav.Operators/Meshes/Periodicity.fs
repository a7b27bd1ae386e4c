namespace Ecav

open System.Collections.Generic

/// Pairs the faces of periodic sides.
module internal Periodicity =
    let private refuse (what: string) (cause: string) =
        raise (MeshException $"{what} do not match by a shift: {cause}. Mesh them as translated copies of each other.")

    let private nodesOf (cells: Numbering) (face: int) = cells.FaceNodes face |> Array.map cells.Position

    /// The boundary faces at the lower and at the upper end of an axis.
    let ends (cells: Numbering) (what: string) (faces: int[]) (axis: int) : int[] * int[] =
        let levels face = cells.FaceVertices face |> Array.map (fun v -> cells.Coordinates[v * cells.Dimension + axis])
        let all = Array.collect levels faces
        let low, high = Array.fold min infinity all, Array.fold max -infinity all
        let gap level face = levels face |> Array.map (fun x -> abs (x - level)) |> Array.max

        let at level =
            faces
            |> Array.partition (fun face ->
                gap level face <= max (1e-9 * (high - low)) (Points.slack (nodesOf cells face)))

        let (first, notFirst), (second, notSecond) = at low, at high

        // A face that just misses its end would take the default condition, unnoticed if its partner does too.
        let share = if first.Length = second.Length && first.Length > 0 then 0.01 else 0.5

        for level, rest in [ low, notFirst; high, notSecond ] do
            for face in rest do
                if gap level face < share * Points.spacing (nodesOf cells face) then
                    let place, plane = Text.point (cells.FaceCentre face), $"""{"xyz"[axis]} = {Text.number level}"""
                    refuse what $"the face at {place} misses {plane} by a gap of {Text.number (gap level face)}"

        if first.Length = 0 && second.Length = 0 then
            refuse what "no boundary face lies flat at either end. They may be periodic already"

        first, second

    /// The shift between two sides, and its length.
    let private shiftBetween (cells: Numbering) (first: int[]) (second: int[]) =
        // Measured from one face, a flat side's level has no round-off, and so the vertices of a box stay put.
        let mean (faces: int[]) =
            cells.FaceCentre faces[0]
            |> Array.mapi (fun i x -> x + (faces |> Array.averageBy (fun f -> (cells.FaceCentre f)[i] - x)))

        let shift = Array.map2 (-) (mean second) (mean first)
        let length = shift |> Array.map abs |> Array.max
        let vertices = Array.collect cells.FaceVertices >> Array.distinct >> Array.map cells.Position
        let own, other = Array.transpose (vertices first), Array.transpose (vertices second)

        if own[0].Length <> other[0].Length then
            shift, length
        else
            // The mean would spread the error of a few nodes over all, and tilt the sides next to these.
            let median a b = Array.map2 (-) (Array.sort b) (Array.sort a) |> Array.sort |> Array.item (a.Length / 2)
            let usual = Array.map2 median own other
            (if Points.distance usual shift <= 1e-8 * length then shift else usual), length

    /// Pairs each face of one set with the face of the other that a motion over some length carries it to. It also
    /// gives coordinates in which the partners match to round-off: a mesher's small errors would otherwise leak mass.
    let private matchBy
        (cells: Numbering)
        (refuse: string -> unit)
        (moved: float[] -> float[], length: float)
        (first: int[], second: int[])
        =
        let targets = nodesOf cells >> Array.map moved
        let tree, near = PointTree(cells.Dimension, Array.map cells.FaceCentre second), List<int>()

        // The gap to the best of the faces whose centres are within reach, and that face.
        let nearest (reach: float) (face: int) =
            let centre, own = moved (cells.FaceCentre face), targets face
            tree.Within(centre |> Array.map (fun x -> x - reach), centre |> Array.map ((+) reach), near)

            near
            |> Seq.fold (fun best k -> min best (Points.gap own (nodesOf cells second[k]), second[k])) (infinity, -1)

        let allowed face = max (1e-8 * length) (max (Points.slack (targets face)) (Points.slack (nodesOf cells face)))
        let matches = first |> Array.map (fun face -> face, nearest (allowed face) face)

        match matches |> Array.filter (fun (face, (gap, _)) -> gap > allowed face) |> Array.map fst with
        | [||] -> ()
        | unmatched ->
            let gap face = fst (nearest (Points.spacing (targets face)) face)
            let worst = Array.maxBy gap unmatched
            let place, least = Text.point (cells.FaceCentre worst), snd (nearest infinity worst)
            let size, limit = Points.gap (targets worst) (nodesOf cells least), Text.number (allowed worst)

            refuse $"the face at {place} has no partner. The nearest leaves a gap of {Text.number size}, over {limit}"

        let pairs, snapped = matches |> Array.map (fun (face, (_, other)) -> face, other), Array.copy cells.Coordinates

        if (Array.distinctBy snd pairs).Length < pairs.Length || pairs |> Array.exists (fun (a, b) -> a = b) then
            refuse "their faces do not pair off one to one"

        for face, other in pairs do
            for target in targets face do
                let vertex = cells.FaceNodes other |> Array.minBy (cells.Position >> Points.distance target)

                if Points.distance target (cells.Position vertex) > 1e-6 * (1e-8 * length) then
                    target.CopyTo(snapped, vertex * cells.Dimension)

        if
            matches |> Array.exists (fun (_, (gap, _)) -> gap > 1e-8 * length)
            && not (Array.forall (Cells.keepsOrientation snapped) cells.Blocks)
        then
            refuse "closing the gaps between them would turn a thin element inside out"

        pairs, snapped

    let matchByShift (cells: Numbering) (what: string) (first: int[]) (second: int[]) : (int * int)[] * float[] =
        if first.Length <> second.Length || first.Length = 0 then
            refuse what $"one has {first.Length} faces and the other {second.Length}"

        let shift, length = shiftBetween cells first second
        let pairs, snapped = matchBy cells (refuse what) (Array.map2 (+) shift, length) (first, second)

        // As the two ends of half a ring do.
        if not (pairs |> Array.exists (fun (a, b) -> Topology.faceEachOther cells a b)) then
            refuse what "both face the same way"

        pairs, snapped

    let matchByRotation (cells: Numbering) (what: string) (rotation: Rotation) (first: int[]) (second: int[]) =
        let refuse (cause: string) =
            raise (MeshException $"{what} do not match by a rotation of {rotation.Describe cells.Dimension}: {cause}.")

        let coordinates, d = Array.copy cells.Coordinates, cells.Dimension

        // A node on the axis is its own partner, and must lie on it exactly.
        for node in
            Set.intersect (set (Array.collect cells.FaceNodes first)) (set (Array.collect cells.FaceNodes second)) do
            let x = cells.Position node
            let along = x |> Array.mapi (fun i xi -> (xi - rotation.Centre[i]) * rotation.Axis[i]) |> Array.sum
            let onAxis = Array.init d (fun i -> rotation.Centre[i] + along * rotation.Axis[i])

            if
                Points.distance x onAxis <
                    1e-5 * Array.max (Array.map abs x) + 1e-3 * Points.spacing (nodesOf cells first[0])
            then
                onAxis.CopyTo(coordinates, node * d)

        let length = first |> Array.map (cells.FaceCentre >> fun x -> Points.distance x (rotation.Move x)) |> Array.max
        matchBy (Numbering(d, coordinates, cells.Blocks)) refuse (rotation.Move, length) (first, second)
