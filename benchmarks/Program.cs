using Ecav;
using Ecav.Benchmarks;

try
{
    switch (args)
    {
        case [] or ["ratios", ..]:
            Table.Print(Table.Rows(), args.ElementAtOrDefault(1) ?? "");
            return 0;
        case ["against", string folder, ..]:
            OtherBuild.Print(folder, args.ElementAtOrDefault(2) ?? "");
            return 0;
        case ["release", string folder, ..]:
            Release.Print(folder, args.ElementAtOrDefault(2) ?? "");
            return 0;
        case ["yardstick", string program]:
            Table.Print([Yardstick.Row(program)], "");
            return 0;
        case ["multirate"]:
            Multirate.Print();
            return 0;
        case ["phases"]:
            Profile.Print();
            return 0;
        case ["vortex"]:
            TimeToError.Print();
            return 0;
        case ["footprint"]:
            Footprint.Print();
            return 0;
        case ["ranks"]:
            RankThroughput.Print();
            return 0;
        case ["scaling"]:
            ScalingModel.Print();
            return 0;
        case ["time", string name, string count, .. [] or ["defaults"]]
            when Enum.TryParse(name, true, out Shape shape) && Enum.IsDefined(shape) && shape != Shape.Line
                && int.TryParse(count, out int cells) && cells > 0:
            using (IWork work = args.Length > 3
                ? Problems.Step(new(new Euler(Shapes.dimension(shape)), Problems.Box(shape, cells), new(3)))
                : Problems.RightHandSide(Problems.On(Problems.Box(shape, cells))))
            {
                Console.WriteLine(
                    $"{Enumerable.Range(0, 11).Select(_ => work.Time()).Order().ElementAt(5):F1} ns per node");
            }

            return 0;
        default:
            Console.Error.WriteLine("Arguments: [ratios [TEXT]] | against CHECKOUT [TEXT] | release CHECKOUT [TEXT] "
                + "| yardstick PROGRAM "
                + "| multirate | phases | vortex | footprint | ranks | scaling | time SHAPE CELLS [defaults]");
            return 2;
    }
}
catch (UnavailableException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
