namespace VmSimRepl.Core;

/// <summary>The machine's frames and their tenants. The flags are kept nowhere but in the LPT entries.</summary>
internal sealed class ResidentPages(RealMemory memory, Layout layout) : FrameTable
{
    private readonly List<Tenant> _tenants = [];

    public override int Count => _tenants.Count;

    public Tenant this[int frame] => _tenants[Checked(frame)];

    public override ulong PageIn(int frame) => AddressBits.PageNumber(this[frame].Page);

    public override bool IsReferenced(int frame) => (FlagsOf(frame) & TableEntry.Referenced) != 0;

    public override bool IsDirty(int frame) => (FlagsOf(frame) & TableEntry.Dirty) != 0;

    public override void ClearReferenced(int frame) => Rewrite(frame, keep: ~TableEntry.Referenced, set: 0);

    public void SetFlags(int frame, uint flags) => Rewrite(frame, keep: uint.MaxValue, set: flags);

    public void ReplaceEntries(int frame, TableEntry entry) => Rewrite(frame, keep: 0, set: entry.Bits);

    public void MoveIn(int frame, Tenant tenant)
    {
        if (frame == _tenants.Count)
            _tenants.Add(tenant);
        else
            _tenants[frame] = tenant;
        tenant.Frame = frame;
    }

    // The tables are the truth: an entry that a user has pointed elsewhere no longer counts for this frame.
    private uint FlagsOf(int frame)
    {
        Tenant tenant = this[frame];
        uint flags = 0;
        for (int i = 0; i < tenant.EntryCount; i++)
        {
            var entry = new TableEntry(memory.ReadEntry(tenant.EntryAt(i)));
            if (entry.Names(layout.FrameAddress(frame)))
                flags |= entry.Bits;
        }
        return flags;
    }

    private void Rewrite(int frame, uint keep, uint set)
    {
        Tenant tenant = this[frame];
        for (int i = 0; i < tenant.EntryCount; i++)
        {
            var entry = new TableEntry(memory.ReadEntry(tenant.EntryAt(i)));
            uint changed = (entry.Bits & keep) | set;
            if (changed != entry.Bits && entry.Names(layout.FrameAddress(frame)))
                memory.WriteEntry(tenant.EntryAt(i), changed);
        }
    }
}
