using System.Globalization;
using static Ecav.IO.Formulas.Functions;
using static Ecav.IO.Formulas.Operators;

namespace Ecav.IO.Formulas;

/// <summary>
/// Reads a formula with the precedence used on paper, one method to a level, loosest first.
/// Expression libraries such as NCalc follow C instead, where ^ is exclusive-or, and do not bound their recursion.
/// </summary>
internal sealed class Parser
{
    public const int MaxDepth = 100;
    public const int MaxTokens = 4000;

    private static readonly Dictionary<string, Func<Real, Real, Real>> Comparisons = new()
    {
        ["<"] = Less,
        ["<="] = LessOrEqual,
        [">"] = (a, b) => Less(b, a),
        [">="] = (a, b) => LessOrEqual(b, a),
        ["=="] = Equal,
        ["!="] = (a, b) => Not(Equal(a, b)),
    };

    private readonly List<Token> tokens;
    private readonly IReadOnlyDictionary<string, Real> symbols;
    private readonly List<string> names = [];
    private int index;
    private int depth;

    private Parser(string text, IReadOnlyDictionary<string, Real> symbols)
    {
        tokens = Token.Split(text);
        this.symbols = symbols;
    }

    private Token Next => tokens[index];

    public static bool IsKeyword(string name) => name is "and" or "or" or "not" or "if";

    /// <summary>The value of a formula, given those of the symbols, and the symbols that it reads.</summary>
    public static (Real Value, string[] Names) Parse(string text, IReadOnlyDictionary<string, Real> symbols)
    {
        var parser = new Parser(text, symbols);
        if (parser.tokens.Count == 1) throw new FormulaException("the formula is empty");
        if (parser.tokens.Count > MaxTokens)
        {
            throw new FormulaException(
                $"the formula has more than {MaxTokens} numbers, names and operators. Move parts of it to [define]");
        }

        var body = parser.Disjunction();
        if (parser.Next.Kind != TokenKind.End) throw parser.Unexpected();
        return (body, [.. parser.names.Distinct()]);
    }

    private Real Disjunction()
    {
        var result = Conjunction();
        while (Take("or") || Take("||")) result = Or(result, Conjunction());
        return result;
    }

    private Real Conjunction()
    {
        var result = Negation();
        while (Take("and") || Take("&&")) result = And(result, Negation());
        return result;
    }

    private Real Negation() => Take("not") || Take("!") ? Not(Nested(Negation)) : Comparison();

    // a < b < c means a < b and b < c.
    private Real Comparison()
    {
        var left = Sum();
        Real? chain = null;
        while (Comparisons.TryGetValue(Next.Text, out var compare))
        {
            index++;
            var right = Sum();
            chain = chain is { } earlier ? And(earlier, compare(left, right)) : compare(left, right);
            left = right;
        }

        return chain ?? left;
    }

    private Real Sum()
    {
        var result = Product();
        while (true)
        {
            if (Take("+")) result = Add(result, Product());
            else if (Take("-")) result = Subtract(result, Product());
            else return result;
        }
    }

    private Real Product()
    {
        var result = Signed();
        while (true)
        {
            if (Take("*")) result = Multiply(result, Signed());
            else if (Take("/")) result = Divide(result, Signed());
            else return result;
        }
    }

    private Real Signed()
    {
        if (Take("-")) return -Nested(Signed);
        if (Take("+")) return Nested(Signed);

        var value = Atom();
        return Take("^") || Take("**") ? Power(value, Nested(Signed)) : value;
    }

    private Real Atom()
    {
        var token = tokens[index++];
        if (token.Kind == TokenKind.Number) return double.Parse(token.Text, CultureInfo.InvariantCulture);

        if (token.Kind == TokenKind.Name && token.Text is not ("and" or "or" or "not"))
        {
            return Next.Text == "(" ? Invocation(token) : Symbol(token);
        }

        if (token.Text != "(")
        {
            var found = token.Kind == TokenKind.End ? "the formula ends" : $"found '{token.Text}'";
            throw new FormulaException($"expected a number, a name or '(', but {found}", token.Position);
        }

        var inner = Nested(Disjunction);
        Close(token);
        return inner;
    }

    private Real Symbol(Token name)
    {
        if (symbols.TryGetValue(name.Text, out var symbol))
        {
            names.Add(name.Text);
            return symbol;
        }

        var advice = Exists(name.Text) ? $"It is a function: write {name.Text}(...)"
            : Spelling.Nearest(name.Text, symbols.Keys) is { } nearest ? $"Did you mean '{nearest}'?"
            : $"Add it to [define], or use one of {Spelling.List(symbols.Keys)}";
        throw new FormulaException($"unknown name '{name.Text}'. {advice}", name.Position);
    }

    private Real Invocation(Token name)
    {
        if (!Exists(name.Text))
        {
            var advice = symbols.ContainsKey(name.Text)
                ? $"To multiply, write {name.Text}*(...)"
                : Spelling.Advice(name.Text, Functions.Names, "functions");
            throw new FormulaException($"unknown function '{name.Text}'. {advice}", name.Position);
        }

        var opening = tokens[index++];
        var arguments = new List<Real> { Nested(Disjunction) };
        var commas = new List<int>();
        while (Take(","))
        {
            commas.Add(index - 1);
            arguments.Add(Nested(Disjunction));
        }

        Close(opening);

        int arity = Arity(name.Text);
        bool variadic = IsVariadic(name.Text);

        // max(x, 0,5) has a valid count, but its uneven spacing gives the comma away.
        bool suspect = arguments.Count > arity
            && (!variadic || commas.Any(comma => tokens[comma].End < tokens[comma + 1].Position));
        if (suspect && commas.Find(JoinsDigits) is > 0 and var decimalComma) throw DecimalComma(decimalComma);
        if (variadic ? arguments.Count >= arity : arguments.Count == arity) return Call(name.Text, [.. arguments]);

        var expected = variadic ? $"{arity} or more arguments" : arity == 1 ? "1 argument" : $"{arity} arguments";
        throw new FormulaException($"{name.Text} takes {expected}, not {arguments.Count}", name.Position);
    }

    private Real Nested(Func<Real> parse)
    {
        if (++depth > MaxDepth)
        {
            throw new FormulaException(
                $"the formula is nested more than {MaxDepth} deep. Move parts of it to [define]", Next.Position);
        }

        var result = parse();
        depth--;
        return result;
    }

    private bool Take(string text)
    {
        if (Next.Text != text) return false;
        index++;
        return true;
    }

    private void Close(Token opening)
    {
        if (Take(")")) return;
        throw Next.Kind == TokenKind.End ? new("this '(' is never closed", opening.Position) : Unexpected();
    }

    /// <summary>Explains a token that follows a complete term.</summary>
    private FormulaException Unexpected() => Next.Text switch
    {
        "," when JoinsDigits(index) => DecimalComma(index),
        "," => new("a comma belongs between a function's arguments", Next.Position),
        ")" => new("this ')' has no '('", Next.Position),
        _ => new($"an operator is missing before '{Next.Text}'. A product needs *", Next.Position),
    };

    private bool JoinsDigits(int comma) =>
        tokens[comma - 1] is { Kind: TokenKind.Number } before && tokens[comma + 1] is { Kind: TokenKind.Number } after
        && before.End + 1 == after.Position && before.Text.All(char.IsAsciiDigit) && !after.Text.Contains('.');

    private FormulaException DecimalComma(int comma) =>
        new(Spelling.DecimalComma($"{tokens[comma - 1].Text},{tokens[comma + 1].Text}"), tokens[comma].Position);
}
