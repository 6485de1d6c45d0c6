namespace VmSimRepl.Core;

/// <summary>Edits the page tables for the operating system: adds tables, and maps and unmaps single pages.</summary>
internal sealed class PageMapper(Machine machine)
{
    private readonly MachineShape _shape = machine.Shape;
    private readonly RealMemory _memory = machine.Memory;
    private readonly PageAllocator _allocator = machine.Allocator;

    /// <summary>A walk that does not end at a bad entry.</summary>
    public WalkStep SoundWalk(ulong address, List<WalkStep>? steps = null) =>
        machine.Tables.Walk(address, steps) is var walk && walk.Kind == EntryKind.Bad
            ? throw walk.BadEntryError(_shape)
            : walk;

    /// <summary>
    /// Finds free pages for the tables that a walk lacks and for a frame, or throws. Nothing is taken.
    /// </summary>
    public FreePages FindRoom(in WalkStep walk, bool needsFrame)
    {
        var (tables, frame) = _allocator.Find(walk.Level + 1);
        if (tables.Length == _shape.LastLevel - walk.Level && (frame is not null || !needsFrame))
            return new(tables, frame);

        long tablePages = Enumerable.Range(walk.Level + 1, _shape.LastLevel - walk.Level).Sum(_shape.TablePages);
        _allocator.RequireRoom(walk.Address, tablePages, needsFrame ? 1 : 0);
        throw _allocator.Full(walk.Address, tablePages + (needsFrame ? 1 : 0));
    }

    /// <summary>
    /// Puts empty tables in the pages that <see cref="FindRoom"/> gave, and walks on to the page's entry.
    /// </summary>
    public WalkStep AddTables(WalkStep walk, uint[] tables, bool report)
    {
        foreach (uint page in tables)
        {
            long pages = _shape.TablePages(walk.Level + 1);
            uint table = _allocator.Take(page, pages);
            _memory.Refill(table, pages * _shape.Geometry.PageSize);
            Write(walk, _shape.Encode(walk.Level, table, AccessRights.All));
            if (report)
                machine.Monitors.Report(EventKind.NewTable, walk.EntryAddress, table, walk.Level + 1);
            walk = machine.Tables.Follow(walk with { Target = table }, walk.Address);
        }
        return walk;
    }

    /// <summary>Writes the entry of a step. Its table is followed from now on, even if the user unlinks it.</summary>
    public void Write(in WalkStep step, ulong entry)
    {
        _memory.Tables.Keep(step.EntryAddress);
        _memory.WriteEntry(step.EntryAddress, entry);
    }

    public void MapPage(ulong address, uint frame, AccessRights rights)
    {
        RequireMappable(frame, rights);
        WalkStep walk = SoundWalk(address);
        uint page = frame >> _shape.Geometry.OffsetBits;

        // The frame is taken first, so that no new table goes there.
        bool wasFree = _allocator.IsFree(page);
        _allocator.Take(page);
        uint[] tables;
        try
        {
            tables = FindRoom(walk, needsFrame: false).Tables;
        }
        catch (VmSimException) when (wasFree)
        {
            _allocator.Release(frame);
            throw;
        }

        int? loaded;
        using (machine.Monitors.Updating())
        {
            WalkStep leaf = AddTables(walk, tables, report: false);

            // If only the rights change, the page is still as dirty as it was.
            ulong kept =
                leaf.Kind == EntryKind.Page && leaf.Target == frame ? _shape.Leaf.Referenced | _shape.Leaf.Dirty : 0;
            Replace(leaf, _shape.Encode(leaf.Level, frame, rights) | (leaf.Entry & kept));
            loaded = machine.Pager?.Adopt(frame, address);
        }
        if (loaded is { } index)
            machine.Pager?.TellPolicyOfLoad(index);
    }

    public void UnmapPage(ulong address)
    {
        WalkStep walk = SoundWalk(address);
        using (machine.Monitors.Updating())
        {
            if (walk.Level == _shape.LastLevel)
                Replace(walk, entry: 0);
            machine.Tlb?.Remove(_shape.Geometry.PageNumber(address));
        }
    }

    /// <summary>Overwrites a page's entry, and frees the frame or the swap slot that only it was using.</summary>
    private void Replace(in WalkStep leaf, ulong entry)
    {
        machine.Pager?.Store.Forget(leaf.EntryAddress);
        Write(leaf, entry);
        if (leaf.Kind == EntryKind.Page && machine.FrameEntries.Count(leaf.Target) == 0)
        {
            machine.Pager?.Free(leaf.Target);
            _allocator.Release(leaf.Target);
        }

        WalkStep now = machine.Tables.Walk(leaf.Address);
        ulong page = _shape.Geometry.PageNumber(leaf.Address);
        if (machine.Tlb?.Peek(page) is { } held && held != new TlbLine(page, now.Target, now.Rights))
            machine.Tlb.Remove(page);
    }

    private void RequireMappable(uint frame, AccessRights rights)
    {
        uint number = frame >> _shape.Geometry.OffsetBits;
        if (_shape.IsLab && frame == 0)
            throw new VmSimException("Cannot map frame 0: on the lab's machine, an entry of 0 means no page.");
        if (_memory.Tables.HasLinkedTable(frame, _shape.Geometry.PageSize))
            throw new VmSimException(
                $"Cannot map frame {number} (0x{number:x}), because it holds a page table. "
                    + (
                        _shape.IsLab
                            ? "The lab's frames start at 0x400. For frames from 0, use --split 10/10/12."
                            : "The tables are at the top of real memory, so a larger --real-memory moves them away."
                    )
            );
        if (_shape.Leaf.WriteNeedsRead && (rights & (AccessRights.Read | AccessRights.Write)) == AccessRights.Write)
            throw new VmSimException("On RISC-V, a page that allows w must also allow r.");
    }
}
