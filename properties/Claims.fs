namespace Ecav.Properties

open Ecav

type internal Relation =
    | Equal
    | AtMost
    | Below

/// One or two states, and a direction.
type internal Case =
    { States: float[] list
      Direction: float[] }

/// One component of an identity: its two sides, and its complaint from the case, both values and the round-off.
[<NoEquality; NoComparison>]
type internal Claim = Claim of Real * Relation * Real * (Case -> float -> float -> float -> string)

/// The vocabulary of the pointwise laws. A side is a name and a formula, and a matrix is the list of its columns.
module internal Claims =
    let axes (count: int) = List.init count (fun k -> Vec.Of(Array.init count (fun i -> if i = k then 1.0 else 0.0)))
    let jacobian (f: Vec -> Vec) (u: Vec) = axes u.Length |> List.map (derivative f u)

    let gradient (f: Vec -> Real) (u: Vec) =
        jacobian (fun x -> vec [ f x ]) u |> Seq.map (fun column -> column[0]) |> vec

    let complaint (left: string, a: float) (relation: Relation) (right: string, b: float) (allowed: float) =
        let link = if relation = Equal then $"but {right} is" else $"but should be at most {right}, which is"
        let gap = $"\nthe gap is {Text.number (abs (a - b))}, where round-off allows {Text.number allowed}"
        $"{left} is {real (a + 0.0)}, {link} {real (b + 0.0)}" + (if System.Double.IsFinite(a - b) then gap else "")

    let relate (left: string, a: Real) (relation: Relation) (right: string, b: Real) : Claim =
        Claim(a, relation, b, fun _ x y -> complaint (left, x) relation (right, y))

    /// What a claim says of the entropy that is produced, as a relation to zero and in words.
    let promise (claim: EntropyClaim) =
        if claim = EntropyClaim.Conservative then
            Equal, "conserves entropy"
        else
            AtMost, "produces no entropy"

    let components (names: seq<string>) (left: string, a: Vec) (right: string, b: Vec) : Claim list =
        [ for i, name in Seq.indexed names ->
              relate ($"component {name} of {left}", a[i]) Equal ($"that of {right}", b[i]) ]

    let entries (names: string list) (left: string, a: Vec list) (right: string, b: Vec list) : Claim list =
        [ for j, column in List.indexed names do
              for i, row in List.indexed names ->
                  relate ($"entry ({row}, {column}) of {left}", a[j][i]) Equal ($"that of {right}", b[j][i]) ]

    let symmetric (matrix: string) (names: string list) (a: Vec list) =
        entries names (matrix, a) ("its transpose", List.transpose (List.map List.ofSeq a) |> List.map vec)

    /// Gaussian elimination: a symmetric matrix is positive definite if and only if all its pivots are positive.
    let rec pivots (a: Vec list) : Real list =
        match a with
        | [] -> []
        | first :: rest ->
            let share (x: Real) = select (abs first[0] .> 0.0) (x / first[0]) Real.Zero
            first[0] :: pivots [ for column in rest -> column[1..] - share column[0] * first[1..] ]

    /// The k-th pivot is the quadratic form's value for some change in the first k variables.
    let definite (relation: Relation) (form: string) (names: string list) (a: Vec list) : Claim list =
        [ for k, pivot in List.indexed (pivots a) do
              let changed = String.concat ", " names[..k]
              Claim(Real.Zero, relation, pivot, fun _ _ x _ -> $"{form} is {real x} for a change in {changed}") ]
