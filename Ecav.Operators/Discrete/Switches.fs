namespace Ecav

open System
open System.Collections.Generic

/// The switch β of every face, exactly opposite on its two sides. An element keeps its own trace where β = 1.
///
/// Lemma 3 needs an element to keep one face of each least set whose normals cancel: all those of a simplex, two
/// opposite faces, the three quads of a prism, and the base of a pyramid with two triangles that share no edge.
/// The sign of the normal against a direction gives that on affine cells. Elsewhere it is the start,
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

    /// For each face of an element, the sets that it is in. Only a pyramid's base is in two.
    let private groups (operators: ElementOperators) : int[][][] =
        let faces, n = Array.init operators.FaceCount id, operators.Normals
        let unpaired = faces |> Array.filter (operators.Opposite >> Array.isEmpty)

        let planes =
            [| if operators.IsPyramid then
                   for a, b in Array.allPairs faces faces do
                       let axis = Shapes.cross n[a] n[b]
                       let inPlane = faces |> Array.filter (fun c -> abs (Array.sum (Array.map2 (*) axis n[c])) < 1e-9)

                       if (Array.distinctBy operators.Side inPlane).Length = 3 then
                           inPlane |]
            |> Array.distinct

        Array.init operators.FaceCount (fun face ->
            match operators.Opposite face with
            | [||] when planes.Length > 0 -> planes |> Array.filter (Array.contains face)
            | [||] -> [| unpaired |]
            | opposite -> [| Array.append (operators.Side face) opposite |> Array.sort |])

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

        // The sets around a face that hold no kept face, but for some that are given up.
        let unserved (face: int) (givenUp: int[]) =
            let struct (patch, _, local) = domain.LocateFace face

            localGroups[patch][local]
            |> Array.map (Array.map ((+) (face - local)) >> Array.filter (fun f -> not (Array.contains f givenUp)))
            |> Array.filter (Array.exists keeps >> not)

        let lacks face = not (keeps face || Array.isEmpty (unserved face [||]))
        let group face = (unserved face [||]).[0]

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
                let bereft = unserved partner[face] [| partner[face] |]

                if switches[face] = 0y || bereft.Length = 0 then
                    take face
                    queue.Clear()
                elif bereft.Length = 1 then
                    Array.iter (offer face) bereft[0]

        // A hanging side has several neighbours and a pyramid's base two sets, so taking it starts
        // a tree of such searches, and not a path.
        let takeSide (start: int) =
            let taken, queue = HashSet<int>(), Queue<int> [ start ]
            let isFree face = holds face || (partner[face] >= 0 && not (taken.Contains partner[face]))

            let leavesLacking face = not (holds face || Array.isEmpty (unserved partner[face] (side partner[face])))

            while queue.Count > 0 do
                let face = queue.Dequeue()

                let sides =
                    if lacks face then group face |> Array.map side |> Array.filter (Array.forall isFree) else [||]

                if sides.Length > 0 then
                    queue.Enqueue face

                    for own in sides |> Array.minBy (Array.filter leavesLacking >> Array.length) do
                        taken.Add own |> ignore

                        if not (holds own) then
                            give own
                            queue.Enqueue partner[own]

        let branches = anySplit || domain.Patches |> Array.exists _.Operators.IsPyramid

        for take in (if branches then [ takeFace; takeSide ] else [ takeFace ]) do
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
