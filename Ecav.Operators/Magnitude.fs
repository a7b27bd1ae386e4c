namespace Ecav

open System.Collections.Generic

module internal Magnitude =
    /// The size that a formula would have if none of its terms cancelled. Its round-off is in proportion to that.
    let ofFormula (f: Vec -> Real) (point: Vec) : Real =
        let unknowns = Array.init point.Length (fun _ -> Real.Unknown())
        let known = Dictionary<Symbol, Real * Real>()
        unknowns |> Array.iteri (fun i x -> known[x.Symbol] <- point[i], abs point[i])

        let apply (operation: Operation) (operands: (Real * Real)[]) =
            let (a, sizeOfA), (b, sizeOfB) = operands[0], operands[min 1 (operands.Length - 1)]

            match operation with
            | Operation.Add -> a + b, sizeOfA + sizeOfB
            | Operation.Subtract -> a - b, sizeOfA + sizeOfB
            | Operation.Negate -> -a, sizeOfA
            | Operation.Multiply -> a * b, sizeOfA * sizeOfB
            | Operation.Divide -> a / b, sizeOfA / abs b
            | Operation.Sqrt -> sqrt a, sqrt sizeOfA
            | Operation.Log -> log a, abs (log a) + 1.0
            | Operation.Exp -> exp a, exp a * (1.0 + sizeOfA)
            | Operation.Sin -> sin a, sizeOfA
            | Operation.Abs -> abs a, sizeOfA
            | Operation.Min -> smaller a b, select (a .< b) sizeOfA sizeOfB
            | Operation.Max -> larger a b, select (a .< b) sizeOfB sizeOfA
            | Operation.Less -> (a .< b).Holds, Real.Zero
            | _ -> select (Condition a) b (fst operands[2]), select (Condition a) sizeOfB (snd operands[2])

        let rec visit (x: Real) =
            if isNull x.Symbol || x.Symbol.Operation = Operation.Unknown && not (known.ContainsKey x.Symbol) then
                x, abs x
            else
                if not (known.ContainsKey x.Symbol) then
                    known[x.Symbol] <- apply x.Symbol.Operation (Array.map visit x.Symbol.Operands)

                known[x.Symbol]

        snd (visit (f (Vec unknowns)))
