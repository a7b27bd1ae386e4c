namespace BosssEuler;

/// <summary>An ideal gas in the plane, at one point.</summary>
internal readonly record struct Gas(double Density, double U, double V, double Pressure)
{
    public const double Gamma = 1.4;

    public double Energy => Pressure / (Gamma - 1) + Density * (U * U + V * V) / 2;

    public double SoundSpeed => Math.Sqrt(Gamma * Pressure / Density);

    /// <summary>Density, the two momenta, and total energy.</summary>
    public double this[int k] => k switch { 0 => Density, 1 => Density * U, 2 => Density * V, _ => Energy };

    public static Gas Of(double density, double mx, double my, double energy) =>
        new(density, mx / density, my / density, (Gamma - 1) * (energy - (mx * mx + my * my) / (2 * density)));

    public double Flux(int k, double nx, double ny) =>
        this[k] * Along(nx, ny) + Pressure * k switch { 0 => 0, 1 => nx, 2 => ny, _ => Along(nx, ny) };

    public double Along(double nx, double ny) => U * nx + V * ny;

    public Gas Mirrored(double nx, double ny) =>
        this with { U = U - 2 * Along(nx, ny) * nx, V = V - 2 * Along(nx, ny) * ny };

    public double EntropyVariable(int k) => k switch
    {
        0 => (Gamma - Math.Log(Pressure / Math.Pow(Density, Gamma))) / (Gamma - 1)
            - Density * (U * U + V * V) / (2 * Pressure),
        3 => -Density / Pressure,
        _ => this[k] / Pressure,
    };
}
