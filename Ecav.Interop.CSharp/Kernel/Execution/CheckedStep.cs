using Ecav.Simd;

namespace Ecav.Kernels;

/// <summary>
/// Holds a step to the fields that it has named. While it runs, all other scratch room holds NaN, so that a stray read
/// spoils the result. Afterwards, nothing may have changed in the batch's stores but what it said it would write.
/// </summary>
/// <param name="step">A step without bodies.</param>
/// <param name="sizeOf">The size of each store, in vectors.</param>
/// <param name="report">Takes the fault. A worker's thread must not throw.</param>
internal sealed unsafe class CheckedStep<T>(Step<T> step, Func<Store, int> sizeOf, Action<string> report) : Step<T>
    where T : unmanaged, ILanes<T>
{
    private static readonly long Poison = BitConverter.DoubleToInt64Bits(double.NaN);

    public override void Run(in Batch<T> batch, Frame<T>* frame)
    {
        Span<long> Numbers(Store store) => new(frame->At(new Place(store, 0)), sizeOf(store) * T.Count);

        Store[] stores = Enum.GetValues<Store>();
        long[] scratch = [.. Numbers(Store.Scratch)];
        bool[] named = Covered(Store.Scratch, step.Operands);
        Replace(Numbers(Store.Scratch), named, _ => Poison);
        long[][] before = [.. stores.Select(store => Numbers(store).ToArray())];
        step.Run(batch, frame);
        foreach (Store store in stores)
        {
            bool[] written = Covered(store, step.Operands.Where(operand => operand.Access >= Access.Writes));
            Span<long> after = Numbers(store);
            for (int i = 0; i < after.Length; i++)
            {
                if (after[i] != before[(int)store][i] && !written[i / T.Count])
                {
                    report($"The step {step} wrote outside its fields, to vector {i / T.Count} of the store {store}.");
                    break;
                }
            }
        }

        Replace(Numbers(Store.Scratch), named, i => scratch[i]);
    }

    private static void Replace(Span<long> numbers, bool[] spared, Func<int, long> value)
    {
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = spared[i / T.Count] ? numbers[i] : value(i);
        }
    }

    private bool[] Covered(Store store, IEnumerable<Operand> operands)
    {
        bool[] covered = new bool[sizeOf(store)];
        foreach (Operand operand in operands.Where(operand => operand.Place.Store == store))
        {
            if (operand.Place.Offset + operand.Size > covered.Length)
            {
                report($"The field \"{operand.Field}\" of the step {step} ends outside the store {store}.");
                continue;
            }

            covered.AsSpan(operand.Place.Offset, operand.Size).Fill(true);
        }

        return covered;
    }
}
