using System.Runtime.InteropServices;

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
        options.Tlb > 0 ? new Tlb(TlbSize(frames, options), options.TlbPolicy, options.TlbSets) : null,
        new Counters()
    ),
        IReplay
{
    // For each page id, its frame number plus 1, so that 0 means "not resident".
    private int[] _framePlusOne = [];

    // With sets, the name in the TLB of each frame's page. It is made from the id, and falls in the real page's set.
    private readonly List<ulong>? _tlbPages = options.TlbSets > 1 ? [] : null;

    /// <summary>An estimate of one run's memory, which allows for its arrays having doubled.</summary>
    public static long BytesFor(int frames, int pages, TraceOptions options) =>
        ((options.Tlb > 0 ? 12L : 8L) * pages)
        + (32L * Math.Min(frames, pages))
        + (24L * TlbSize(frames, options))
        + (options.TlbSets > 1 ? (100L * options.TlbSets) + (2 * Math.Min((long)pages * options.TlbSets, 1 << 20)) : 0);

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
            Tlb?.Reference(_tlbPages?[frame] ?? (uint)reference.Id, TlbNameOf(frame));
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

    // A TLB holds only resident pages, so one set needs no more entries than there are frames.
    private static int TlbSize(int frames, TraceOptions options) =>
        options.TlbSets > 1 ? options.Tlb : Math.Min(options.Tlb, frames);

    private ulong[] Resident() => [.. Enumerable.Range(0, Count).Select(PageIn)];

    private int Fault(NumberedReference reference)
    {
        int frame = Count < Capacity ? Count : ChooseVictim();
        Counters[CounterKind.PageFaults]++;
        Load(frame, (uint)reference.Id, reference.Writes);
        _framePlusOne[reference.Id] = frame + 1;
        if (_tlbPages is not null)
        {
            ulong sets = (ulong)options.TlbSets;
            CollectionsMarshal.SetCount(_tlbPages, Count);
            _tlbPages[frame] = ((ulong)reference.Id * sets) + (pages.OwnNumberOf(reference.Id) % sets);
        }
        TellPolicyOfLoad(frame);
        return frame;
    }
}
