namespace Ecav.Simd;

/// <summary>
/// Cuts a loop's body into sections that each get a loop of their own. A Riemann solver is one chain of divisions and
/// roots, some hundred cycles long, and the processor cannot look past it to the next point. It can look past a
/// section. Each cut goes where the fewest values cross it.
/// </summary>
internal static class LoopSections
{
    /// <summary>The length of a section's longest chain, in cycles.</summary>
    private const int Window = 40;

    /// <summary>The section of each result. It is 0 for those that are not computed at every point.</summary>
    public static int[] Of(LaneProgram program)
    {
        int[] uses = program.CountUses();
        int[] body =
            [.. Enumerable.Range(0, uses.Length).Where(result => uses[result] > 0 && IsComputed(program, result))];

        // The longest chains of cycles before each instruction starts, and from then to the end.
        int[] before = new int[uses.Length], after = new int[uses.Length], sections = new int[uses.Length];
        var operands = new int[uses.Length][];
        int Latency(int result) => LatencyOf(program.Instructions[result].Code);
        foreach (int result in body)
        {
            operands[result] = Array.FindAll(program.Instructions[result].Operands, a => operands[a] is not null);
            foreach (int operand in operands[result])
            {
                before[result] = Math.Max(before[result], before[operand] + Latency(operand));
            }
        }

        int length = 0;
        foreach (int result in Enumerable.Reverse(body))
        {
            length = Math.Max(length, after[result] += Latency(result));
            Array.ForEach(operands[result], operand => after[operand] = Math.Max(after[operand], after[result]));
        }

        int count = (length + Window / 2) / Window;
        for (int cut = 1; cut < count; cut++)
        {
            int time = cut * length / count;
            var flow = new Network(2 * uses.Length);
            foreach (int result in body)
            {
                // Node 2r is an instruction and 2r + 1 stands for its users. Only the edge between them can be cut.
                flow.Join(2 * result, 2 * result + 1, 1);
                foreach (int operand in operands[result])
                {
                    flow.Join(2 * operand + 1, 2 * result);
                    flow.Join(2 * result, 2 * operand);
                }

                bool isDue = sections[result] < cut - 1 || length - after[result] < time;
                if (before[result] >= time) flow.Join(2 * result, flow.Sink);
                else if (isDue) flow.Join(flow.Source, 2 * result);
            }

            bool[] early = flow.SourceSide();
            Array.ForEach(body, result => sections[result] += early[2 * result] ? 0 : 1);
        }

        return sections;
    }

    /// <summary>A place for each result that a later section uses. It is free again after the last of those.</summary>
    public static Dictionary<int, int> Slots(LaneProgram program, int[] sections)
    {
        int[] lastUse = [.. sections];
        foreach ((int result, LaneInstruction step) in program.Instructions.Index())
        {
            Array.ForEach(step.Operands, operand => lastUse[operand] = Math.Max(lastUse[operand], sections[result]));
        }

        Dictionary<int, int> slots = [];
        List<int> takenUntil = [];
        foreach (int result in Enumerable.Range(0, sections.Length)
            .Where(result => lastUse[result] > sections[result] && IsComputed(program, result))
            .OrderBy(result => sections[result]))
        {
            int free = takenUntil.FindIndex(section => section < sections[result]);
            if (free < 0) takenUntil.Add(0);

            takenUntil[slots[result] = free < 0 ? takenUntil.Count - 1 : free] = lastUse[result];
        }

        return slots;
    }

    private static bool IsComputed(LaneProgram program, int result) =>
        program.Varies(result) && program.Instructions[result].Code != LaneCode.Load;

    private static int LatencyOf(LaneCode code) => code switch
    {
        LaneCode.Divide => 13,
        LaneCode.Sqrt => 20,
        LaneCode.Add or LaneCode.Subtract or LaneCode.Multiply => 3,
        >= LaneCode.MultiplyAdd => 4,
        _ => 1,
    };

    /// <summary>A minimum cut, by Ford and Fulkerson's method. Edge e runs against edge e ^ 1.</summary>
    private sealed class Network(int nodes)
    {
        private readonly List<int>?[] _edgesFrom = new List<int>?[nodes + 2];
        private readonly List<int> _ends = [], _spare = [];

        public int Source => nodes;

        public int Sink => nodes + 1;

        public void Join(int from, int to, int capacity = int.MaxValue / 2)
        {
            (_edgesFrom[from] ??= []).Add(_ends.Count);
            (_edgesFrom[to] ??= []).Add(_ends.Count + 1);
            _ends.AddRange([to, from]);
            _spare.AddRange([capacity, 0]);
        }

        public bool[] SourceSide()
        {
            int[] through = new int[nodes + 2];
            while (true)
            {
                bool[] reached = new bool[nodes + 2];
                reached[Source] = true;
                for (Queue<int> queue = new([Source]); !reached[Sink] && queue.TryDequeue(out int node);)
                {
                    foreach (int edge in _edgesFrom[node] ?? [])
                    {
                        if (_spare[edge] == 0 || reached[_ends[edge]]) continue;

                        (reached[_ends[edge]], through[_ends[edge]]) = (true, edge);
                        queue.Enqueue(_ends[edge]);
                    }
                }

                if (!reached[Sink]) return reached;

                for (int node = Sink; node != Source; node = _ends[through[node] ^ 1])
                {
                    _spare[through[node]]--;
                    _spare[through[node] ^ 1]++;
                }
            }
        }
    }
}
