namespace VmSimRepl.Traces;

/// <summary>
/// Replays a trace under one policy and one number of frames, on the machine's own frame pool and TLB.
/// </summary>
internal sealed class PolicyRun(int frames, Policy policy, TraceOptions options, PageIds pages, KeptTrace whole)
    : FramePool(
        frames,
        policy.NeedsFuture
            ? new OptPolicy(whole.NextUses(pages.Count), Math.Min(frames, pages.Count))
            : policy.Create(options.Seed),
        policy.Name,
        // The TLB holds only resident pages, so it needs no more entries than there are frames.
        options.Tlb > 0 ? new Tlb(Math.Min(options.Tlb, frames), options.TlbPolicy) : null,
        new Counters()
    ),
        IReplay
{
    // For each page id, its frame number plus 1, so that 0 means "not resident".
    private int[] _framePlusOne = [];

    /// <summary>An estimate of one run's memory, which allows for its arrays having doubled.</summary>
    public static long BytesFor(int frames, int pages, int tlb) =>
        ((tlb > 0 ? 12L : 8L) * pages) + (32L * Math.Min(frames, pages)) + (24L * Math.Min(frames, tlb));

    internal override long Now => Counters[CounterKind.References];

    private long Faults => Counters[CounterKind.PageFaults];

    private long WriteBacks => Counters[CounterKind.WriteBacks];

    public override ulong PageIn(int frame) => pages[(int)this[frame].Page];

    public void Feed(ReadOnlySpan<NumberedReference> batch)
    {
        if (_framePlusOne.Length < pages.Count)
            Array.Resize(ref _framePlusOne, Math.Max(pages.Count, 2 * _framePlusOne.Length));

        foreach (NumberedReference reference in batch)
        {
            Counters[CounterKind.References]++;
            int frame = _framePlusOne[reference.Id] - 1;
            if (frame < 0)
                frame = Fault(reference);
            else
                Hit(frame, reference.Writes);
            Tlb?.Reference((uint)reference.Id, TlbNameOf(frame));
        }
    }

    public ExplainedStep Step(NumberedReference reference)
    {
        ulong[] before = Resident();
        var (faults, writeBacks, tlbHits) = (Faults, WriteBacks, Tlb?.Hits);
        Feed([reference]);
        ulong[] after = Resident();
        ulong? victim = before.Except(after).Cast<ulong?>().FirstOrDefault();
        var step = new TraceStep(pages[reference.Id], reference.Writes, Faults > faults, victim, after);
        return new(step, Read(0, Count), WriteBacks > writeBacks, Tlb is null ? null : Tlb.Hits > tlbHits);
    }

    public TraceResult ResultFor(int frames) => new(PolicyName, frames, Now, Faults, WriteBacks, Tlb?.Hits);

    protected override uint TlbNameOf(int frame) => (uint)frame;

    protected override void Unmap(int frame, bool dirty) => _framePlusOne[(int)this[frame].Page] = 0;

    private ulong[] Resident() => [.. Enumerable.Range(0, Count).Select(PageIn)];

    private int Fault(NumberedReference reference)
    {
        int frame = Count < Capacity ? Count : ChooseVictim();
        Counters[CounterKind.PageFaults]++;
        Load(frame, (uint)reference.Id, reference.Writes);
        _framePlusOne[reference.Id] = frame + 1;
        TellPolicyOfLoad(frame);
        return frame;
    }
}
