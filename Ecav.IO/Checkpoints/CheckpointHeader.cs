using System.Text.Json;
using System.Text.Json.Serialization;
using Ecav.Time;

namespace Ecav.IO.Checkpoints;

/// <summary>All of a checkpoint but its unknowns.</summary>
/// <param name="Identity">The problem that it belongs to.</param>
/// <param name="Stepping">The time, the counts, and what steers the next step.</param>
/// <param name="Unknowns">How many numbers follow the header.</param>
/// <param name="Run">What a results folder keeps of its run. Null when a program saved the simulation alone.</param>
internal sealed record CheckpointHeader(Identity Identity, SteppingState Stepping, long Unknowns, JsonElement? Run)
{
    /// <summary>Names and members are part of the format: a member that is added later needs a default.</summary>
    public static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };
}
