namespace Ecav

open System
open System.Collections.Generic

/// One step of a tape. A, B and C are the slots of its operands, and -1 where it has fewer.
[<Struct>]
type internal Instruction =
    { Operation: Operation
      A: int
      B: int
      C: int }

/// A function recorded as straight-line code, with each distinct operation done once.
/// Slots hold the inputs, then the constants, then the result of each instruction.
[<Sealed>]
type internal Tape private (inputCount: int, constants: float[], instructions: Instruction[], outputs: int[]) =
    member _.InputCount = inputCount
    member _.Constants = constants
    member _.Instructions = instructions
    member _.Outputs = outputs

    /// The unknowns that some formulas depend on.
    static member Unknowns(outputs: Real[]) : HashSet<Symbol> =
        let seen = HashSet<Symbol>()

        let rec visit (x: Real) =
            if not (isNull x.Symbol) && seen.Add x.Symbol then
                Array.iter visit x.Symbol.Operands

        Array.iter visit outputs
        seen.RemoveWhere(fun symbol -> symbol.Operation <> Operation.Unknown) |> ignore
        seen

    static member Record(inputs: Real[], outputs: Real[]) : Tape =
        let terms, constants, seen = List<Symbol>(), List<float>(), HashSet<Symbol>()
        let constantIndex = Dictionary<int64, int>()

        let rec visit (x: Real) =
            if isNull x.Symbol then
                if constantIndex.TryAdd(BitConverter.DoubleToInt64Bits x.Value, constants.Count) then
                    constants.Add x.Value
            elif x.Symbol.Operation <> Operation.Unknown && seen.Add x.Symbol then
                Array.iter visit x.Symbol.Operands
                terms.Add x.Symbol

        Array.iter visit outputs

        let slots = Dictionary<Symbol, int>()
        inputs |> Array.iteri (fun i x -> slots[x.Symbol] <- i)

        let slot (x: Real) =
            match x.Symbol with
            | null -> inputs.Length + constantIndex[BitConverter.DoubleToInt64Bits x.Value]
            | symbol when slots.ContainsKey symbol -> slots[symbol]
            | _ -> invalidOp "A function kept a number from an earlier call. Equations must be pure."

        let instructions, known = List<Instruction>(), Dictionary<Instruction, int>()

        for symbol in terms do
            let operand i = if i < symbol.Operands.Length then slot symbol.Operands[i] else -1
            let commutes = symbol.Operation = Operation.Add || symbol.Operation = Operation.Multiply
            let swap = if commutes && operand 0 > operand 1 then 1 else 0

            let instruction =
                { Operation = symbol.Operation
                  A = operand swap
                  B = operand (1 - swap)
                  C = operand 2 }

            if known.TryAdd(instruction, inputs.Length + constants.Count + instructions.Count) then
                instructions.Add instruction

            slots[symbol] <- known[instruction]

        Tape(inputs.Length, constants.ToArray(), instructions.ToArray(), Array.map slot outputs)

    static member Record(inputCount: int, f: Vec -> Vec) : Tape =
        let inputs = Array.init inputCount (fun _ -> Real.Unknown())
        Tape.Record(inputs, (f (Vec inputs)).Items)

    static member Apply(operation: Operation, a: float, b: float, c: float) : float =
        match operation with
        | Operation.Add -> a + b
        | Operation.Subtract -> a - b
        | Operation.Multiply -> a * b
        | Operation.Divide -> a / b
        | Operation.Negate -> -a
        | Operation.Sqrt -> sqrt a
        | Operation.Log -> log a
        | Operation.Exp -> exp a
        | Operation.Sin -> sin a
        | Operation.Abs -> abs a
        | Operation.Min -> Math.Min(a, b)
        | Operation.Max -> Math.Max(a, b)
        | Operation.Less -> if a < b then 1.0 else 0.0
        | _ -> if a <> 0.0 then b else c

/// Runs a recorded function on one point at a time without allocating. Not thread safe.
[<Sealed>]
type internal PointFunction(inputCount: int, f: Vec -> Vec) =
    let tape = Tape.Record(inputCount, f)
    let first = inputCount + tape.Constants.Length

    let slots =
        Array.concat [ Array.zeroCreate inputCount; tape.Constants; Array.zeroCreate tape.Instructions.Length ]

    member _.OutputCount = tape.Outputs.Length

    member _.Evaluate(input: ReadOnlySpan<float>, output: Span<float>) : unit =
        input.Slice(0, inputCount).CopyTo(Span slots)

        for i in 0 .. tape.Instructions.Length - 1 do
            let step = tape.Instructions[i]
            slots[first + i] <- Tape.Apply(step.Operation, slots[step.A], slots[max step.B 0], slots[max step.C 0])

        for i in 0 .. tape.Outputs.Length - 1 do
            output[i] <- slots[tape.Outputs[i]]

    member this.At(input: float[]) : float[] =
        let output = Array.zeroCreate tape.Outputs.Length
        this.Evaluate(ReadOnlySpan input, Span output)
        output

    static member FromPrimitive(equation: Equation) =
        PointFunction(equation.Variables.Count, fun primitive -> equation.FromPrimitive primitive)

    static member ToPrimitive(equation: Equation) =
        PointFunction(equation.Variables.Count, fun u -> equation.ToPrimitive u)

    static member Positives(equation: Equation) =
        PointFunction(equation.Variables.Count, fun u -> vec (List.map snd (equation.Positive u)))

    /// The entropy variables, then the size of the entropy flux: the entropy scale times the wave speed.
    static member EntropyTerms(equation: Equation) =
        let axis i = Vec.Of(Array.init equation.Dimension (fun j -> if i = j then 1.0 else 0.0))
        let speed (u: Vec) = Seq.init equation.Dimension (fun i -> equation.WaveSpeed(u, axis i)) |> Seq.reduce larger

        PointFunction(
            equation.Variables.Count,
            fun u -> vec [ yield! equation.EntropyVariables u; equation.EntropyScale u * speed u ]
        )
