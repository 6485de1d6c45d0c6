namespace VmSimRepl.Core;

/// <summary>
/// Changes the current process's regions, as mmap, mprotect and munmap do. The work grows with the pages in use, and
/// not with the size of a region.
/// </summary>
internal sealed class RegionMapper(Machine machine)
{
    private readonly MachineShape _shape = machine.Shape;
    private readonly PageMapper _mapper = machine.Mapper;

    private SimProcess Current => machine.Processes.Current;

    /// <summary>Replaces a range of pages with a region or, for null, with nothing.</summary>
    public void Replace(ulong first, ulong last, Region? region)
    {
        using (machine.Monitors.Updating())
        {
            List<Region> gone = Current.Regions.Within(first, last);
            Current.Regions.Replace(first, last, region is null ? [] : [region]);
            Clear(PageTables.Above(Current.Root), first, last);
            FreeSharedPages(gone);
            DropFromTlb(first, last);
        }
    }

    public void Protect(ulong first, ulong last, AccessRights rights)
    {
        List<Region> parts = Current.Regions.Within(first, last);
        ulong next = first;
        foreach (Region part in parts.TakeWhile(part => part.First == next))
            next = part.Last + 1;
        if (next <= last)
            throw new VmSimException(
                $"Cannot protect {_shape.Hex(_shape.AddressOfPage(next))}, which is in no region of process "
                    + $"{Current.Pid}. Nothing was changed."
            );

        AccessRights granted = Region.GrantFor(rights, _shape.Leaf);
        using (machine.Monitors.Updating())
        {
            Current.Regions.Replace(
                first,
                last,
                parts.Select(part => part with { Rights = rights, Granted = granted })
            );
            foreach (WalkStep leaf in machine.Tree(PageTables.Above(Current.Root), first, last))
            {
                if (leaf.Kind is EntryKind.Page or EntryKind.NoPage)
                    SetRights(leaf, granted);
            }
            DropFromTlb(first, last);
        }
    }

    /// <summary>Frees a top table, with the tables and pages that only it leads to.</summary>
    public void FreeAll(uint root)
    {
        if (machine.Memory.Tables.Get(root, level: 0).Links == 1)
            Clear(PageTables.Above(root), 0, _shape.LastPage);
        machine.Memory.Tables.Unlink(root, level: 0);
        _mapper.FreeTable(root, level: 0);
    }

    /// <summary>Frees the shared pages of regions that are gone, unless another region still covers them.</summary>
    public void FreeSharedPages(IEnumerable<Region> gone)
    {
        foreach (Region region in gone)
        {
            if (region.Backing?.SharedPages is not { Count: > 0 } pages)
                continue;
            bool IsCovered(long page) =>
                machine.Processes.All.Any(process => process.Regions.Find((ulong)page)?.Backing == region.Backing);
            foreach (
                var (page, contents) in pages
                    .Where(each => (ulong)each.Key - region.First <= region.Last - region.First)
                    .ToList()
            )
            {
                if (IsCovered(page))
                    continue;
                pages.Remove(page);
                contents.Holders--;
                _mapper.FreeIfUnused(contents);
            }
        }
    }

    /// <summary>Clears the entries for a range of pages, and frees each table that this leaves empty.</summary>
    private void Clear(WalkStep above, ulong first, ulong last)
    {
        if (above.Level + 1 == _shape.LastLevel)
        {
            ClearLeaves(above, first, last);
            return;
        }
        foreach (WalkStep step in machine.EntriesUnder(above, first, last).Where(step => step.Kind == EntryKind.Table))
        {
            Clear(step, first, last);
            if (machine.EntriesUnder(step).Any())
                continue;
            machine.Memory.WriteEntry(step.EntryAddress, 0);
            _mapper.FreeTable(step.Target, step.Level + 1);
        }
    }

    private void ClearLeaves(in WalkStep above, ulong first, ulong last)
    {
        var shortcuts = new ForkShortcuts(machine, above.Target);
        foreach (uint entryAddress in machine.EntriesIn(above, first, last))
        {
            if (!shortcuts.TryClear(entryAddress))
                _mapper.SetLeaf(entryAddress, 0);
        }
    }

    private void SetRights(in WalkStep leaf, AccessRights granted)
    {
        // A page that a fork has shared stays read-only until a write copies it.
        ForkMark mark =
            machine.Store.MarkOf(leaf.EntryAddress) == ForkMark.None ? ForkMark.None
            : granted.Has(AccessRights.Write) ? ForkMark.CopyOnWrite
            : ForkMark.ReadOnly;
        ulong rights = _shape.Leaf.BitsOf(mark == ForkMark.None ? granted : granted & ~AccessRights.Write);

        // An entry may have no bit that forbids reading. So to allow nothing, it stops being valid and waits.
        if (leaf.Kind == EntryKind.Page && granted != AccessRights.None)
        {
            _mapper.SetLeaf(leaf.EntryAddress, (leaf.Entry & ~_shape.Leaf.RightsMask) | rights, mark);
            return;
        }
        PageContents page = machine.Store.WaitedForBy(leaf) ?? machine.Store.RecordOf(leaf.Target);
        if (page.Frame is { } frame && granted != AccessRights.None)
            _mapper.SetLeaf(leaf.EntryAddress, _mapper.LeafEntry(frame, rights), mark);
        else
            _mapper.SetLeaf(leaf.EntryAddress, rights, mark, waitsFor: page);
    }

    private void DropFromTlb(ulong first, ulong last) =>
        machine.Tlb?.RemoveWhere(line => line.Asid == machine.Tlb.Asid && line.Page >= first && line.Page <= last);
}
