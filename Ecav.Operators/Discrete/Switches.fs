namespace Ecav

open System
open System.Collections.Generic

/// The switch β of every face, exactly opposite on its two sides. An element keeps its own trace where β = 1.
///
/// Lemma 3 needs every simplex to keep one face, and every quad or hex to keep one of each two opposite faces.
/// The sign of the normal against a direction gives that on simplices and Cartesian cells. Elsewhere it is the start,
/// and an element that keeps too little takes a face from a neighbour, which does the same in turn.
/// A hanging side counts as kept only when all of its faces are.
module internal Switches =
    let private byDirection (direction: float[]) (patch: Patch) (element: int) (face: int) =
        let operators, normal = patch.Operators, Array.zeroCreate direction.Length
        let mutable along, area = 0.0, 0.0

        for p in 0 .. (if patch.IsCurved element then operators.PointsPerFace - 1 else 0) do
            let point = face * operators.PointsPerFace + p
            let weight = operators.FaceWeights[point] * patch.Normal(element, point, Span normal)
            along <- along + weight * Array.fold2 (fun sum a b -> sum + a * b) 0.0 direction normal
            area <- area + weight

        if abs along <= 1e-9 * area * Array.sumBy abs direction then 0y else sbyte (sign along)

    /// For each face of an element, the faces of which the element must keep one.
    let private groups (operators: ElementOperators) =
        let unpaired = Array.init operators.FaceCount id |> Array.filter (operators.Opposite >> Array.isEmpty)

        Array.init operators.FaceCount (fun face ->
            match operators.Opposite face with
            | [||] -> unpaired
            | opposite -> Array.append (operators.Side face) opposite |> Array.sort)

    let private onBoundary, onHalo = -1, -2

    /// The face that meets each face.
    let partners (domain: Domain) =
        Array.init domain.FaceCount (fun face ->
            let struct (patch, element, local) = domain.LocateFace face

            match domain.AcrossFace(patch, element, local) with
            | point when point < 0 -> onBoundary
            | point when point >= domain.FacePointCount -> onHalo
            | point ->
                let struct (otherPatch, other, index) = domain.Locate point
                domain.FirstFace(otherPatch, other) + index / domain.Patches[otherPatch].Operators.PointsPerFace)

    let private repair (domain: Domain) (partner: int[]) (switches: sbyte[]) =
        let localGroups = domain.Patches |> Array.map (fun patch -> groups patch.Operators)
        let anySplit = domain.Patches |> Array.exists _.Operators.IsSplit
        let holds face = switches[face] = 1y || partner[face] = onBoundary

        let side face =
            let struct (patch, _, local) = domain.LocateFace face
            domain.Patches[patch].Operators.Side local |> Array.map ((+) (face - local))

        let keeps face = holds face && (not anySplit || Array.forall holds (side face))
        let hangs face = anySplit && (side face).Length + (side partner[face]).Length > 2

        let give face =
            switches[face] <- 1y
            switches[partner[face]] <- -1y

        let group face =
            let struct (patch, _, local) = domain.LocateFace face
            localGroups[patch][local] |> Array.map ((+) (face - local))

        // A breadth-first search for a face that nobody needs. Each face is stored with the one that it would free.
        let takeFace (start: int) =
            let frees, queue = Dictionary<int, int>(), Queue<int>()

            let offer (freed: int) (face: int) =
                if partner[face] >= 0 && not (keeps face || hangs face) && frees.TryAdd(face, freed) then
                    queue.Enqueue face

            let rec take face =
                if face >= 0 then
                    give face
                    take frees[face]

            group start |> Array.iter (offer -1)

            while queue.Count > 0 do
                let face = queue.Dequeue()
                let others = group partner[face] |> Array.filter ((<>) partner[face])

                if switches[face] = 0y || Array.exists keeps others then
                    take face
                    queue.Clear()
                else
                    Array.iter (offer face) others

        let lacks face = not (keeps face || Array.exists keeps (group face))

        // A hanging side has several neighbours, so taking it starts a tree of such searches, and not a path.
        let takeSide (start: int) =
            let taken, queue = HashSet<int>(), Queue<int> [ start ]
            let isFree face = holds face || (partner[face] >= 0 && not (taken.Contains partner[face]))

            let leavesLacking face =
                not (holds face || group partner[face] |> Array.except (side partner[face]) |> Array.exists keeps)

            while queue.Count > 0 do
                let face = queue.Dequeue()
                let sides = group face |> Array.map side |> Array.filter (Array.forall isFree)

                if lacks face && sides.Length > 0 then
                    for own in sides |> Array.minBy (Array.filter leavesLacking >> Array.length) do
                        taken.Add own |> ignore

                        if not (holds own) then
                            give own
                            queue.Enqueue partner[own]

        for take in (if anySplit then [ takeFace; takeSide ] else [ takeFace ]) do
            for face in 0 .. switches.Length - 1 do
                if lacks face then
                    take face

    /// The signs of the normals against a direction, as the paper has them.
    let ofDirection (direction: float[]) (domain: Domain) (partner: int[]) : sbyte[] =
        let switches = Array.zeroCreate domain.FaceCount

        for face in 0 .. switches.Length - 1 do
            let struct (patch, element, local) = domain.LocateFace face

            switches[face] <-
                if partner[face] >= 0 && partner[face] < face then
                    -switches[partner[face]]
                else
                    byDirection direction domain.Patches[patch] element local

        switches

    let choose (scheme: Scheme) (domain: Domain) : sbyte[] =
        if scheme.Gradient = Gradient.Br1 then
            Array.zeroCreate domain.FaceCount
        else
            let partner = partners domain
            let switches = ofDirection (scheme.Direction domain.Dimension) domain partner
            repair domain partner switches
            switches
