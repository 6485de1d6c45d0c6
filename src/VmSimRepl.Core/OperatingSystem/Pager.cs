using System.Runtime.CompilerServices;
using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Core;

/// <summary>
/// Swapping on the machine: moves pages between the frames and the backing store, and keeps the LPT entries and the
/// pool's account saying the same.
/// </summary>
internal sealed class Pager : FramePool
{
    private const int NoFrame = Tenant.NoFrame;

    private readonly RealMemory _memory;
    private readonly Layout _layout;
    private readonly Monitors _monitors;
    private readonly FrameEntries _entries;
    private readonly VmSim _owner;
    private readonly UserPolicy? _userPolicy;
    private readonly ICountsHits? _counting;
    private readonly List<Tenant> _inFrames = [];
    private readonly List<Tenant> _inSlots = [];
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
    /// Keeps the referenced and dirty bits. It goes by the real address, so it serves a user's MMU too.
    /// </summary>
    public void Touch(uint realAddress, bool writes)
    {
        int frame = FrameAt(realAddress);
        if (frame != NoFrame && frame != _justLoaded)
            HitAndShow(frame, writes);
        else if (frame != NoFrame && writes)
            MakeDirty(frame);
    }

    /// <summary>A whole reference that is known not to fault, which later ones may repeat.</summary>
    /// <returns>Whether a write to the page would now change no bit.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HitAt(uint realAddress, bool writes)
    {
        _references++;
        int frame = _lastHit = FrameAt(realAddress);
        return frame == NoFrame || (HitAndShow(frame, writes) & TableEntry.Dirty) != 0;
    }

    /// <summary>Tells a policy that counts hits of references that repeated the last <see cref="HitAt"/>.</summary>
    public void RepeatLastHit(long times)
    {
        if (_lastHit != NoFrame)
            _counting?.OnRepeats(_lastHit, times);
    }

    /// <summary>Decides where a faulting page will go. All that can fail happens here, before anything moves.</summary>
    public Plan PlanFor(in Walk walk)
    {
        RefuseReentry();
        Tenant? returning =
            walk.Outcome == WalkOutcome.SwappedOut ? TenantNamedBy(walk) ?? throw NoSuchSlot(walk) : null;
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
            Tenant tenant = plan.Returning ?? new Tenant();
            if (plan.Frame == Count)
            {
                _layout.TakeFrame();
                _inFrames.Add(tenant);
            }
            Load(plan.Frame, PageNumber(address), writes: false);
            _inFrames[plan.Frame] = tenant;
            _justLoaded = tenant.Frame = plan.Frame;
            _memory.Refill(frameAddress, tenant.Saved);

            Counters.SwapIns += plan.Returning is null ? 0 : 1;
            EventKind kind = plan.Returning is null ? EventKind.NewPage : EventKind.SwapIn;
            _monitors.Report(kind, PageStart(address), frameAddress, tenant.Slot);
        }
        _memory.WriteEntry(entryAddress, frameAddress | TableEntry.Resident | TableEntry.Referenced);
    }

    /// <summary>Follows a write to real memory, which turns the pages in those frames dirty.</summary>
    public void MakeDirty(uint address, int count)
    {
        for (long at = PageStart(address); at < address + (long)count; at += PageSize)
        {
            if (FrameAt((uint)at) is not NoFrame and int frame)
                MakeDirty(frame);
        }
    }

    public Tenant? TenantAt(uint realAddress) =>
        FrameAt(realAddress) is not NoFrame and int frame ? _inFrames[frame] : null;

    /// <summary>Writes into a page that was just referenced for writing, whether or not it still has a frame.</summary>
    public void WriteTo(Tenant tenant, uint offset, ReadOnlySpan<byte> bytes)
    {
        if (tenant.Frame == NoFrame)
        {
            bytes.CopyTo((tenant.Saved ??= new byte[PageSize]).AsSpan((int)offset));
            return;
        }
        _memory.Write(_layout.FrameAddress(tenant.Frame) + offset, bytes);
        MakeDirty(tenant.Frame);
    }

    /// <summary>The byte that a walk to an evicted page would reach; null if its entry names no slot.</summary>
    public byte? Peek(in Walk walk)
    {
        if (TenantNamedBy(walk) is not { } tenant)
            return null;
        return tenant.Frame == NoFrame
            ? tenant.Saved?[walk.Offset] ?? 0
            : _memory.ReadByte(_layout.FrameAddress(tenant.Frame) + (uint)walk.Offset);
    }

    protected override uint TlbNameOf(int frame) => _layout.FrameAddress(frame);

    protected override void Unmap(int frame, bool dirty)
    {
        Tenant victim = _inFrames[frame];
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

    /// <summary>The frame in use that holds a real address, if one does.</summary>
    private int FrameAt(uint realAddress) =>
        _layout.FrameNumberAt(realAddress) is var frame && frame < (uint)Count ? (int)frame : NoFrame;

    private Tenant? TenantNamedBy(in Walk walk) =>
        new TableEntry(walk.LowerEntry).Slot is var slot && slot >= 1 && slot <= _inSlots.Count
            ? _inSlots[slot - 1]
            : null;

    /// <returns>The bits that are now set in every entry.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint HitAndShow(int frame, bool writes)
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

    // The tables are the truth: a frame has the bits that any entry of its has, whoever wrote them. But a page turns
    // clean only when its dirty bit is cleared, not when an entry is taken away: another may still want its data.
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
    /// Where a faulting page goes. It is in already only if another entry that shares it faulted first.
    /// </summary>
    public readonly record struct Plan(int Frame, Tenant? Returning, bool AlreadyIn);
}
