namespace VmSimRepl.Traces;

/// <summary>One reference, with the state from which the policy will choose its next victim.</summary>
/// <param name="Pool">The frames and the policy after it.</param>
/// <param name="TlbHit">Null without a TLB.</param>
internal sealed record ExplainedStep(TraceStep Step, PoolReading Pool, bool WroteBack, bool? TlbHit);

/// <summary>A short trace, or the start of a long one, under one policy.</summary>
/// <param name="NameOf">What the trace calls a page, if that is not its number.</param>
internal sealed record ExplainedRun(string Policy, int Frames, List<ExplainedStep> Steps, Func<ulong, string?> NameOf)
{
    /// <summary>The number of references in the whole trace.</summary>
    public long Length { get; init; } = Steps.Count;
}
