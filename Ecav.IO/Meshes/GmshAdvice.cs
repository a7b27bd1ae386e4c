using System.Text.RegularExpressions;

namespace Ecav.IO;

/// <summary>The remedies of <see cref="Mesh.Create"/> name Gmsh's commands, which help no one else.</summary>
internal static partial class GmshAdvice
{
    public static string RemovedFrom(string message) => Clause().Replace(message, ".");

    [GeneratedRegex(@"(: in|\. In) Gmsh, [^.]*\.")]
    private static partial Regex Clause();
}
