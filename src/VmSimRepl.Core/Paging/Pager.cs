using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Core;

/// <summary>Swapping: moves pages between the frames and the backing store, as the policy advises.</summary>
internal sealed class Pager(
    RealMemory memory,
    Layout layout,
    Tlb? tlb,
    Counters counters,
    Monitors monitors,
    VmSimOptions options
)
{
    private readonly IReplacementPolicy _policy = options.PolicyOrDefault.Create(options.Seed);
    private readonly string _policyName = options.PolicyOrDefault.Name;
    private readonly ResidentPages _frames = new(memory, layout);
    private readonly List<Tenant> _slots = [];
    private int _justLoaded = Tenant.NoFrame;
    private bool _inPolicy;

    public int SlotsUsed => _slots.Count;

    public void BeginReference()
    {
        RefuseReentry();
        _justLoaded = Tenant.NoFrame;
    }

    /// <summary>
    /// Keeps the referenced and dirty bits. It goes by the real address, so it serves a user's MMU too.
    /// </summary>
    public void Touch(uint realAddress, bool writes)
    {
        int frame = layout.FrameAt(realAddress);
        if (frame < 0)
            return;

        bool hit = frame != _justLoaded;
        _frames.SetFlags(frame, (hit ? TableEntry.Referenced : 0) | (writes ? TableEntry.Dirty : 0));
        if (!hit)
            return;
        using (EnterPolicy())
            _policy.OnHit(_frames, frame);
    }

    /// <summary>Decides where a faulting page will go. All that can fail happens here, before anything moves.</summary>
    public Plan PlanFor(in Walk walk)
    {
        RefuseReentry();
        Tenant? returning =
            walk.Outcome == WalkOutcome.SwappedOut ? TenantNamedBy(walk) ?? throw NoSuchSlot(walk) : null;
        if (returning is { Frame: not Tenant.NoFrame })
            return new Plan(returning.Frame, returning, AlreadyIn: true);
        if (_frames.Count < layout.FrameCount)
            return new Plan(_frames.Count, returning, AlreadyIn: false);
        using (EnterPolicy())
            return new Plan(_frames.VictimOf(_policy, _policyName), returning, AlreadyIn: false);
    }

    public void Load(uint address, uint entryAddress, Plan plan)
    {
        uint frameAddress = layout.FrameAddress(plan.Frame);
        Tenant tenant = plan.Returning ?? new Tenant();
        if (plan.AlreadyIn)
        {
            tenant.AddAlias(entryAddress);
        }
        else
        {
            if (plan.Frame < _frames.Count)
                Evict(plan.Frame);
            else
                layout.TakeFrame();

            (tenant.Page, tenant.EntryAddress) = (PageStart(address), entryAddress);
            if (tenant.Saved is null)
                memory.ClearPage(frameAddress);
            else
                memory.Write(frameAddress, tenant.Saved);
            _frames.MoveIn(plan.Frame, tenant);
            _justLoaded = plan.Frame;

            if (plan.Returning is not null)
                counters.SwapIns++;
            monitors.Report(
                plan.Returning is null ? EventKind.NewPage : EventKind.SwapIn,
                tenant.Page,
                frameAddress,
                tenant.Slot
            );
        }
        memory.WriteEntry(entryAddress, frameAddress | TableEntry.Resident | TableEntry.Referenced);
    }

    public void TellPolicyOfLoad(Plan plan)
    {
        if (plan.AlreadyIn)
            return;
        using (EnterPolicy())
            _policy.OnLoad(_frames, plan.Frame);
    }

    /// <summary>
    /// Follows a user's write to real memory: a frame turns dirty, and an edited entry may now share a frame.
    /// </summary>
    public void NoteWrite(uint address, int count)
    {
        long end = address + (long)count;
        for (long at = address & ~(EntrySize - 1); at < Math.Min(end, layout.FirstFrame); at += EntrySize)
        {
            var entry = new TableEntry(memory.ReadEntry((uint)at));
            if (entry.IsResident && TenantAt(entry.Frame) is { } tenant)
                tenant.AddAlias((uint)at);
        }
        for (long at = PageStart(address); at < end; at += PageSize)
        {
            if (layout.FrameAt((uint)at) is >= 0 and int frame)
                _frames.SetFlags(frame, TableEntry.Dirty);
        }
    }

    public Tenant? TenantAt(uint realAddress) =>
        layout.FrameAt(realAddress) is >= 0 and int frame ? _frames[frame] : null;

    /// <summary>Writes into a page that was just referenced for writing, whether or not it still has a frame.</summary>
    public void WriteTo(Tenant tenant, uint offset, ReadOnlySpan<byte> bytes)
    {
        if (tenant.Frame == Tenant.NoFrame)
        {
            bytes.CopyTo((tenant.Saved ??= new byte[PageSize]).AsSpan((int)offset));
            return;
        }
        memory.Write(layout.FrameAddress(tenant.Frame) + offset, bytes);
        _frames.SetFlags(tenant.Frame, TableEntry.Dirty);
    }

    /// <summary>The byte that a walk to an evicted page would reach; null if its entry names no slot.</summary>
    public byte? Peek(in Walk walk)
    {
        if (TenantNamedBy(walk) is not { } tenant)
            return null;
        return tenant.Frame == Tenant.NoFrame
            ? tenant.Saved?[walk.Offset] ?? 0
            : memory.ReadByte(layout.FrameAddress(tenant.Frame) + (uint)walk.Offset);
    }

    private static VmSimException NoSuchSlot(in Walk walk) =>
        new(
            $"Cannot translate {Spell.Hex(walk.Address)}: its LPT entry, at real "
                + $"address {Spell.Hex(walk.LowerEntryAddress)}, holds "
                + $"{Spell.Hex(walk.LowerEntry)}, which is not resident and names no swap "
                + "slot. With swapping, an entry is its frame | 0x1."
        );

    private Tenant? TenantNamedBy(in Walk walk) =>
        new TableEntry(walk.LowerEntry).Slot is var slot && slot >= 1 && slot <= _slots.Count ? _slots[slot - 1] : null;

    private void Evict(int frame)
    {
        Tenant victim = _frames[frame];
        uint frameAddress = layout.FrameAddress(frame);
        if (victim.Slot == 0)
        {
            _slots.Add(victim);
            victim.Slot = _slots.Count;
        }

        bool dirty = _frames.IsDirty(frame);
        if (dirty)
        {
            memory.Read(frameAddress, victim.Saved ??= new byte[PageSize]);
            counters.WriteBacks++;
        }

        _frames.ReplaceEntries(frame, TableEntry.InSlot(victim.Slot));
        tlb?.Remove(PageNumber(victim.Page));
        if (victim.Aliases is not null)
            tlb?.RemoveFrame(frameAddress);
        victim.Frame = Tenant.NoFrame;
        counters.Evictions++;
        monitors.Report(
            dirty ? EventKind.DirtyEviction : EventKind.CleanEviction,
            victim.Page,
            frameAddress,
            victim.Slot
        );
    }

    private void RefuseReentry()
    {
        if (_inPolicy)
            throw new VmSimException(
                $"The policy {_policyName} used simulated memory, which needs the "
                    + "policy. Let it look at its FrameTable instead."
            );
    }

    private PolicyCall EnterPolicy()
    {
        _inPolicy = true;
        return new PolicyCall(this);
    }

    /// <summary>
    /// Where a faulting page goes. It is in already only if another entry that shares it faulted first.
    /// </summary>
    public readonly record struct Plan(int Frame, Tenant? Returning, bool AlreadyIn);

    private readonly struct PolicyCall(Pager pager) : IDisposable
    {
        public void Dispose() => pager._inPolicy = false;
    }
}
