using BoSSS.Foundation.Grid;
using BoSSS.Foundation.Grid.Classic;
using BoSSS.Foundation.Grid.RefElements;
using BosssEuler;
using ilPSP;
using ilPSP.Utils;
using MPI.Wrappers;

const int Degree = 3;
if (args is not [string native, "on" or "off", "tube" or "vortex",
    "quad" or "triangle" or "hanging" or "curved", string count]
    || !int.TryParse(count, out int cells) || cells < 2 || cells % 2 == 1 || !Directory.Exists(native))
{
    Console.Error.WriteLine("Arguments: NATIVE on|off tube|vortex quad|triangle|hanging|curved CELLS");
    Console.Error.WriteLine("NATIVE is the folder of BoSSS's native libraries, and CELLS is even.");
    return 2;
}

ilPSP.Environment.Bootstrap([], native, out _);
bool smooth = args[2] == "vortex";
double end = smooth ? 0.25 : 0.2, time = 0, largest = double.NegativeInfinity;
using var solver = new Solver(MakeGrid(), Degree, args[1] == "on");
for (int k = 0; k < 4; k++)
{
    solver.State.Mapping.Fields[k].ProjectField((MultidimensionalArray x, MultidimensionalArray values) =>
        values.SetVector(Enumerable.Range(0, values.Length).Select(q => Flow(x[q, 0], x[q, 1], 0)[k]).ToArray()));
}

Sample[] first = Measure(out double[] value), now = first;
while (now.All(s => s.Gas.Density > 0 && s.Gas.Pressure > 0 && double.IsFinite(s.EntropyRate)))
{
    largest = Math.Max(largest,
        now.Sum(s => s.Weight * s.EntropyRate) / now.Sum(s => s.Weight * s.Gas.Density * s.Speed / s.CellSize));
    if (time >= end)
    {
        break;
    }

    double step = Math.Min(0.05 * now.Min(s => s.CellSize / s.Speed), end - time);
    solver.Advance(value, step);
    time = step == end - time ? end : time + step;
    now = Measure(out value);
}

Console.WriteLine($"{(time >= end ? "finished" : "blew up")} at t = {time}");
Console.WriteLine($"largest relative entropy rate {largest}");
Console.WriteLine($"relative change of mass {Mass(now) / Mass(first) - 1}");
Sample[] fine = Sample.All(solver, value, 2 * Degree + 6);
if (smooth)
{
    double squared = fine.Sum(s => s.Weight * Math.Pow(s.Gas.Density - Flow(s.X, s.Y, end).Density, 2));
    Console.WriteLine($"L2 error {Math.Sqrt(squared)}");
}
else if (time >= end)
{
    Console.WriteLine("x y weight density");
    Array.ForEach(now, s => Console.WriteLine($"{s.X} {s.Y} {s.Weight} {s.Gas.Density}"));
}

Console.Out.Flush();
csMPI.Raw.mpiFinalize();
return time >= end ? 0 : 3;

static double Mass(Sample[] samples) => samples.Sum(s => s.Weight * s.Gas.Density);

// By the rule of the mass matrix, which on curved cells has a higher order.
Sample[] Measure(out double[] value) =>
    Sample.All(solver, value = solver.Evaluate(), 2 * Degree + (args[3] == "curved" ? 4 : 0));

// Sod's tube, or an isentropic vortex that drifts along x.
Gas Flow(double x, double y, double t)
{
    if (!smooth)
    {
        return x < 0 ? new(1, 0, 0, 1) : new(0.125, 0, 0, 0.1);
    }

    double swirl = 0.6 * Math.Exp((1 - (x - t) * (x - t) - y * y) / 2);
    double temperature = 1 - (Gas.Gamma - 1) / Gas.Gamma * swirl * swirl / 2;
    double density = Math.Pow(temperature, 1 / (Gas.Gamma - 1));
    return new(density, 1 - y * swirl, (x - t) * swirl, density * temperature);
}

// The tube has walls. The vortex's box is periodic.
IGridData MakeGrid()
{
    double[] x = smooth ? GenericBlas.Linspace(-6, 6, cells + 1) : GenericBlas.Linspace(-0.5, 0.5, cells + 1);
    double[] y = smooth ? x : GenericBlas.Linspace(0, 2.0 / cells, 3);
    if (args[3] == "triangle")
    {
        return Grid2D.UnstructuredTriangleGrid(x, y).GridData;
    }

    Grid2D grid = Grid2D.Cartesian2DGrid(
        x, y, args[3] == "curved" ? CellType.Square_9 : CellType.Square_Linear, smooth, smooth,
        NonlinearGridTrafo: args[3] != "curved" ? null : p => new(p.x, p.y + 0.2 * y[^1] * double.SinPi(p.x / x[^1])));
    IEnumerable<int> halved = Enumerable.Range(0, grid.NumberOfCells)
        .Where(j => grid.GridData.Cells.GetCenter(j).x is var centre && centre > 0 && centre < x[^1] / 2);
    return args[3] == "hanging" ? grid.GridData.Adapt(halved, [], out _).GridData : grid.GridData;
}
