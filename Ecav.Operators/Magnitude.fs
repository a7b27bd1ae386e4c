namespace Ecav

module internal Magnitude =
    let private valueAndSize (step: Symbol) (operands: (Real * Real)[]) =
        let (a, sizeOfA), (b, sizeOfB) = operands[0], operands[min 1 (operands.Length - 1)]

        match step.Operation with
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
        | Operation.Floor -> Real.Floor a, abs (Real.Floor a)
        | Operation.Less
        | Operation.LessOrEqual
        | Operation.Equal -> Real.Apply(step.Operation, a, b), Real.Zero
        | Operation.Call ->
            let result = Real.Call(step.Callee, Array.map fst operands)
            let spread (i: int) (_, size: Real) = select (size .> 0.0) (abs (step.Callee.Slopes[i] a b) * size) size
            result, abs result + Array.sum (Array.mapi spread operands)
        | _ -> select (Condition a) b (fst operands[2]), select (Condition a) sizeOfB (snd operands[2])

    /// The sizes that formulas would have if none of their terms cancelled. Their round-off is in proportion to that.
    let ofFormulas (f: Vec -> Vec) (point: Vec) : Vec =
        let exact (x: Real) = x, abs x
        Vec(Symbols.carry valueAndSize exact f (Array.map exact point.Items) |> Array.map snd)

    let ofFormula (f: Vec -> Real) (point: Vec) : Real = (ofFormulas (fun x -> vec [ f x ]) point).[0]
