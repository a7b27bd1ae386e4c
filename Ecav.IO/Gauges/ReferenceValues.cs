namespace Ecav.IO.Gauges;

/// <summary>What makes forces and moments into coefficients.</summary>
/// <param name="Force">The dynamic pressure times the reference area.</param>
/// <param name="Length">The arm of the reference moment.</param>
/// <param name="Centre">The point about which moments are taken.</param>
internal sealed record ReferenceValues(double Force, double Length, double[] Centre);
