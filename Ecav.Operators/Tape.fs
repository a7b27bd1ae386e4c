namespace Ecav

open System
open System.Collections.Generic

/// One step of a tape. A, B and C are the slots of its operands, and -1 where it has fewer.
[<Struct>]
type internal Instruction =
    { Operation: Operation
      A: int
      B: int
      C: int
      Callee: Elementary }

    member this.Apply(a: float, b: float, c: float) : float =
        if isNull this.Callee then Symbols.compute this.Operation a b c else this.Callee.Value.Invoke(a, b)

/// A function recorded as straight-line code, with each distinct operation done once.
/// Slots hold the inputs, then the constants, then the result of each instruction.
[<Sealed>]
type internal Tape(inputCount: int, constants: float[], instructions: Instruction[], outputs: int[]) =
    member _.InputCount = inputCount
    member _.Constants = constants
    member _.Instructions = instructions
    member _.Outputs = outputs

    /// The function again, on any numbers. Zeros and ones drop out, and powers do not go lane by lane.
    member _.Replay(inputs: Real[]) : Vec =
        let first = inputCount + constants.Length
        let slots = Array.concat [ inputs; Array.map Real constants; Array.zeroCreate instructions.Length ]

        for i, step in Array.indexed instructions do
            let a, b = slots[step.A], slots[max step.B 0]

            slots[first + i] <-
                match step.Operation with
                | Operation.Add -> a + b
                | Operation.Subtract -> a - b
                | Operation.Multiply -> a * b
                | Operation.Divide -> a / b
                | Operation.Select -> Real.Select(Condition a, b, slots[step.C])
                | Operation.Call when step.Callee.Name = "pow" -> Elementaries.powerInLanes a b
                | Operation.Call when step.Callee.Name = "tanh" -> tanh a
                | Operation.Call -> Real.Call(step.Callee, (if step.B < 0 then [| a |] else [| a; b |]))
                | operation when step.B < 0 -> Real.Apply(operation, a)
                | operation -> Real.Apply(operation, a, b)

        vec (Array.map (Array.get slots) outputs)

    /// The unknowns that some formulas depend on.
    static member Unknowns(outputs: Real[]) : HashSet<Symbol> =
        let isUnknown (x: Real) = not (isNull x.Symbol) && x.Symbol.Operation = Operation.Unknown
        HashSet(Symbols.inOrder outputs |> Seq.filter isUnknown |> Seq.map _.Symbol)

    static member Record(inputs: Real[], outputs: Real[]) : Tape =
        let terms, constants, constantIndex = List<Symbol>(), List<float>(), Dictionary<int64, int>()

        for x in Symbols.inOrder outputs do
            if isNull x.Symbol then
                if constantIndex.TryAdd(BitConverter.DoubleToInt64Bits x.Value, constants.Count) then
                    constants.Add x.Value
            elif x.Symbol.Operation <> Operation.Unknown then
                terms.Add x.Symbol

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
                  C = operand 2
                  Callee = symbol.Callee }

            if known.TryAdd(instruction, inputs.Length + constants.Count + instructions.Count) then
                instructions.Add instruction

            slots[symbol] <- known[instruction]

        Tape(inputs.Length, constants.ToArray(), instructions.ToArray(), Array.map slot outputs)

    static member Record(inputCount: int, f: Vec -> Vec) : Tape =
        let inputs = Array.init inputCount (fun _ -> Real.Unknown())
        Tape.Record(inputs, (f (Vec inputs)).Items)

module internal Axes =
    /// The unit vector along each axis.
    let all (dimension: int) : Vec[] =
        Array.init dimension (fun i -> Vec.Of(Array.init dimension (fun j -> if i = j then 1.0 else 0.0)))

/// Runs a recorded function on one point at a time without allocating. Not thread safe.
[<Sealed>]
type internal PointFunction(tape: Tape) =
    let inputCount = tape.InputCount
    let first = inputCount + tape.Constants.Length

    let slots =
        Array.concat [ Array.zeroCreate inputCount; tape.Constants; Array.zeroCreate tape.Instructions.Length ]

    new(inputCount: int, f: Vec -> Vec) = PointFunction(Tape.Record(inputCount, f))

    member _.OutputCount = tape.Outputs.Length

    member _.Evaluate(input: ReadOnlySpan<float>, output: Span<float>) : unit =
        input.Slice(0, inputCount).CopyTo(Span slots)

        for i in 0 .. tape.Instructions.Length - 1 do
            let step = tape.Instructions[i]
            slots[first + i] <- step.Apply(slots[step.A], slots[max step.B 0], slots[max step.C 0])

        for i in 0 .. tape.Outputs.Length - 1 do
            output[i] <- slots[tape.Outputs[i]]

    member this.At(input: float[]) : float[] =
        let output = Array.zeroCreate tape.Outputs.Length
        this.Evaluate(ReadOnlySpan input, Span output)
        output

    /// A function whose inputs end in the values of the equation's fields.
    static member WithFields(equation: Equation, inputCount: int, f: Equation -> Vec -> Vec) =
        PointFunction(
            inputCount + equation.Fields.Length,
            fun x -> f (equation.At x[inputCount..]) x[.. inputCount - 1]
        )

    static member FromPrimitive(equation: Equation) =
        PointFunction(equation.Variables.Count, fun primitive -> equation.FromPrimitive primitive)

    static member ToPrimitive(equation: Equation) =
        PointFunction(equation.Variables.Count, fun u -> equation.ToPrimitive u)

    /// From a state and its gradient to the primitive variables, then the pressure on a wall if there is one, then by
    /// axis the stress, which is the diffusive flux of the momentum that follows the first variable. Last comes
    /// the flux of heat, if an energy follows the momentum.
    static member Readings(equation: Equation) =
        let n, d = equation.Variables.Count, equation.Dimension

        let readings (x: Vec) =
            let u = x[.. n - 1]
            let slope i = derivative (fun state -> equation.EntropyVariables state) u (x.Slice((i + 1) * n, n))

            vec
                [ yield! equation.ToPrimitive u
                  yield! Option.toList (equation.WallPressure u)

                  if equation.Diffuses && equation.HasWallPressure then
                      let fluxes = equation.Diffusion(u, Array.init d slope).Value

                      for flux in fluxes do
                          yield! flux[1..d]

                      for flux in (if n > d + 1 then fluxes else [||]) do
                          yield dot flux[1..d] u[1..d] / u[0] - flux[d + 1] ]

        PointFunction(n * (d + 1), readings)

    static member Positives(equation: Equation) =
        PointFunction(equation.Variables.Count, fun u -> vec (List.map snd (equation.Positive u)))

    /// From a state and the fields to the entropy, then the size of its terms.
    static member Entropy(equation: Equation) =
        PointFunction.WithFields(
            equation,
            equation.Variables.Count,
            fun local u -> vec [ local.Entropy u; abs (local.Entropy u) + local.EntropyScale u ]
        )

    /// From a state and the fields to the entropy variables, then the size of the entropy flux.
    static member EntropyTerms(equation: Equation) =
        let terms (local: Equation) (u: Vec) =
            let speed =
                Axes.all equation.Dimension |> Seq.map (fun axis -> local.WaveSpeed(u, axis)) |> Seq.reduce larger

            vec [ yield! local.EntropyVariables u; local.EntropyScale u * speed ]

        PointFunction.WithFields(equation, equation.Variables.Count, terms)
