using static Ecav.IO.Formulas.Operators;

namespace Ecav.IO.Formulas;

/// <summary>The functions that a formula can call.</summary>
internal static class Functions
{
    private static readonly Dictionary<string, Function> Table = new()
    {
        ["abs"] = Unary(Real.Abs),
        ["sign"] = Unary(x => BySign(x, -1, 1)),
        ["floor"] = Unary(Real.Floor),
        ["ceil"] = Unary(x => -Real.Floor(-x)),
        ["round"] = Unary(x => BySign(x, -RoundPositive(-x), RoundPositive(x))),
        ["sqrt"] = Unary(Real.Sqrt),
        ["cbrt"] = Library("cbrt"),
        ["exp"] = Unary(Real.Exp),
        ["log"] = Unary(Real.Log),
        ["ln"] = Unary(Real.Log),
        ["log10"] = Library("log10"),
        ["log2"] = Library("log2"),
        ["sin"] = Unary(Real.Sin),
        ["cos"] = Library("cos"),
        ["tan"] = Library("tan"),
        ["asin"] = Library("asin"),
        ["acos"] = Library("acos"),
        ["atan"] = Library("atan"),
        ["sinh"] = Library("sinh"),
        ["cosh"] = Library("cosh"),
        ["tanh"] = Library("tanh"),
        ["asinh"] = Library("asinh"),
        ["acosh"] = Library("acosh"),
        ["atanh"] = Library("atanh"),
        ["erf"] = Library("erf"),
        ["atan2"] = Library("atan2"),
        ["hypot"] = Library("hypot"),
        ["pow"] = Library("pow"),
        ["mod"] = new(2, x => Mod(x[0], x[1])),
        ["min"] = new(2, x => x.Aggregate(Real.Min)),
        ["max"] = new(2, x => x.Aggregate(Real.Max)),
        ["if"] = new(3, x => If(x[0], x[1], x[2])),
    };

    public static IEnumerable<string> Names => Table.Keys;

    public static bool Exists(string name) => Table.ContainsKey(name);

    public static int Arity(string name) => Table[name].Arity;

    /// <summary>Whether the function also takes more arguments than its arity.</summary>
    public static bool IsVariadic(string name) => name is "min" or "max";

    public static Real Call(string name, Real[] arguments) => Table[name].Apply(arguments);

    /// <summary>Squares are the commonest power, and a product is some twenty times cheaper than <c>pow</c>.</summary>
    public static Real Power(Real value, Real exponent) =>
        exponent.Is(2) ? Multiply(value, value) : Call("pow", [value, exponent]);

    private static Function Unary(Func<Real, Real> function) => new(1, x => function(x[0]));

    private static Function Library(string name)
    {
        var callee = Elementaries.all[Elementaries.indexOf(name)];
        return new(callee.Slopes.Length, x => Real.Call(callee, x));
    }

    // A zero stays, and so does NaN, which must reach the check of the state.
    private static Real BySign(Real x, Real negative, Real positive) =>
        If(Less(x, 0), negative, If(Less(0, x), positive, x));

    // Adding a full half would round the largest number below 0.5 up.
    private static Real RoundPositive(Real x) => Real.Floor(Add(x, Math.BitDecrement(0.5)));

    // The result has the divisor's sign, so that it wraps negative coordinates into a periodic box.
    private static Real Mod(Real value, Real divisor) =>
        Subtract(value, Multiply(divisor, Real.Floor(Divide(value, divisor))));

    private sealed record Function(int Arity, Func<Real[], Real> Apply);
}
