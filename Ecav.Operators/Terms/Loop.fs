namespace Ecav

open System
open System.Collections.Generic

/// How a loop over points uses a field.
type internal PortKind =
    /// Read, with new values at each point.
    | PerPoint = 0
    /// Read, with new values on each face.
    | PerFace = 1
    /// Read, with the same values everywhere.
    | Uniform = 2
    /// Written at each point.
    | Store = 3
    /// Added to, by all points.
    | Sum = 4
    /// Lowered to the least value of all points.
    | Least = 5

[<Struct; NoComparison>]
type internal Port =
    { Field: Field
      Kind: PortKind
      Width: int }

/// A point whose fields are unknowns. It notes what terms read and write, and refuses what cannot work.
[<Sealed>]
type internal RecordedPoint(sizes: Sizes, location: Location, isDefined: Func<Field, bool>) =
    inherit Point(sizes)

    // Nothing is ever removed, so they keep the order of insertion.
    let inputs, outputs = Dictionary<Field, Port * Vec>(), Dictionary<Field, Port * Vec>()
    let isLocal (field: Field) = field.Location sizes = location

    let port kind (field: Field) =
        { Field = field
          Kind = kind
          Width = field.Width sizes }

    member val Term: Term = null with get, set
    member _.Inputs = inputs.Values
    member _.Outputs = outputs.Values

    member private this.Refuse(field: Field, what: string) : 'T =
        invalidOp $"The term \"{this.Term}\" of the stage {this.Term.Stage} {what}: \"{field}\"."

    member private this.Input(field: Field) =
        if not (inputs.ContainsKey field) then
            let kind =
                match field.Location sizes with
                | _ when isLocal field -> PortKind.PerPoint
                | Location.Element -> PortKind.Uniform
                | Location.Faces when location = Location.FacePoints -> PortKind.PerFace
                | _ -> this.Refuse(field, "reads a field that lies elsewhere")

            inputs[field] <- port kind field, Vec(Array.init (field.Width sizes) (fun _ -> Real.Unknown()))

        snd inputs[field]

    member private this.Checked(field: Field, values: seq<Real>) =
        let values = vec values

        if values.Length <> field.Width sizes then
            this.Refuse(field, $"gives {values.Length} numbers to a field that has {field.Width sizes}")
        elif inputs.ContainsKey field && not (outputs.ContainsKey field) then
            this.Refuse(field, "writes a field that its stage has read")
        else
            values

    override this.Item
        with get field =
            if not (outputs.ContainsKey field) then this.Input field
            elif field.Accumulates then this.Refuse(field, "reads a sum that its stage has yet to complete")
            else snd outputs[field]

    override this.Set(field, values) =
        if field.Accumulates || outputs.ContainsKey field || not (isLocal field) then
            this.Refuse(field, "sets a field that is a sum, or is set already, or lies elsewhere")

        outputs[field] <- port PortKind.Store field, this.Checked(field, values)

    override this.Add(field, values) =
        let values, isSum = this.Checked(field, values), field.Empty = 0.0

        if not (field.Accumulates && (isLocal field || field.Location sizes = Location.Element)) then
            this.Refuse(field, "adds to a field that is no sum, or lies elsewhere")

        let earlier =
            if outputs.ContainsKey field then Some(snd outputs[field])
            elif isLocal field && isDefined.Invoke field then Some(this.Input field)
            else None

        let kind =
            if isLocal field then PortKind.Store
            elif isSum then PortKind.Sum
            else PortKind.Least

        let combine (others: Vec) = if isSum then others + values else vec (Seq.map2 smaller others values)
        outputs[field] <- port kind field, earlier |> Option.fold (fun _ -> combine) values

/// The terms of one stage as one loop, which computes what they share once.
[<Sealed>]
type internal Loop private (terms: Term[], point: RecordedPoint, isWanted: Func<Field, bool>) =
    let outputs = point.Outputs |> Seq.filter (fun (port, _) -> isWanted.Invoke port.Field) |> Array.ofSeq
    let results = outputs |> Array.collect (fun (_, values) -> values.Items)

    let inputs =
        let used = Tape.Unknowns results
        point.Inputs |> Seq.filter (snd >> Seq.exists (fun x -> used.Contains x.Symbol)) |> Array.ofSeq

    /// `isDefined` says which sums have had a contribution before.
    static member Of(terms: Term[], sizes: Sizes, isDefined: Func<Field, bool>) =
        let point = RecordedPoint(sizes, Term.Location terms[0].Stage, isDefined)

        for term in terms do
            point.Term <- term
            term.Define point

        Loop(terms, point, (fun _ -> true))

    /// The loop that writes only some of the fields, and reads only what those need.
    member _.Keeping(isWanted: Func<Field, bool>) = Loop(terms, point, isWanted)

    member _.Stage = terms[0].Stage

    /// The inputs, then the outputs.
    member val Ports: Port[] = Array.append inputs outputs |> Array.map fst

    /// Tells loops of one equation and scheme apart.
    member this.Key: string =
        let ports = this.Ports |> Array.map (fun p -> String.Concat(p.Field.Name, " ", int p.Kind, " ", p.Width))
        String.Join(", ", Array.append (terms |> Array.map _.Name) ports)

    /// A tape whose inputs are those of the ports, and then any unknown parameters of the equation.
    member _.Record(parameters: Real[]) : Tape =
        Tape.Record(Array.append (inputs |> Array.collect (fun (_, values) -> values.Items)) parameters, results)
