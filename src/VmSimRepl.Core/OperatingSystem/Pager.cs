using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Core;

/// <summary>
/// Swaps pages between the frames and the swap slots, and keeps the LPT entries and the <see cref="FramePool"/> in
/// agreement.
/// </summary>
internal sealed class Pager : FramePool
{
    private const int NoFrame = PageContents.NoFrame;

    private readonly RealMemory _memory;
    private readonly Layout _layout;
    private readonly Monitors _monitors;
    private readonly FrameEntries _entries;
    private readonly VmSim _owner;
    private readonly UserPolicy? _userPolicy;
    private readonly ICountsHits? _counting;
    private readonly List<PageContents> _inFrames = [];
    private readonly List<PageContents> _inSlots = [];
    private long _references;
    private int _justLoaded = NoFrame;
    private int _lastHit = NoFrame;

    public Pager(Machine machine, VmSim owner)
        : this(machine, owner, PolicyOf(machine.Options)) { }

    private Pager(Machine machine, VmSim owner, IReplacementPolicy policy)
        : base(machine.Layout.FrameCount, policy, machine.Options.PolicyOrDefault.Name, machine.Tlb, machine.Counters)
    {
        (_memory, _layout, _monitors) = (machine.Memory, machine.Layout, machine.Monitors);
        (_owner, _userPolicy, _counting) = (owner, policy as UserPolicy, policy as ICountsHits);
        _entries = new FrameEntries(_memory, _layout);
        _memory.EntryChanged += FollowEntry;
    }

    public int SlotsUsed => _inSlots.Count;

    public bool CountsHits => _counting is not null;

    internal override long Now => _references + _owner.ShortcutsTaken;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override void ClearReferenced(int frame)
    {
        base.ClearReferenced(frame);
        _entries.Change(frame, set: 0, clear: TableEntry.Referenced);
    }

    public void BeginReference()
    {
        RefuseReentry();
        _references++;
        _justLoaded = NoFrame;
    }

    /// <summary>
    /// Sets a frame's referenced and dirty bits. It takes the real address, so it works with a user's MMU too.
    /// </summary>
    public void Touch(uint realAddress, bool writes)
    {
        int frame = FrameAt(realAddress);
        if (frame != NoFrame && frame != _justLoaded)
            HitAndSetBits(frame, writes);
        else if (frame != NoFrame && writes)
            MakeDirty(frame);
    }

    /// <summary>
    /// Does <see cref="BeginReference"/> and <see cref="Touch"/> at once, for a page that is resident.
    /// </summary>
    /// <returns>True if a write would change no bit, so that later writes may skip this call.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HitAt(uint realAddress, bool writes)
    {
        _references++;
        int frame = _lastHit = FrameAt(realAddress);
        return frame == NoFrame || (HitAndSetBits(frame, writes) & TableEntry.Dirty) != 0;
    }

    /// <summary>Tells a policy that counts hits how often the last <see cref="HitAt"/> was repeated.</summary>
    public void RepeatLastHit(long times)
    {
        if (_lastHit != NoFrame)
            _counting?.OnRepeats(_lastHit, times);
    }

    /// <summary>
    /// Decides where a faulting page will go. Anything that can fail does so here, before pages move.
    /// </summary>
    public Plan PlanFor(in Walk walk)
    {
        RefuseReentry();
        PageContents? returning =
            walk.Outcome == WalkOutcome.SwappedOut ? ContentsNamedBy(walk) ?? throw NoSuchSlot(walk) : null;
        if (returning is { Frame: not NoFrame })
            return new Plan(returning.Frame, returning, AlreadyIn: true);

        int frame = ChooseFrame();
        return frame < Count && _memory.IsLinkedTable(_layout.FrameAddress(frame))
            ? throw HoldsTable(walk, frame)
            : new Plan(frame, returning, AlreadyIn: false);
    }

    /// <summary>Carries a plan out, and points the faulting page's entry at its frame.</summary>
    public void Bring(uint address, uint entryAddress, Plan plan)
    {
        uint frameAddress = _layout.FrameAddress(plan.Frame);
        if (!plan.AlreadyIn)
        {
            PageContents contents = plan.Returning ?? new PageContents();
            if (plan.Frame == Count)
            {
                _layout.TakeFrame();
                _inFrames.Add(contents);
            }

            // The page comes in clean. Touch makes it dirty, and knows by _justLoaded not to count a hit.
            Load(plan.Frame, PageNumber(address), writes: false);
            _inFrames[plan.Frame] = contents;
            _justLoaded = contents.Frame = plan.Frame;
            _memory.Refill(frameAddress, contents.Saved);

            Counters[CounterKind.SwapIns] += plan.Returning is null ? 0 : 1;
            EventKind kind = plan.Returning is null ? EventKind.NewPage : EventKind.SwapIn;
            _monitors.Report(kind, PageStart(address), frameAddress, contents.Slot);
        }
        _memory.WriteEntry(entryAddress, frameAddress | TableEntry.Resident | TableEntry.Referenced);
    }

    /// <summary>Marks as dirty the pages in the frames that a write to real memory touched.</summary>
    public void MakeDirty(uint address, int count)
    {
        for (long at = PageStart(address); at < address + (long)count; at += PageSize)
        {
            if (FrameAt((uint)at) is not NoFrame and int frame)
                MakeDirty(frame);
        }
    }

    public PageContents? ContentsAt(uint realAddress) =>
        FrameAt(realAddress) is not NoFrame and int frame ? _inFrames[frame] : null;

    /// <summary>Writes into a page that was just referenced for writing, whether or not it still has a frame.</summary>
    public void WriteTo(PageContents contents, uint offset, ReadOnlySpan<byte> bytes)
    {
        if (contents.Frame == NoFrame)
        {
            bytes.CopyTo((contents.Saved ??= new byte[PageSize]).AsSpan((int)offset));
            return;
        }
        _memory.Write(_layout.FrameAddress(contents.Frame) + offset, bytes);
        MakeDirty(contents.Frame);
    }

    /// <summary>Reads a byte of an evicted page. The result is null if its entry names no swap slot.</summary>
    public byte? Peek(in Walk walk)
    {
        if (ContentsNamedBy(walk) is not { } contents)
            return null;
        return contents.Frame == NoFrame
            ? contents.Saved?[walk.Offset] ?? 0
            : _memory.ReadByte(_layout.FrameAddress(contents.Frame) + (uint)walk.Offset);
    }

    protected override uint TlbNameOf(int frame) => _layout.FrameAddress(frame);

    protected override void Unmap(int frame, bool dirty)
    {
        PageContents victim = _inFrames[frame];
        uint frameAddress = _layout.FrameAddress(frame);
        if (victim.Slot == 0)
        {
            _inSlots.Add(victim);
            victim.Slot = _inSlots.Count;
        }
        victim.Frame = NoFrame;
        _entries.Replace(frame, TableEntry.InSlot(victim.Slot));
        if (dirty)
            _memory.Read(frameAddress, victim.Saved ??= new byte[PageSize]);

        EventKind kind = dirty ? EventKind.DirtyEviction : EventKind.CleanEviction;
        _monitors.Report(kind, this[frame].Page << OffsetBits, frameAddress, victim.Slot);
    }

    private static IReplacementPolicy PolicyOf(VmSimOptions options)
    {
        IReplacementPolicy policy = options.PolicyOrDefault.Create(options.Seed);
        return options.PolicyOrDefault.IsBuiltIn ? policy : new UserPolicy(policy);
    }

    private static VmSimException NoSuchSlot(in Walk walk) =>
        new(
            $"Cannot translate {Spell.Hex(walk.Address)}: its LPT entry, at real "
                + $"address {Spell.Hex(walk.LowerEntryAddress)}, holds "
                + $"{Spell.Hex(walk.LowerEntry)}, which is not resident and names no swap "
                + "slot. With swapping, an entry is its frame | 0x1."
        );

    private VmSimException HoldsTable(in Walk walk, int frame) =>
        new(
            $"Cannot map {Spell.Hex(walk.Address)}: {PolicyName} would evict frame "
                + $"{Spell.Hex(_layout.FrameAddress(frame))}, which a UPT entry uses as its LPT, and a table cannot be "
                + $"swapped. Keep it below {Spell.Hex(_layout.FirstFrame)}, or clear that entry. Nothing was evicted."
        );

    /// <summary>The number of the frame in use that holds a real address, or <see cref="NoFrame"/>.</summary>
    private int FrameAt(uint realAddress) =>
        _layout.FrameNumberAt(realAddress) is var frame && frame < (uint)Count ? (int)frame : NoFrame;

    private PageContents? ContentsNamedBy(in Walk walk) =>
        new TableEntry(walk.LowerEntry).Slot is var slot && slot >= 1 && slot <= _inSlots.Count
            ? _inSlots[slot - 1]
            : null;

    /// <returns>The bits that are now set in every entry.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint HitAndSetBits(int frame, bool writes)
    {
        uint inAll = _entries.Change(frame, set: BitsOf(writes));
        Hit(frame, writes);
        return inAll;
    }

    private void MakeDirty(int frame)
    {
        this[frame].Bits |= TableEntry.Dirty;
        _entries.Change(frame, set: TableEntry.Dirty);
    }

    // A user may edit entries by hand, so a frame takes its bits from all the entries that point at it. A dirty frame
    // turns clean only if the user clears the dirty bit in such an entry. Removing the entry is not enough, because
    // another entry may still need the data.
    private void FollowEntry(uint entryAddress, uint before, uint after)
    {
        int from = _entries.FrameNamedBy(before),
            to = _entries.FrameNamedBy(after);
        if (from != to && from != NoFrame)
            _entries.Remove(from, entryAddress);
        if (from != to && to != NoFrame)
            _entries.Add(to, entryAddress);

        uint kept = TableEntry.Dirty & ~(from == to ? before & ~after : 0);
        foreach (int frame in (ReadOnlySpan<int>)[from, to])
        {
            if ((uint)frame < (uint)Count)
                this[frame].Bits = (this[frame].Bits & kept) | _entries.BitsOfAny(frame);
        }
    }

    private void RefuseReentry()
    {
        if (_userPolicy is { IsRunning: true })
            throw Reentered();
    }

    private VmSimException Reentered() =>
        new(
            $"The policy {PolicyName} used simulated memory, which needs the policy. "
                + "Let it look at its FrameTable instead."
        );

    /// <summary>
    /// Where a faulting page goes. <c>AlreadyIn</c> means that two entries share the page, and the other faulted first.
    /// </summary>
    public readonly record struct Plan(int Frame, PageContents? Returning, bool AlreadyIn);
}
