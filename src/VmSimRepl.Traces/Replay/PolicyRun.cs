namespace VmSimRepl.Traces;

/// <summary>
/// One policy with one number of frames: the machine's own frame pool and TLB, with no bytes to move.
/// </summary>
internal sealed class PolicyRun(int frames, Policy policy, TraceOptions options, PageIds pages, KeptTrace whole)
    : FramePool(
        frames,
        policy.NeedsFuture
            ? new OptPolicy(whole.NextUses(pages.Count), Math.Min(frames, pages.Count))
            : policy.Create(options.Seed),
        policy.Name,
        // The TLB holds only resident pages, so entries beyond the frames would stay empty.
        options.Tlb > 0 ? new Tlb(Math.Min(options.Tlb, frames), options.TlbPolicy) : null,
        new Counters()
    ),
        IReplay
{
    // It grows with the pages seen. Frames here count from 1, so that 0 means not resident.
    private int[] _frameFrom1OfPage = [];

    /// <summary>Roughly what a run holds, with room for its arrays to have doubled.</summary>
    public static long BytesFor(int frames, int pages, int tlb) =>
        ((tlb > 0 ? 12L : 8L) * pages) + (32L * Math.Min(frames, pages)) + (24L * Math.Min(frames, tlb));

    internal override long Now => Counters.References;

    public override ulong PageIn(int frame) => pages[(int)this[frame].Page];

    public void Feed(ReadOnlySpan<NumberedReference> batch)
    {
        if (_frameFrom1OfPage.Length < pages.Count)
            Array.Resize(ref _frameFrom1OfPage, Math.Max(pages.Count, 2 * _frameFrom1OfPage.Length));

        foreach (NumberedReference reference in batch)
        {
            Counters.References++;
            int frame = _frameFrom1OfPage[reference.Id] - 1;
            if (frame < 0)
                frame = Fault(reference);
            else
                Hit(frame, reference.Writes);

            if (Tlb is not { } tlb)
                continue;
            if (tlb.TryLookUp((uint)reference.Id, out _))
                Counters.TlbHits++;
            else
                tlb.Add((uint)reference.Id, TlbNameOf(frame));
        }
    }

    public ExplainedStep Step(NumberedReference reference)
    {
        ulong[] before = Resident();
        var (faults, writeBacks, tlbHits) = (Counters.PageFaults, Counters.WriteBacks, Counters.TlbHits);
        Feed([reference]);
        ulong[] after = Resident();
        var step = new TraceStep(
            pages[reference.Id],
            reference.Writes,
            Counters.PageFaults > faults,
            before.Except(after).Cast<ulong?>().FirstOrDefault(),
            after
        );
        return new(
            step,
            Read(0, Count),
            Counters.WriteBacks > writeBacks,
            Tlb is null ? null : Counters.TlbHits > tlbHits
        );
    }

    public TraceResult ResultFor(int frames) =>
        new(PolicyName, frames, Now, Counters.PageFaults, Counters.WriteBacks, Tlb is null ? null : Counters.TlbHits);

    protected override uint TlbNameOf(int frame) => (uint)frame;

    protected override void Unmap(int frame, bool dirty) => _frameFrom1OfPage[this[frame].Page] = 0;

    private ulong[] Resident() => [.. Enumerable.Range(0, Count).Select(PageIn)];

    private int Fault(NumberedReference reference)
    {
        int frame = ChooseFrame();
        Counters.PageFaults++;
        Load(frame, (uint)reference.Id, reference.Writes);
        _frameFrom1OfPage[reference.Id] = frame + 1;
        TellPolicyOfLoad(frame);
        return frame;
    }
}
