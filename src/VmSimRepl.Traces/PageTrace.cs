namespace VmSimRepl.Traces;

/// <summary>
/// A sequence of references to pages, to replay under any policies and numbers of frames:
/// <c>PageTrace.FromPages(1, 2, 3, 1).Run([2, 3], ["fifo", "opt"])</c>.
/// </summary>
public sealed class PageTrace
{
    // A batch stays valid until the one after the next is asked for, so that reading and replay can overlap.
    private readonly IEnumerable<ReadOnlyMemory<Reference>> _batches;

    private PageTrace(IEnumerable<ReadOnlyMemory<Reference>> batches) => _batches = batches;

    /// <summary>A textbook's reference string: reads of these page numbers.</summary>
    /// <param name="pages">Page numbers, 0 or more.</param>
    public static PageTrace FromPages(params IEnumerable<int> pages) =>
        FromReferences(
            pages.Select(page =>
                page >= 0
                    ? new Reference((ulong)page, false)
                    : throw new InputException($"The page number {Spell.Plain(page)} is negative.")
            )
        );

    /// <summary>A trace file, plain or gzipped. Each run reads it afresh, so it need not fit in memory.</summary>
    /// <param name="path">The file.</param>
    /// <param name="pageSize">A power of two; 4096 by default. Giving it makes lone decimal numbers addresses.</param>
    /// <param name="format">rw, ls, lackey, dinero, addresses or pages; by default the content decides.</param>
    /// <param name="warn">Told of lines that were skipped in a valgrind log.</param>
    public static PageTrace FromFile(
        string path,
        ByteCount? pageSize = null,
        string? format = null,
        Action<string>? warn = null
    ) => FromStream(() => UserFiles.OpenRead(path, "trace"), path, pageSize?.Value, format, warn);

    /// <summary>The references that <paramref name="work"/> makes on a machine.</summary>
    /// <param name="sim">The machine to watch.</param>
    /// <param name="work">What to run, once.</param>
    public static PageTrace Record(VmSim sim, Action work)
    {
        List<Reference> references = [];
        void Keep(MachineEvent happened)
        {
            if (!happened.EndsReference)
                return;
            if (references.Count == TraceLimits.KeptReferences)
                throw KeptTrace.TooLong("PageTrace.Record");
            references.Add(
                new Reference(AddressBits.PageNumber(happened.Address), happened.Kind == EventKind.EndWrite)
            );
        }

        sim.Watch(Keep);
        try
        {
            work();
        }
        finally
        {
            sim.Unwatch(Keep);
        }
        return FromReferences(references);
    }

    /// <summary>
    /// Replays the trace under each policy with each number of frames. Results go policy by policy, in the order given.
    /// </summary>
    /// <param name="frames">Numbers of frames, such as <c>[3, 4]</c> or <c>Enumerable.Range(1, 64)</c>.</param>
    /// <param name="policies">Names, such as <c>["lru", "opt"]</c>, and policies of your own.</param>
    /// <param name="options">A TLB, or the seed of the random policy.</param>
    public IReadOnlyList<TraceResult> Run(
        IEnumerable<int> frames,
        IEnumerable<Policy> policies,
        TraceOptions? options = null
    ) => new Sweep([.. frames.Take(TraceLimits.Results + 1)], [.. policies], options ?? new()).Run(_batches);

    /// <summary>The frames after each reference of a short trace: what <c>DumpSteps</c> prints, as data.</summary>
    /// <param name="frames">The number of frames, up to 64.</param>
    /// <param name="policy">A name, or a policy of your own.</param>
    /// <param name="options">The seed of the random policy.</param>
    public IReadOnlyList<TraceStep> Steps(int frames, Policy policy, TraceOptions? options = null)
    {
        if (frames is < 1 or > TraceLimits.StepFrames)
            throw new InputException(
                $"Steps can show 1 to {TraceLimits.StepFrames} frames, not {Spell.Plain(frames)}."
            );

        var pages = new PageIds();
        var kept = new KeptTrace();
        foreach (ReadOnlyMemory<Reference> batch in ForSteps()._batches)
            kept.Add(pages.Number(batch.Span));
        var run = new PolicyRun(frames, policy, options ?? new(), pages, kept);
        return [.. kept.Batches.SelectMany(batch => batch).Select(run.Step)];
    }

    internal static PageTrace FromReferences(IEnumerable<Reference> references)
    {
        List<ReadOnlyMemory<Reference>> batches = [];
        long count = 0;
        foreach (Reference[] batch in references.Chunk(1 << 15))
        {
            if ((count += batch.Length) > TraceLimits.KeptReferences)
                throw KeptTrace.TooLong("A list of pages");
            batches.Add(batch);
        }
        return new(batches);
    }

    internal static PageTrace FromStream(
        Func<Stream> open,
        string name,
        long? pageSize,
        string? format,
        Action<string>? warn
    )
    {
        if (pageSize is { } size)
            RequirePageSize(size);
        return new(TraceReader.Read(open, name, pageSize, format is null ? null : TraceFormat.Named(format), warn));
    }

    internal static long RequirePageSize(long size) =>
        long.IsPow2(size)
            ? size
            : throw new InputException($"The page size {size} is not a power of two. Use one such as 256, 4096 or 2M.");

    /// <summary>
    /// A copy in memory, which can be run again even if it came from a pipe. Refuses one too long to show step by step.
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
        return FromReferences(references);
    }
}
