namespace Ecav.IO.Formulas;

/// <summary>The names that formulas can use: arguments, constants, and definitions made in any order.</summary>
internal sealed class Scope
{
    public const int MaxDefinitions = 1000;

    public static readonly string[] Arguments = ["x", "y", "z", "t"];

    private readonly Dictionary<string, Real> symbols = [];
    private readonly Dictionary<string, Formula> definitions = [];

    /// <param name="constants">Numbers by name.</param>
    /// <param name="definitionTexts">Formulas by name.</param>
    /// <param name="arguments">The names that get their values with each use. Null means x, y, z and t.</param>
    /// <exception cref="FormulaException">A definition is malformed, circular or takes a reserved name.</exception>
    public Scope(
        IReadOnlyDictionary<string, double> constants, IReadOnlyDictionary<string, string> definitionTexts,
        IEnumerable<string>? arguments = null)
    {
        foreach (var name in arguments ?? Arguments) symbols[name] = Real.Unknown();
        symbols["pi"] = Math.PI;
        foreach (var (name, value) in constants) symbols[name] = value;

        if (definitionTexts.Count > MaxDefinitions)
        {
            throw new FormulaException($"there are more than {MaxDefinitions} definitions");
        }

        foreach (var name in definitionTexts.Keys) Declare(name);
        foreach (var (name, text) in definitionTexts) Define(name, text);

        // Ordering them all finds a cycle even among definitions that nothing uses.
        InOrderOfUse(definitions.Keys);
    }

    /// <exception cref="FormulaException">The formula is malformed or uses an unknown name.</exception>
    public Formula Parse(string text) => new(text, Parser.Parse(text, symbols).Names);

    /// <summary>The same where it may read some further names.</summary>
    public Formula ParseWith(IEnumerable<string> furtherNames, string text)
    {
        var known = new Dictionary<string, Real>(symbols);
        foreach (var name in furtherNames) known[name] = Real.Unknown();
        return new(text, Parser.Parse(text, known).Names);
    }

    /// <summary>The arguments that a formula reads, itself or through definitions that are not hidden.</summary>
    public IEnumerable<string> ArgumentsOf(Formula formula, params ICollection<string> hidden) =>
        InOrderOfUse(formula.Names, hidden).SelectMany(name => definitions[name].Names).Concat(formula.Names)
            .Where(name => !definitions.ContainsKey(name) && symbols.GetValueOrDefault(name).Symbol is not null);

    /// <summary>
    /// The formulas at x, y, z and t, in the numbers that equations are written in: they can be differentiated, and
    /// compiled to SIMD instructions. Each definition that they need is computed once.
    /// </summary>
    public Vec Lower(IEnumerable<Formula> formulas, Vec arguments) =>
        Lower(formulas, Arguments.Zip(arguments).ToDictionary());

    /// <summary>The same with values by name. They hide definitions of those names.</summary>
    public Vec Lower(IEnumerable<Formula> formulas, Dictionary<string, Real> given)
    {
        var values = new Dictionary<string, Real>(symbols);
        foreach (var (name, value) in given) values[name] = value;
        foreach (var name in InOrderOfUse(formulas.SelectMany(formula => formula.Names), given.Keys))
        {
            values[name] = Parser.Parse(definitions[name].Text, values).Value;
        }

        return new Vec(formulas.Select(formula => Parser.Parse(formula.Text, values).Value));
    }

    /// <summary>Compiles the formulas to one function of a single point.</summary>
    public CompiledFormulas Compile(IReadOnlyList<Formula> formulas)
    {
        Real[] arguments = [.. Arguments.Select(name => symbols[name])];
        var tape = Tape.Record(arguments, Lower(formulas, new Vec(arguments)).Items);
        bool dependsOnTime = formulas.Any(formula => ArgumentsOf(formula).Contains("t"));
        return new CompiledFormulas(PointCompiler.Compile(tape), dependsOnTime);
    }

    private void Declare(string name)
    {
        if (!Token.IsName(name))
        {
            throw new FormulaException(
                "a name has only letters, digits and _, and does not start with a digit", definition: name);
        }

        if (Parser.IsKeyword(name) || !symbols.TryAdd(name, Real.Unknown()))
        {
            throw new FormulaException(
                $"'{name}' already has a meaning in formulas. Choose another name", definition: name);
        }
    }

    private void Define(string name, string text)
    {
        try
        {
            definitions[name] = Parse(text);
        }
        catch (FormulaException error)
        {
            throw new FormulaException(error.Message, error.Position, name);
        }
    }

    /// <summary>The definitions reached from the given names, each after all that it uses.</summary>
    private List<string> InOrderOfUse(IEnumerable<string> names, params ICollection<string> hidden)
    {
        List<string> order = [], path = [];
        HashSet<string> seen = [], done = [.. hidden];
        foreach (var name in names) Visit(name);
        return order;

        void Visit(string name)
        {
            if (done.Contains(name) || !definitions.TryGetValue(name, out var formula)) return;

            path.Add(name);
            if (!seen.Add(name))
            {
                string cycle = string.Join(" -> ", path.Skip(path.IndexOf(name)));
                throw new FormulaException($"the definition is circular: {cycle}", definition: name);
            }

            foreach (var used in formula.Names) Visit(used);
            path.RemoveAt(path.Count - 1);
            done.Add(name);
            order.Add(name);
        }
    }
}
