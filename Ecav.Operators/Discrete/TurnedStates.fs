namespace Ecav

open System
open MathNet.Numerics.LinearAlgebra

/// How a rotation of space acts on an equation's variables.
module internal TurnedStates =
    /// The conserved variables, with each vector among the primitive ones turned.
    let private turned (equation: Equation) (rotation: Rotation) (u: Vec) =
        let d, primitive = equation.Dimension, equation.ToPrimitive u
        let columns, result = (Matrices.identity d).ToRowArrays() |> Array.map rotation.Turn, Array.ofSeq primitive

        for _, parts in equation.PrimitiveVectors do
            if parts.Length >= d && parts |> List.forall (fun k -> k >= 0 && k < result.Length) then
                for i in 0 .. d - 1 do
                    result[parts[i]] <- Array.init d (fun j -> columns[j][i] * primitive[parts[j]]) |> Array.sum

        equation.FromPrimitive(vec result)

    /// Positive numbers in no simple ratio.
    let private odd (scale: float) (seed: int) (count: int) =
        Array.init count (fun k -> scale * (1.0 + 0.4 * sin (float (1 + seed + 7 * k))))

    let private agree (a: float[]) (b: float[]) =
        Points.distance a b <= 1e-9 * Array.fold (fun most x -> max most (abs x)) 0.0 (Array.append a b)

    /// The member of the equation that the matrix does not commute with, at one state.
    let private fault (equation: Equation) (rotation: Rotation) (q: Matrix<float>) (u: float[]) =
        let d, count = equation.Dimension, u.Length
        let turn (x: float[]) = (q * Vector<float>.Build.DenseOfArray x).ToArray()
        let normal = odd 1.0 3 d |> fun x -> x |> Array.map (fun xi -> xi / sqrt (Array.sumBy (fun y -> y * y) x))
        let change, slope = odd 1.0 4 count, odd 1.0 5 count
        let numbers (x: Vec option) = x |> Option.fold (fun _ value -> value.ToArray()) (Array.zeroCreate count)

        let product (u: float[]) (change: float[]) (n: float[]) =
            numbers (
                equation.Product(Vec.Of u, Vec.Of(Array.append change (odd 1.0 6 equation.FieldTerms.Length)), Vec.Of n)
            )

        // The flux along m, of a slope along n.
        let diffusion (u: float[]) (slope: float[]) (n: float[]) (m: float[]) =
            equation.Diffusion(Vec.Of u, n |> Array.map (fun ni -> ni * Vec.Of slope))
            |> Option.map (Diffusion.combine (Vec.Of m))
            |> numbers

        let other, n = odd 1.0 8 d, rotation.Turn normal

        [ "flux", turn (equation.Flux(u, normal)), equation.Flux(turn u, n)
          "entropy", turn (equation.EntropyVariables u), equation.EntropyVariables(turn u)
          "product", turn (product u change normal), product (turn u) (turn change) n
          "diffusion", turn (diffusion u slope normal other), diffusion (turn u) (turn slope) n (rotation.Turn other) ]
        |> List.tryPick (fun (name, a, b) -> if agree a b then None else Some name)

    /// The orthogonal matrix that turns conserved variables, and so their fluxes and the entropy variables too.
    /// It is refused unless the equation looks the same after the rotation.
    let matrix (whole: Equation) (rotation: Rotation) : Matrix<float> =
        let refuse (cause: string) =
            let sides = $"the sides \"{rotation.Sides[0]}\" and \"{rotation.Sides[1]}\""
            raise (ArgumentException $"{sides} match by a rotation, but {whole.Name} {cause}.")

        // Fields count as scalars, and one that is 0 by default must not hide that it is none.
        let fields = Array.ofList whole.Fields |> Array.map (fun (_, value) -> value.Value)
        let equation = whole.At(Vec.Of(Array.map2 (+) fields (odd 0.01 0 fields.Length)))

        let states =
            [| for seed, scale in List.indexed [ 1.0; 0.3; 0.05; 4.0 ] ->
                   equation.FromPrimitive(odd scale seed equation.PrimitiveNames.Count) |]
            |> Array.filter (fun u ->
                Array.forall Double.IsFinite (equation.EntropyVariables u)
                && Array.forall (fun x -> x > 0.0) (equation.Positives u))

        if states.Length = 0 then
            refuse "admits none of the states on which it is tested for that"

        let identity = Matrices.identity states[0].Length
        let column (x: float[]) = (derivative (turned equation rotation) (Vec.Of states[0]) (Vec.Of x)).ToArray()

        // Scalars must pass as they are, to be conserved to the last bit.
        let tidy (x: float) = if abs (x - round x) < 1e-13 then round x + 0.0 else x
        let q = (Matrices.ofRows (identity.ToRowArrays() |> Array.map (column >> Array.map tidy))).Transpose()

        if not ((q.TransposeThisAndMultiply q - identity).FrobeniusNorm() < 1e-11) then
            refuse "has conserved variables that are not scalars and vectors, given the vectors that it names"

        match Array.tryPick (fault equation rotation q) states with
        | None -> q
        | Some name when identity.RowCount = 1 -> refuse $"has a {name} that changes with the direction"
        | Some name when equation.PrimitiveVectors.IsEmpty ->
            refuse (
                $"does not say which of its variables are vectors, and its {name} changes if none is turned. "
                + "Name them in primitive_vectors, or in a program in PrimitiveVectors"
            )
        | Some name -> refuse $"does not keep its {name} when its vectors are turned. It must name them all"
