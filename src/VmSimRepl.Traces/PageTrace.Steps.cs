namespace VmSimRepl.Traces;

// Replays a short trace one reference at a time, for --steps, --explain and a lab's web page.
public sealed partial class PageTrace
{
    private const int SmallSweep = 6;

    /// <summary>
    /// Called for each run, so that a lab's web page can show it. The argument computes the run's steps, or returns
    /// null if the run cannot be repeated.
    /// </summary>
    internal static Action<Func<ExplainedRun?>>? Watcher { get; set; }

    /// <summary>The frames after each reference of a short trace: what <c>DumpSteps</c> prints, as data.</summary>
    /// <param name="frames">The number of frames, up to 64.</param>
    /// <param name="policy">A name, or a policy of your own.</param>
    /// <param name="options">The seed of the random policy.</param>
    public IReadOnlyList<TraceStep> Steps(int frames, Policy policy, TraceOptions? options = null) =>
        [.. Explain(frames, policy, options).Steps.Select(step => step.Step)];

    internal ExplainedRun Explain(int frames, Policy policy, TraceOptions? options)
    {
        ExplainedRun run = ExplainUnwatched(frames, policy, options);
        Watcher?.Invoke(() => run);
        return run;
    }

    /// <summary>
    /// Copies the trace into memory, so that even a pipe can be run twice. Refuses a trace too long for --steps.
    /// </summary>
    internal PageTrace ForSteps()
    {
        List<Reference> references = [];
        foreach (ReadOnlyMemory<Reference> batch in _batches)
        {
            references.AddRange(batch.Span);
            if (references.Count > TraceLimits.StepReferences)
            {
                throw new InputException(
                    "The trace has more than "
                        + $"{Spell.Grouped(TraceLimits.StepReferences)} references, the limit for --steps. "
                        + "Show its start with: head -100 FILE | vmsim trace - --steps ..."
                );
            }
        }
        return FromReferences(references, _info);
    }

    private static ReadOnlyMemory<Reference> KeepStart(ReadOnlyMemory<Reference> batch, List<Reference> start)
    {
        start.AddRange(batch.Span[..Math.Min(batch.Length, TraceLimits.StepReferences - start.Count)]);
        return batch;
    }

    // For a large sweep, the watcher gets only the first run of each policy.
    private void TellWatcher(
        IReadOnlyList<TraceResult> results,
        Policy[] policies,
        List<Reference> start,
        TraceOptions? options
    )
    {
        if (Watcher is not { } watcher)
            return;
        foreach (TraceResult result in results.Count > SmallSweep ? results.DistinctBy(each => each.Policy) : results)
            watcher(() => Repeat(result, Array.Find(policies, policy => policy.Name == result.Policy), start, options));
    }

    // A user's policy may print or count, so it is never run twice. opt can be repeated only on the whole trace.
    private ExplainedRun? Repeat(TraceResult result, Policy? policy, List<Reference> start, TraceOptions? options) =>
        policy is { IsBuiltIn: true }
        && result.Frames <= TraceLimits.StepFrames
        && (!policy.NeedsFuture || start.Count == result.Accesses)
            ? FromReferences(start, _info).ExplainUnwatched(result.Frames, policy, options) with
            {
                Length = result.Accesses,
            }
            : null;

    private ExplainedRun ExplainUnwatched(int frames, Policy policy, TraceOptions? options)
    {
        if (frames is < 1 or > TraceLimits.StepFrames)
            throw new InputException(
                $"Steps can show 1 to {TraceLimits.StepFrames} frames, not {Spell.Plain(frames)}."
            );

        var pages = new PageIds(_info);
        var kept = new KeptTrace();
        foreach (ReadOnlyMemory<Reference> batch in ForSteps()._batches)
            kept.Add(pages.Number(batch.Span));
        var run = new PolicyRun(frames, policy, options ?? new(), pages, kept);
        return new(policy.Name, frames, [.. kept.Batches.SelectMany(batch => batch).Select(run.Step)], _info.NameOf);
    }
}
