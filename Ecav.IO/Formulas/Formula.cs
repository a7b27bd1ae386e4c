namespace Ecav.IO.Formulas;

/// <summary>A formula that has been checked, and the names that it reads directly.</summary>
internal sealed record Formula(string Text, IReadOnlyList<string> Names);

/// <summary>Writes the values of some formulas at a point. It allocates nothing and is thread safe.</summary>
internal delegate void FormulaFunction(double x, double y, double z, double t, double[] results);

/// <summary>Formulas compiled together, so that they share their definitions' values.</summary>
internal sealed record CompiledFormulas(FormulaFunction Evaluate, bool DependsOnTime);
