namespace Ecav.Simd;

/// <summary>Runs a function that has no SIMD form on the lanes of a vector, one after another.</summary>
internal static unsafe class EachLane
{
    /// <summary>Every lane of <paramref name="index"/> holds the function's place in its table.</summary>
    public static T Call<T>(T a, T b, T index) where T : unmanaged
    {
        Func<double, double, double> function = Elementaries.all[(int)*(double*)&index].Value;
        double* first = (double*)&a, second = (double*)&b;
        for (int lane = 0; lane < sizeof(T) / sizeof(double); lane++)
        {
            first[lane] = function(first[lane], second[lane]);
        }

        return a;
    }
}
