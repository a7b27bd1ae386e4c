// Writes the plugin's loops as C#, into the folder that is its argument. A native library cannot emit code as it runs.
// Below its first line, equations.txt in that folder lists the user's equation files.
using Ecav.IO;
using Ecav.Native;
using Ecav.Native.Generator;
using Ecav.Recorded;
using Ecav.Simd;

List<Family> families = [.. Family.BuiltIn];
List<Definition> definitions = [];
try
{
    foreach (string path in File.ReadLines(Path.Combine(args[0], "equations.txt")).Skip(1))
    {
        Definition file = EquationFile.Read(path).Definition;
        definitions.Add(families.Exists(other => (other.Name, other.Dimension) == (file.Name, file.Dimension))
            ? throw new InputException(path, null, $"the library has a \"{file.Name}\" in {file.Dimension}D already.")
            : file);
        families.Add(Family.Of(file));
    }
}
catch (InputException error)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 2;
}

var programs = new SortedDictionary<string, LaneProgram>(StringComparer.Ordinal);
families.ForEach(family => LoopSurvey.Collect(family, programs));
File.WriteAllText(Path.Combine(args[0], "UserEquations.g.cs"), DefinitionWriter.Class(definitions));
foreach (int lanes in (int[])[2, 4, 8])
{
    File.WriteAllText(Path.Combine(args[0], $"Loops{lanes}.g.cs"), LoopWriter.Class(programs, lanes));
}

return 0;
