namespace VmSimRepl.Traces;

/// <summary>One policy with one number of frames: the machine's own policy and TLB, with no bytes to move.</summary>
internal sealed class PolicyRun : FrameTable, IReplay
{
    private readonly int _capacity;
    private readonly string _name;
    private readonly IReplacementPolicy _policy;
    private readonly PageIds _pages;
    private readonly Tlb? _tlb;

    // Both grow with the pages seen. Frames here count from 1, so that 0 means not resident.
    private int[] _frameFrom1OfPage = [];
    private Frame[] _frames = [];
    private int _used;
    private long _accesses,
        _faults,
        _writeBacks,
        _tlbHits;

    public PolicyRun(int frames, Policy policy, TraceOptions options, PageIds pages, KeptTrace whole)
    {
        (_capacity, _name, _pages) = (frames, policy.Name, pages);
        _policy = policy.NeedsFuture
            ? new OptPolicy(whole.NextUses(pages.Count), Math.Min(frames, pages.Count))
            : policy.Create(options.Seed);

        // The TLB holds only resident pages, so entries beyond the frames would stay empty.
        _tlb = options.Tlb > 0 ? new Tlb(Math.Min(options.Tlb, frames), options.TlbPolicy) : null;
    }

    public override int Count => _used;

    /// <summary>Roughly what a run holds, with room for its arrays to have doubled.</summary>
    public static long BytesFor(int frames, int pages, int tlb) =>
        (8L * pages) + (32L * Math.Min(frames, pages)) + (48L * Math.Min(frames, tlb));

    public override ulong PageIn(int frame) => _pages[_frames[Checked(frame)].Id];

    public override bool IsReferenced(int frame) => _frames[Checked(frame)].Referenced;

    public override bool IsDirty(int frame) => _frames[Checked(frame)].Dirty;

    public override void ClearReferenced(int frame) => _frames[Checked(frame)].Referenced = false;

    public void Feed(ReadOnlySpan<NumberedReference> batch)
    {
        if (_frameFrom1OfPage.Length < _pages.Count)
        {
            Array.Resize(ref _frameFrom1OfPage, Math.Max(_pages.Count, 2 * _frameFrom1OfPage.Length));
            Array.Resize(ref _frames, Math.Min(_capacity, _frameFrom1OfPage.Length));
        }

        foreach (NumberedReference reference in batch)
        {
            int frame = _frameFrom1OfPage[reference.Id] - 1;
            if (frame < 0)
            {
                frame = Load(reference.Id);
                _frames[frame].Dirty = reference.Writes;
            }
            else
            {
                _frames[frame].Referenced = true;
                _frames[frame].Dirty |= reference.Writes;
                _policy.OnHit(this, frame);
            }

            if (_tlb is null)
                continue;
            if (_tlb.TryLookUp((uint)reference.Id, out _))
                _tlbHits++;
            else
                _tlb.Add((uint)reference.Id, (uint)frame);
        }
        _accesses += batch.Length;
    }

    public TraceStep Step(NumberedReference reference)
    {
        ulong[] before = Resident();
        long faults = _faults;
        Feed([reference]);
        ulong[] after = Resident();
        return new TraceStep(
            _pages[reference.Id],
            reference.Writes,
            _faults > faults,
            before.Except(after).Cast<ulong?>().FirstOrDefault(),
            after
        );
    }

    public TraceResult ResultFor(int frames) =>
        new(_name, frames, _accesses, _faults, _writeBacks, _tlb is null ? null : _tlbHits);

    private ulong[] Resident() => [.. Enumerable.Range(0, _used).Select(PageIn)];

    private int Load(int id)
    {
        int frame = _used < _capacity ? _used++ : Evict();
        _faults++;
        _frames[frame] = new Frame { Id = id, Referenced = true };
        _frameFrom1OfPage[id] = frame + 1;
        _policy.OnLoad(this, frame);
        return frame;
    }

    private int Evict()
    {
        int frame = VictimOf(_policy, _name);
        Frame victim = _frames[frame];
        _writeBacks += victim.Dirty ? 1 : 0;
        _frameFrom1OfPage[victim.Id] = 0;
        _tlb?.Remove((uint)victim.Id);
        return frame;
    }

    private struct Frame
    {
        public int Id;
        public bool Referenced;
        public bool Dirty;
    }
}
