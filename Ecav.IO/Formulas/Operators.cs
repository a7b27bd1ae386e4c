namespace Ecav.IO.Formulas;

/// <summary>
/// The operators of formulas. They compute what was written: unlike those of <see cref="Real"/>, they keep the NaN in
/// 0*log(-1). True is 1 and false is 0, and every number but 0 counts as true.
/// </summary>
internal static class Operators
{
    public static Real Add(Real a, Real b) => Real.Apply(Operation.Add, a, b);

    public static Real Subtract(Real a, Real b) => Real.Apply(Operation.Subtract, a, b);

    public static Real Multiply(Real a, Real b) => Real.Apply(Operation.Multiply, a, b);

    public static Real Divide(Real a, Real b) => Real.Apply(Operation.Divide, a, b);

    public static Real Less(Real a, Real b) => Choose(Real.Apply(Operation.Less, a, b), 1, 0);

    public static Real LessOrEqual(Real a, Real b) => Choose(Real.Apply(Operation.LessOrEqual, a, b), 1, 0);

    public static Real Equal(Real a, Real b) => Choose(Real.Apply(Operation.Equal, a, b), 1, 0);

    public static Real Not(Real a) => If(a, 0, 1);

    public static Real And(Real a, Real b) => If(a, If(b, 1, 0), 0);

    public static Real Or(Real a, Real b) => If(a, 1, If(b, 1, 0));

    public static Real If(Real test, Real a, Real b) =>
        test.Symbol is { Operation: Operation.Select, Operands: [var comparison, var yes, var no] }
        && yes.Is(1) && no.Is(0)
            ? Choose(comparison, a, b)
            : Choose(Real.Apply(Operation.Equal, test, 0), b, a);

    private static Real Choose(Real comparison, Real a, Real b) => Real.Select(new Condition(comparison), a, b);
}
