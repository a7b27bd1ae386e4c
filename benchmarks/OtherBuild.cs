using System.Collections;
using System.Reflection;
using System.Runtime.Loader;

namespace Ecav.Benchmarks;

/// <summary>Each row of the table against the same row in another build of Ecav, loaded into this process.</summary>
internal static class OtherBuild
{
    private const BindingFlags Hidden = BindingFlags.NonPublic | BindingFlags.Public | BindingFlags.Static;

    /// <param name="folder">A checkout in which the benchmarks are built.</param>
    /// <param name="only">Text that a row's name must have.</param>
    public static void Print(string folder, string only)
    {
        string path = ProgramIn(folder);
        Type table = new Context(path).LoadFromAssemblyPath(path).GetType(typeof(Table).FullName!)!;
        Table.Row[] ours = [.. Table.Rows()];
        List<Table.Row> rows = [];
        foreach (object theirs in (IEnumerable)table.GetMethod(nameof(Table.Rows), Hidden)!.Invoke(null, null)!)
        {
            T Get<T>(string name) => (T)theirs.GetType().GetProperty(name)!.GetValue(theirs)!;

            string name = Get<string>(nameof(Table.Row.Name)), against = Get<string>(nameof(Table.Row.Against));
            Table.Row? same = Array.Find(ours, row => row.Name == name)
                ?? Array.Find(ours, row => row.Against == against && row.Name.Split(',')[0] == name.Split(',')[0]);
            Func<object> start = Get<Func<object>>(nameof(Table.Row.Ours));
            if (same is not null && rows.All(row => row.Name != same.Name))
            {
                rows.Add(
                    same with { Against = "the other build", Target = 1.05, Theirs = () => new Foreign(start, path) });
            }
        }

        Table.Print(rows, only);
    }

    /// <summary>One of the other build's libraries.</summary>
    public static Assembly Load(string folder, AssemblyName name) =>
        new Context(ProgramIn(folder)).LoadFromAssemblyName(new(name.Name!));

    private static string ProgramIn(string folder) =>
        Path.GetFullPath(Path.Combine(folder, "artifacts/bin/Ecav.Benchmarks/release/Ecav.Benchmarks.dll")) is var path
        && File.Exists(path)
            ? path
            : throw new UnavailableException($"{path} is missing. Build the benchmarks there.");

    private sealed class Context(string main) : AssemblyLoadContext
    {
        private readonly AssemblyDependencyResolver _resolver = new(main);

        protected override Assembly? Load(AssemblyName name) =>
            _resolver.ResolveAssemblyToPath(name) is string path ? LoadFromAssemblyPath(path) : null;
    }

    private sealed class Foreign : IWork
    {
        private readonly object _work;

        /// <summary>While it starts, the other build must find its own checkout, and so its own C library.</summary>
        public Foreign(Func<object> start, string program)
        {
            const string Key = "APP_CONTEXT_BASE_DIRECTORY";
            string own = AppContext.BaseDirectory;
            try
            {
                AppContext.SetData(Key, Path.GetDirectoryName(program) + Path.DirectorySeparatorChar);
                _work = start();
            }
            catch (Exception error) when (error.GetType().Name == nameof(UnavailableException))
            {
                throw new UnavailableException(error.Message);
            }
            finally
            {
                AppContext.SetData(Key, own);
            }
        }

        public double Time() => (double)_work.GetType().GetMethod(nameof(Time))!.Invoke(_work, null)!;

        public void Dispose() => ((IDisposable)_work).Dispose();
    }
}
