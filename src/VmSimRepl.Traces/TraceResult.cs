namespace VmSimRepl.Traces;

/// <summary>What one policy did with one number of frames.</summary>
/// <param name="Policy">The policy's name.</param>
/// <param name="Frames">The number of frames.</param>
/// <param name="Accesses">The references in the trace.</param>
/// <param name="Faults">References whose page had no frame, first touches included.</param>
/// <param name="WriteBacks">Evictions of a page that had been written since it was loaded.</param>
/// <param name="TlbHits">References that the TLB answered; null without a TLB.</param>
public sealed record TraceResult(string Policy, int Frames, long Accesses, long Faults, long WriteBacks, long? TlbHits);

/// <summary>One reference of a trace, and the frames after it.</summary>
/// <param name="Page">The page referenced.</param>
/// <param name="Writes">Whether it was written.</param>
/// <param name="Faulted">Whether it had to be loaded.</param>
/// <param name="Victim">The page evicted for it, if any.</param>
/// <param name="Frames">The page in each frame that is in use.</param>
public sealed record TraceStep(ulong Page, bool Writes, bool Faulted, ulong? Victim, IReadOnlyList<ulong> Frames);

/// <summary>Belady's anomaly: more frames gave the same policy more faults.</summary>
/// <param name="Fewer">The run with fewer frames and fewer faults.</param>
/// <param name="More">The run with the next number of frames.</param>
public sealed record BeladyAnomaly(TraceResult Fewer, TraceResult More)
{
    /// <summary>Every place in a sweep where the faults rise with the frames.</summary>
    /// <param name="results">What <see cref="PageTrace.Run"/> returned.</param>
    public static IReadOnlyList<BeladyAnomaly> FindIn(IEnumerable<TraceResult> results) =>
        [
            .. from result in results
            group result by result.Policy into policy
            let runs = policy.OrderBy(run => run.Frames).ToList()
            from pair in runs.Zip(runs.Skip(1), (fewer, more) => new BeladyAnomaly(fewer, more))
            where pair.More.Frames > pair.Fewer.Frames && pair.More.Faults > pair.Fewer.Faults
            select pair,
        ];
}
