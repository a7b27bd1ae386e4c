namespace Ecav

open System

/// The motion that carries one periodic side onto the other. It is in three dimensions, and about z for a mesh in 2D.
[<NoEquality; NoComparison>]
type internal Rotation =
    {
        /// The names of the two sides.
        Sides: string[]
        /// Anticlockwise, seen from the tip of the axis.
        Degrees: float
        Axis: float[]
        /// The point of the axis that is nearest to the origin.
        Centre: float[]
        /// The shift along the axis, which makes it a screw.
        Advance: float
    }

    /// Turns a vector, of two components or three.
    member this.Turn(vector: float[]) : float[] =
        let struct (sine, cosine) = Double.SinCosPi(this.Degrees / 180.0)
        let x, a = (if vector.Length = 3 then vector else [| vector[0]; vector[1]; 0.0 |]), this.Axis
        let along, across = a[0] * x[0] + a[1] * x[1] + a[2] * x[2], Shapes.cross a x
        Array.init vector.Length (fun i -> along * a[i] + cosine * (x[i] - along * a[i]) + sine * across[i])

    member this.Move(point: float[]) : float[] =
        this.Turn(point |> Array.mapi (fun i x -> x - this.Centre[i]))
        |> Array.mapi (fun i x -> x + this.Centre[i] + this.Advance * this.Axis[i])

    member this.Inverse =
        { this with
            Degrees = -this.Degrees
            Advance = -this.Advance }

    member this.Describe(dimension: int) : string =
        let point (x: float[]) = Text.point (x[.. dimension - 1] |> Array.map ((+) 0.0))
        let axis = if dimension = 2 then "" else $"the axis {point this.Axis} through "
        let screw = if this.Advance = 0.0 then "" else $", with a shift of {Text.number this.Advance} along it"
        $"{Text.number this.Degrees} degrees about {axis}{point this.Centre}{screw}"

/// Which faces meet their partners through a rotation.
[<Sealed>]
type internal Turns(rotations: Rotation[], faces: int[]) =
    let both = rotations |> Array.collect (fun rotation -> [| rotation.Inverse; rotation |])

    static member val None = Turns([||], [||])

    member _.Rotations = rotations

    /// What carries a partner onto a face of the first side and onto one of the second, for each rotation.
    member _.BothWays = both

    /// An index into `BothWays`, or -1.
    member _.Of(face: int) : int = if faces.Length = 0 then -1 else faces[face]

    member _.Faces: int[] = Array.init faces.Length id |> Array.filter (fun face -> faces[face] >= 0)

    /// For some of the faces, and empty without a rotation.
    member _.Taking(some: int[]) : int[] = if faces.Length = 0 then [||] else Array.map (Array.get faces) some

    /// The points of a face's partner, one after another, turned as the face lies.
    member this.Towards(face: int, dimension: int, points: float[]) : float[] =
        match this.Of face with
        | -1 -> points
        | turn -> points |> Array.chunkBySize dimension |> Array.collect both[turn].Turn

    /// A face's own points, turned as the first of the two sides lies.
    member this.AsFirst(face: int, dimension: int, points: float[]) : float[] =
        match this.Of face with
        | turn when turn % 2 = 1 -> points |> Array.chunkBySize dimension |> Array.collect both[turn - 1].Turn
        | _ -> points

    member this.With(rotation: Rotation, faceCount: int, pairs: (int * int)[]) : Turns =
        let others = Array.init faceCount this.Of

        for first, second in pairs do
            others[first] <- both.Length
            others[second] <- both.Length + 1

        Turns(Array.append rotations [| rotation |], others)

    /// On other cells, given the faces that each old one has become.
    member this.On(faceCount: int, successors: int -> int[]) : Turns =
        let others = Array.create (if faces.Length = 0 then 0 else faceCount) -1

        for face in this.Faces do
            for heir in successors face do
                others[heir] <- faces[face]

        Turns(rotations, others)
