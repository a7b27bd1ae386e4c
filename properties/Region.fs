namespace Ecav.Properties

open System
open System.Globalization
open System.Runtime.CompilerServices
open FsCheck
open FsCheck.FSharp

/// What a generator of numbers can give: zero, if it lies between the ends, and all there of at least the least size.
type internal Extent =
    { Low: float
      High: float
      LeastSize: float }

    member this.Surrounds(x: float) = this.Low <= x && x <= this.High
    member this.Has(x: float) = this.Surrounds x && (x = 0.0 || abs x >= this.LeastSize)

/// The states that a generator can give, as far as that is known, so that shrunk and nearby cases stay among them.
/// A state is built from coordinates. One whose extent is unknown keeps the value that was drawn.
[<Sealed>]
type internal Region
    (coordinates: Gen<float[]>, extents: Extent option[], build: float[] -> float[], locate: float[] -> float[]) =
    // Shrinking must not rely on `locate`, which is the user's ToPrimitive and may be wrong.
    let origins = ConditionalWeakTable<float[], float[]>()

    let stateAt (x: float[]) =
        let u = Array.copy (build x)
        origins.Add(u, x)
        u

    let origin (u: float[]) =
        match origins.TryGetValue u with
        | true, x when Array.exists Option.isSome extents -> Some x
        | _ -> None

    let allows i x = extents[i] |> Option.exists (fun extent -> extent.Has x)

    let simpler (x: float) =
        let rounded digits =
            Double.Parse(x.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)

        [ 1.0; 0.0; 2.0; -1.0; 0.5; rounded 1; rounded 2; rounded 4 ] |> List.takeWhile ((<>) x) |> List.distinct

    member val States: Gen<float[]> = Gen.map stateAt coordinates

    /// States with one coordinate made simpler: 1, 0, or a number with fewer digits.
    member _.Simpler(u: float[]) : seq<float[]> =
        seq {
            for x in Option.toList (origin u) do
                for i in 0 .. x.Length - 1 do
                    for y in List.filter (allows i) (simpler x[i]) -> stateAt (Array.updateAt i y x)
        }

    /// The state with each coordinate times a factor, where that stays inside.
    member _.Nudged(u: float[], factor: int -> float) : float[] option =
        origin u
        |> Option.map (Array.mapi (fun i x -> if allows i (x * factor i) then x * factor i else x) >> stateAt)

    /// Whether a state lies between the ends of every coordinate that is known to vary.
    member _.Surrounds(u: float[]) : bool =
        Array.forall Option.isNone extents
        || (extents, locate u)
           ||> Array.forall2 (fun e x -> e |> Option.forall (fun e -> e.Low = e.High || e.Surrounds x))

/// FsCheck's generators are opaque, so those of `States` are noted here. One that a user maps or filters is a new
/// object, of which nothing is known.
module internal Regions =
    let private extents = ConditionalWeakTable<Gen<float>, Extent>()
    let private regions = ConditionalWeakTable<Gen<float[]>, Region>()

    let numbers (a: float) (b: float) (leastSize: float) (generator: Gen<float>) =
        let extent =
            { Low = min a b
              High = max a b
              LeastSize = leastSize }

        extents.Add(generator, extent)
        generator

    let states (coordinates: Gen<float> list) (build: float[] -> float[]) (locate: float[] -> float[]) =
        let extent generator =
            match extents.TryGetValue generator with
            | true, known -> Some known
            | _ -> None

        let region = Region(Gen.sequenceToArray coordinates, Array.ofList (List.map extent coordinates), build, locate)
        regions.Add(region.States, region)
        region.States

    let ofStates (states: Gen<float[]>) : Region =
        match regions.TryGetValue states with
        | true, region -> region
        | _ -> Region(states, [||], id, id)
