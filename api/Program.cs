using System.Reflection;
using Ecav.Api;

// Compares a library with its record in the current folder: Ecav.Api MODE LIBRARY
Mode mode = Enum.Parse<Mode>(args[0]);
string path = Path.GetFullPath(args[1] + ".txt");
Surface actual = Surface.Of(Assembly.Load(args[1]));
Surface recorded = Surface.Parse(File.Exists(path) ? File.ReadAllLines(path) : []);

var errors = new List<string>();
if (mode != Mode.RecordBreaks)
{
    const string Advice = "If the break is meant, run .ci/record-api --breaking";
    errors.AddRange(recorded.LostIn(actual).Select(entry => $"removed or changed: {entry}. {Advice}"));
    errors.AddRange(actual.Except(recorded)
        .Where(entry => entry.MustBeImplemented && recorded.Declares(entry.Type))
        .Select(entry => $"subclasses must now implement: {entry}. {Advice}"));
}

if (mode == Mode.Exact)
{
    errors.AddRange(actual.Except(recorded).Select(entry => $"not recorded: {entry}. Run .ci/record-api"));
}

// In MSBuild's format, so that each shows as an error of the build.
errors.ForEach(error => Console.WriteLine($"{path}: error API: {error}"));
if (errors.Count == 0 && mode is Mode.Record or Mode.RecordBreaks)
{
    File.WriteAllText(path, actual.ToString());
}

return errors.Count == 0 ? 0 : 1;
