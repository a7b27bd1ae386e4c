// Writes the plugin's loops as C#, into the folder that is its argument. A native library cannot emit code as it runs.
using Ecav;
using Ecav.Native.Generator;
using Ecav.Simd;

var programs = new SortedDictionary<string, LaneProgram>(StringComparer.Ordinal);
Real gamma = Real.Unknown();
for (int dimension = 1; dimension <= 3; dimension++)
{
    LoopSurvey.Collect(new Burgers(dimension), gamma, programs);
    LoopSurvey.Collect(new Euler(dimension, gamma), gamma, programs);
}

Directory.CreateDirectory(args[0]);
foreach (int lanes in (int[])[2, 4, 8])
{
    File.WriteAllText(Path.Combine(args[0], $"Loops{lanes}.g.cs"), LoopWriter.Class(programs, lanes));
}
