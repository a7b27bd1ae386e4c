namespace Ecav.Simd;

/// <summary>What SIMD hardware does in one instruction.</summary>
internal enum LaneCode
{
    Constant, Load, Parameter, Add, Subtract, Multiply, Divide, Negate, Sqrt, Sin, Abs, Min, Max, Less, Select,
    And, Or, Not, AddBits, ExponentToInteger, IntegerToExponent, LessOrEqual, Equal, Floor, Cos,

    /// <summary>The elementary function with the index C, of A and B. It alone goes lane by lane.</summary>
    Call,

    /// <summary>A B + C.</summary>
    MultiplyAdd,

    /// <summary>A B - C.</summary>
    MultiplySubtract,

    /// <summary>C - A B.</summary>
    SubtractProduct,
}

/// <summary>An entry of an output port, and the instruction that gives it.</summary>
internal readonly record struct LaneOutput(PortKind Kind, int Port, int Index, int Result);

/// <summary>An instruction on the results of earlier ones. A load's operands are a port and an index into it.</summary>
internal readonly record struct LaneInstruction(LaneCode Code, int A = -1, int B = -1, int C = -1, long Bits = 0)
{
    public int[] Operands => Code <= LaneCode.Parameter ? [] : C >= 0 ? [A, B, C] : B >= 0 ? [A, B] : [A];
}

/// <summary>
/// A loop's tape rewritten for speed: shared reciprocals, logarithms and exponentials as arithmetic, and fused
/// multiply-adds.
/// </summary>
internal sealed class LaneProgram
{
    private const double TwoTo52 = 4503599627370496.0;
    private const int ExponentBias = 1023;
    private const int MaxWholePower = 16;

    /// <summary>Minimax coefficients of (2 artanh s - 2s)/s³ in s², for |s| ≤ 0.1716 (Sun's fdlibm).</summary>
    private static readonly double[] LogSeries =
    [
        0.6666666666666735130, 0.3999999999940941908, 0.2857142874366239149, 0.2222219843214978396,
        0.1818357216161805012, 0.1531383769920937332, 0.1479819860511658591,
    ];

    private readonly List<LaneInstruction> _instructions = [];
    private readonly List<bool> _varies = [];
    private readonly Dictionary<LaneInstruction, int> _known = [];

    public LaneProgram(Loop loop, params Real[] parameters)
    {
        Ports = [.. loop.Ports.Select(port => (port.Kind, port.Width))];
        Tape tape = loop.Record(parameters);
        List<int> slots = [];
        foreach ((int port, (PortKind kind, int width)) in Ports.Index())
        {
            if (kind < PortKind.Store)
            {
                slots.AddRange(Enumerable.Range(0, width).Select(index => Emit(LaneCode.Load, port, index)));
            }
        }

        slots.AddRange(parameters.Select((_, index) => Emit(LaneCode.Parameter, index)));
        slots.AddRange(tape.Constants.Select(Constant));
        ILookup<int, Instruction> divisions = tape.Instructions.Where(i => i.Operation == Operation.Divide)
            .ToLookup(i => i.B);
        foreach (Instruction step in tape.Instructions)
        {
            int a = slots[step.A], b = step.B < 0 ? -1 : slots[step.B], c = step.C < 0 ? -1 : slots[step.C];
            slots.Add(step.Operation switch
            {
                Operation.Divide when !_varies[b] || divisions[step.B].Count() > 1 => TimesReciprocal(a, b),
                Operation.Subtract when a == b => Constant(0),
                Operation.Add when a == Constant(0) || b == Constant(0) => a == Constant(0) ? b : a,
                Operation.Log => Log(a),
                Operation.Exp => Exp(a),
                Operation.Call => Call(step.Callee.Name, a, b < 0 ? a : b),
                Operation operation => Emit(Enum.Parse<LaneCode>(operation.ToString()), a, b, c),
            });
        }

        Outputs = [.. Ports
            .SelectMany((port, number) => Enumerable.Range(0, port.Kind >= PortKind.Store ? port.Width : 0)
                .Select(index => new LaneOutput(port.Kind, number, index, -1)))
            .Zip(tape.Outputs, (output, slot) => output with { Result = slots[slot] })];
        FuseProducts();
    }

    public (PortKind Kind, int Width)[] Ports { get; }

    public IReadOnlyList<LaneInstruction> Instructions => _instructions;

    public LaneOutput[] Outputs { get; }

    /// <summary>Whether a result changes from point to point.</summary>
    public bool Varies(int result) => _varies[result];

    public override bool Equals(object? obj) =>
        obj is LaneProgram other
        && Ports.SequenceEqual(other.Ports)
        && Outputs.SequenceEqual(other.Outputs)
        && _instructions.SequenceEqual(other._instructions);

    public override int GetHashCode() => _instructions.Aggregate(0, HashCode.Combine);

    /// <summary>How often each result is used on the way to an output.</summary>
    public int[] CountUses()
    {
        int[] uses = new int[_instructions.Count];
        Array.ForEach(Outputs, output => uses[output.Result]++);
        for (int result = uses.Length - 1; result >= 0; result--)
        {
            foreach (int operand in uses[result] > 0 ? _instructions[result].Operands : [])
            {
                uses[operand]++;
            }
        }

        return uses;
    }

    /// <summary>Leaves each product that has one user, a sum or a difference, to that user.</summary>
    private void FuseProducts()
    {
        int[] uses = CountUses();
        for (int result = 0; result < uses.Length; result++)
        {
            LaneInstruction step = _instructions[result];
            bool Fuses(int operand) =>
                _instructions[operand].Code == LaneCode.Multiply && uses[operand] == 1
                && _varies[operand] == _varies[result];

            if (step.Code is LaneCode.Add or LaneCode.Subtract && (Fuses(step.A) || Fuses(step.B)))
            {
                bool first = Fuses(step.A);
                LaneCode code = step.Code == LaneCode.Add ? LaneCode.MultiplyAdd
                    : first ? LaneCode.MultiplySubtract : LaneCode.SubtractProduct;
                _instructions[result] =
                    _instructions[first ? step.A : step.B] with { Code = code, C = first ? step.B : step.A };
            }
        }
    }

    private int Emit(LaneCode code, int a, int b = -1, int c = -1) => Emit(new LaneInstruction(code, a, b, c));

    private int Emit(LaneInstruction instruction)
    {
        if (_known.TryAdd(instruction, _instructions.Count))
        {
            _instructions.Add(instruction);
            _varies.Add(instruction.Code == LaneCode.Load
                ? Ports[instruction.A].Kind == PortKind.PerPoint
                : instruction.Operands.Any(Varies));
        }

        return _known[instruction];
    }

    private int Bits(long bits) => Emit(new LaneInstruction(LaneCode.Constant, Bits: bits));

    private int Constant(double value) => Bits(BitConverter.DoubleToInt64Bits(value));

    private int Add(int a, int b) => Emit(LaneCode.Add, a, b);

    private int Multiply(int a, int b) => Emit(LaneCode.Multiply, a, b);

    private int TimesReciprocal(int a, int b)
    {
        int reciprocal = _instructions[b].Code == LaneCode.Constant
            ? Constant(1 / BitConverter.Int64BitsToDouble(_instructions[b].Bits))
            : Emit(LaneCode.Divide, Constant(1), b);
        return a == Constant(1) ? reciprocal : Multiply(a, reciprocal);
    }

    private int Call(string name, int a, int b) => (name, KnownValue(b)) switch
    {
        ("cos", _) => Emit(LaneCode.Cos, a),
        ("pow", >= 1 and <= MaxWholePower and double n) when double.IsInteger(n) => WholePower(a, (int)n),
        _ => Emit(LaneCode.Call, a, b, Constant(Elementaries.indexOf(name))),
    };

    private double? KnownValue(int result) =>
        _instructions[result] is { Code: LaneCode.Constant } step ? BitConverter.Int64BitsToDouble(step.Bits) : null;

    private int WholePower(int x, int n) => n == 1 ? x : Multiply(WholePower(x, n / 2), WholePower(x, n - n / 2));

    /// <summary>Estrin's scheme, whose chain of dependent instructions is much shorter than Horner's.</summary>
    private int Polynomial(int x, IEnumerable<double> coefficients)
    {
        int[] terms = [.. coefficients.Select(Constant)];
        for (; terms.Length > 1; x = Multiply(x, x))
        {
            terms = [.. terms.Chunk(2).Select(pair => pair.Length == 1 ? pair[0] : Add(pair[0], Multiply(x, pair[1])))];
        }

        return terms[0];
    }

    /// <summary>
    /// With x = 2ᵉ m and m near 1, ln x = e ln 2 + 2 artanh((m - 1)/(m + 1)). NaN unless x is positive and normal.
    /// </summary>
    private int Log(int x)
    {
        long lowest = BitConverter.DoubleToInt64Bits(Math.Sqrt(0.5)), one = BitConverter.DoubleToInt64Bits(1);
        int shifted = Emit(LaneCode.AddBits, x, Bits(one - lowest));
        int biased = Emit(LaneCode.Or, Emit(LaneCode.ExponentToInteger, shifted), Constant(TwoTo52));
        int exponent = Add(biased, Constant(-TwoTo52 - ExponentBias));
        int m = Emit(LaneCode.AddBits, Emit(LaneCode.And, shifted, Bits((1L << 52) - 1)), Bits(lowest));
        int s = Emit(LaneCode.Divide, Add(m, Constant(-1)), Add(m, Constant(1)));
        int invalid = Emit(LaneCode.Not, Emit(LaneCode.Less, Constant(Math.ScaleB(1, -1022)), x));
        int whole = Emit(LaneCode.Or, Multiply(exponent, Constant(Math.Log(2))), invalid);
        return Add(whole, Multiply(s, Polynomial(Multiply(s, s), [2, .. LogSeries])));
    }

    /// <summary>With x = n ln 2 + r, eˣ = 2ⁿ eʳ, and Taylor's series gives eʳ.</summary>
    private int Exp(int x)
    {
        // ln 2 in two parts, of which the first has so few bits that n times it is exact.
        const double Ln2High = 0.693359375, Ln2Low = -2.121944400546905827679e-4;
        const double Rounder = 1.5 * TwoTo52 + ExponentBias;

        // The hardware's minimum and maximum keep a NaN in their second operand.
        int clamped = Emit(LaneCode.Max, Constant(-709.1), Emit(LaneCode.Min, Constant(709.8), x));
        int biased = Add(Multiply(clamped, Constant(1 / Math.Log(2))), Constant(Rounder));
        int n = Add(biased, Constant(-Rounder));
        int r = Add(Add(clamped, Multiply(n, Constant(-Ln2High))), Multiply(n, Constant(-Ln2Low)));
        int tail =
            Polynomial(r, Enumerable.Range(1, 13).Select(k => 1 / MathNet.Numerics.SpecialFunctions.Factorial(k)));
        return Multiply(Add(Constant(1), Multiply(r, tail)), Emit(LaneCode.IntegerToExponent, biased));
    }
}
