using Ecav.Simd;

namespace Ecav.Native.Generator;

/// <summary>Finds a plugin's loops, by building one on each kind of cell and noting what it asks for.</summary>
internal static unsafe class LoopSurvey
{
    private static readonly int[] Degrees = [1, 2];

    public static void Collect(Family family, IDictionary<string, LaneProgram> programs)
    {
        Real[] parameters = family.Unknowns();
        Equation compiled = family.Make(parameters);
        Equation equation =
            family.Make([.. family.Parameters.Select(p => new Real(double.IsNaN(p.Value) ? 1 : p.Value))]);
        PointLoop Note(Loop loop, int lanes)
        {
            var program = new LaneProgram(loop, parameters);
            string key = family.KeyOf(loop);
            if (!programs.TryAdd(key, program) && !programs[key].Equals(program))
            {
                throw new InvalidOperationException($"Two different loops are both {key}. Name them apart.");
            }

            return delegate { };
        }

        IEnumerable<HostDiscretisation> hosts =
            from shape in Enum.GetValues<Shape>()
            where Shapes.dimension(shape) == equation.Dimension
            from formulation in Enum.GetValues<Formulation>()
            from degree in Degrees
            where degree <= Scheme.MaxDegree(shape, formulation)
            from curved in (bool[])[false, true]
            from volumeTerm in Enum.GetValues<VolumeTerm>()
            where volumeTerm != VolumeTerm.ByFluxRule || !Balance.fluxVaries(compiled)
            select OneCell(equation, ReferenceElement.Of(shape, formulation, degree), curved, volumeTerm);
        _ = new Hosts.FluxCorrection(compiled, Note, lanes: 2);
        foreach (HostDiscretisation host in hosts)
        {
            new Plugin(host, new PluginOptions(), Note, compiled).Dispose();
            new Plugin(host, new PluginOptions { SensesShocks = true }, Note, compiled).Dispose();
        }
    }

    /// <summary>The reference element itself. A Jacobian that varies is enough to make it count as curved.</summary>
    private static HostDiscretisation OneCell(
        Equation equation, ReferenceElement reference, bool curved, VolumeTerm volumeTerm)
    {
        ElementOperators operators = reference.Operators;
        var element = new HostElement
        {
            Functions = operators.NodeCount,
            Weights = operators.Weights,
            Values = operators.Values.ToRowMajorArray(),
            Derivatives = [.. operators.Derivatives.SelectMany(matrix => matrix.ToRowMajorArray())],
            FaceNormals = [.. operators.Normals.SelectMany(normal => normal)],
            FaceWeights = operators.FaceWeights,
            FaceValues = operators.Trace.ToRowMajorArray(),
            FunctionStride = 1,
            VariableStride = operators.NodeCount,
        };
        element.Flux = volumeTerm == VolumeTerm.ByFluxRule
            ? new HostRule { Weights = element.Weights, Values = element.Values, Derivatives = element.Derivatives }
            : null;
        double[] identity = Matrices.identity(equation.Dimension).ToRowMajorArray();
        double[] metrics =
            [.. Enumerable.Range(0, curved ? operators.PointCount : 1).SelectMany(q => identity.Append(1 + 1e-6 * q))];
        double[] normals = [.. operators.FaceWeights
            .SelectMany((weight, p) => operators.Normals[p / operators.PointsPerFace].Select(n => weight * n))];
        var host = new HostDiscretisation(equation) { GivesVolumeMoments = volumeTerm == VolumeTerm.Given };
        host.AddCell(element, 0, metrics, [.. reference.FacePoints.SelectMany(point => point)],
            new Neighbour[operators.FaceCount], normals);
        host.SetFluxMetrics(0, metrics);
        return host;
    }
}
