using MathNet.Numerics.LinearAlgebra;

namespace Ecav.Simd;

/// <summary>Where one copy of a pattern starts in the two fields, in bytes, and its multiple of the entries.</summary>
internal readonly record struct BlockCopy(int From, int To, double Factor);

/// <summary>
/// A small block that a matrix repeats, as it does for each line of nodes in a quad or a hex. Rows and columns count
/// from the block's first.
/// </summary>
internal sealed class BlockPattern(int[] rows, int[] columns, double[][] entries)
{
    /// <summary>A block's inputs must fit the registers.</summary>
    private const int MostColumns = 9, MostEntries = 160, MostPatterns = 12;

    private const double Tolerance = 2e-14;

    public int[] Rows => rows;

    public int[] Columns => columns;

    /// <summary>By row.</summary>
    public double[][] Entries => entries;

    public List<(int Row, int Column, double Factor)> Copies { get; } = [];

    /// <summary>The patterns that make up a matrix, or null if they are too large or too many.</summary>
    /// <param name="matrix">The matrix.</param>
    /// <param name="adds">Whether rows of zeros can be left out.</param>
    public static List<BlockPattern>? Of(Matrix<double> matrix, bool adds)
    {
        List<BlockPattern> patterns = [];
        foreach (RowGroup group in RowGroups.Of(matrix, matrix.RowCount))
        {
            if (group.Columns.Length == 0 && adds) continue;

            int[] rows = [.. group.Rows.Order()], columns = [.. group.Columns.Order()];
            if (columns.Length is 0 or > MostColumns || rows.Length * columns.Length > MostEntries) return null;

            var own = new BlockPattern(
                Array.ConvertAll(rows, row => row - rows[0]),
                Array.ConvertAll(columns, column => column - columns[0]),
                Array.ConvertAll(rows, row => Array.ConvertAll(columns, column => matrix[row, column])));
            BlockPattern? known = patterns.Find(pattern => pattern.FactorOf(own) is not null);
            if (known is null) patterns.Add(known = own);
            if (patterns.Count > MostPatterns) return null;

            known.Copies.Add((rows[0], columns[0], known.FactorOf(own)!.Value));
        }

        return patterns;
    }

    /// <summary>The row that is this one reversed, and its sign. Symmetric nodes make such pairs.</summary>
    public (int Row, int Sign)? MirrorOf(int row)
    {
        double[] reversed = [.. Enumerable.Reverse(entries[row])];
        for (int other = 0; other < rows.Length; other++)
        {
            if (other != row && Multiple(entries[other], reversed) is double sign && Math.Abs(sign) == 1)
            {
                return (other, (int)sign);
            }
        }

        return null;
    }

    private double? FactorOf(BlockPattern other) =>
        rows.SequenceEqual(other.Rows) && columns.SequenceEqual(other.Columns)
            ? Multiple([.. other.Entries.SelectMany(row => row)], [.. entries.SelectMany(row => row)])
            : null;

    /// <summary>The f for which a = f b. One that is 1 or -1 but for round-off is made exact.</summary>
    private static double? Multiple(double[] a, double[] b)
    {
        int largest = b.Index().MaxBy(entry => Math.Abs(entry.Item)).Index;
        double factor = a[largest] / b[largest], noise = Tolerance * Math.Abs(a[largest]);
        factor = Math.Abs(Math.Abs(factor) - 1) <= Tolerance ? Math.Sign(factor) : factor;
        return a.Zip(b).All(pair => Math.Abs(pair.First - factor * pair.Second) <= noise) ? factor : null;
    }
}
