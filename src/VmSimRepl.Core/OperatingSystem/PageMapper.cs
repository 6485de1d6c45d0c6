namespace VmSimRepl.Core;

/// <summary>Edits the page tables for the operating system, and frees what no entry uses any more.</summary>
internal sealed class PageMapper(Machine machine)
{
    private readonly MachineShape _shape = machine.Shape;
    private readonly RealMemory _memory = machine.Memory;
    private readonly PageAllocator _allocator = machine.Allocator;
    private readonly PageStore _store = machine.Store;

    /// <summary>A walk that does not end at a bad entry.</summary>
    public WalkStep SoundWalk(ulong address, List<WalkStep>? steps = null) =>
        machine.Tables.Walk(address, steps) is var walk && walk.Kind == EntryKind.Bad
            ? throw walk.BadEntryError(_shape)
            : walk;

    public bool IsCopyOnWrite(in WalkStep step) =>
        step.Level == _shape.LastLevel
        && (step.Entry & _shape.Leaf.Write) == 0
        && _store.MarkOf(step.EntryAddress) == ForkMark.CopyOnWrite;

    /// <summary>How many entries lead to the page in a frame or wait for it, plus 1 for a shared region.</summary>
    public int OwnersOf(uint frame) => machine.FrameEntries.Count(frame) + (_store.In(frame)?.Holders ?? 0);

    /// <summary>
    /// Finds free pages for the tables that a walk lacks and for a frame, or throws. Nothing is taken.
    /// </summary>
    public FreePages FindRoom(in WalkStep walk, bool needsFrame)
    {
        FreePages room = _allocator.Find(walk.Level + 1);
        if (room.Tables.Length == _shape.LastLevel - walk.Level && (room.Frame is not null || !needsFrame))
            return room;
        long tablePages = Enumerable.Range(walk.Level + 1, _shape.LastLevel - walk.Level).Sum(_shape.TablePages);
        _allocator.HasRoom(tablePages, needsFrame ? 1 : 0, out long needed);
        throw _allocator.Full(walk.Address, needed);
    }

    /// <summary>
    /// Puts empty tables in the pages that <see cref="FindRoom"/> gave, and walks on to the page's entry.
    /// </summary>
    public WalkStep AddTables(WalkStep walk, uint[] tables, bool report)
    {
        foreach (uint page in tables)
        {
            uint table = TakeTable(page, walk.Level + 1);
            Write(walk.EntryAddress, _shape.Encode(walk.Level, table, AccessRights.All));
            if (report)
                machine.Monitors.Report(EventKind.NewTable, walk.EntryAddress, table, walk.Level + 1);
            walk = machine.Tables.Follow(walk with { Target = table }, walk.Address);
        }
        return walk;
    }

    /// <returns>The real address of an empty table, which nothing leads to yet.</returns>
    public uint NewTable(int level, string purpose) =>
        TakeTable(_allocator.FindTable(level) ?? throw _allocator.Full(purpose, _shape.TablePages(level)), level);

    public void FreeTable(uint table, int level)
    {
        if (_memory.Tables.HasLinkedTable(table, _shape.TableSize(level)))
            return;
        _memory.Tables.ForgetUnlinked(table, _shape.TableSize(level));
        _allocator.Release(table, _shape.TablePages(level));
    }

    /// <summary>Writes an entry. Its table is followed from now on, even if the user unlinks it.</summary>
    public void Write(uint entryAddress, ulong entry)
    {
        _memory.Tables.Keep(entryAddress);
        _memory.WriteEntry(entryAddress, entry);
    }

    /// <summary>A valid entry for a page that has just been loaded, which with swapping counts as referenced.</summary>
    /// <param name="rights">The bits of its rights.</param>
    public ulong LeafEntry(uint frame, ulong rights) =>
        (_shape.Encode(_shape.LastLevel, frame, AccessRights.None) & ~_shape.Leaf.RightsMask)
        | rights
        | (machine.Pager is null ? 0 : _shape.Leaf.Referenced);

    /// <summary>Overwrites a page's entry, and frees the frame or the swap slot that only it was using.</summary>
    /// <param name="waitsFor">For an entry that is not valid, the page that it stands for.</param>
    public void SetLeaf(uint entryAddress, ulong entry, ForkMark mark = ForkMark.None, PageContents? waitsFor = null)
    {
        EntryKind was = _shape.Decode(_memory.ReadEntry(entryAddress), _shape.LastLevel, _memory.Size, out uint frame);
        PageContents? waited = _store.StopWaiting(entryAddress);
        Write(entryAddress, entry);
        _store.Mark(entryAddress, mark);
        if (waitsFor is not null)
            _store.StartWaiting(entryAddress, waitsFor);

        if (waited is not null)
            FreeIfUnused(waited);
        if (was == EntryKind.Page)
            FreeIfUnused(frame);
    }

    public void FreeIfUnused(PageContents page)
    {
        if (page.Frame is { } frame)
            FreeIfUnused(frame);
        else
            _store.FreeSlotIfUnused(page);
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

        bool isLoaded;
        using (machine.Monitors.Updating())
        {
            // If only the rights change, the page is still as dirty as it was.
            WalkStep leaf = AddTables(walk, tables, report: false);
            ulong kept =
                leaf.Kind == EntryKind.Page && leaf.Target == frame ? _shape.Leaf.Referenced | _shape.Leaf.Dirty : 0;
            isLoaded = machine.Pager?.Adopt(frame, address) == true;
            ulong referenced = isLoaded ? _shape.Leaf.Referenced : 0;
            SetLeaf(leaf.EntryAddress, _shape.Encode(leaf.Level, frame, rights) | (leaf.Entry & kept) | referenced);
            DropFromTlbIfStale(address);
        }
        if (isLoaded)
            machine.Pager?.TellPolicyOfLoadAt(frame);
    }

    public void UnmapPage(ulong address)
    {
        WalkStep walk = SoundWalk(address);
        using (machine.Monitors.Updating())
        {
            if (walk.Level == _shape.LastLevel)
                SetLeaf(walk.EntryAddress, 0);
            DropFromTlbIfStale(address);
        }
    }

    private uint TakeTable(uint page, int level)
    {
        uint table = _allocator.Take(page, _shape.TablePages(level));
        _memory.Refill(table, _shape.TablePages(level) * _shape.Geometry.PageSize);
        return table;
    }

    private void FreeIfUnused(uint frame)
    {
        if (OwnersOf(frame) > 0)
            return;
        if (_store.In(frame) is { } page)
        {
            machine.Pager?.Free(frame, page);
            _store.TakeOut(page);
            _store.FreeSlotIfUnused(page);
        }
        _allocator.Release(frame);
    }

    private void DropFromTlbIfStale(ulong address)
    {
        ulong page = _shape.Geometry.PageNumber(address);
        if (machine.Tlb?.Peek(page) is { } held && !held.AgreesWith(machine.Tables.Walk(address)))
            machine.Tlb.Remove(page);
    }

    private void RequireMappable(uint frame, AccessRights rights)
    {
        uint number = frame >> _shape.Geometry.OffsetBits;
        string way = _shape.IsLab
            ? "The lab's frames start at 0x400. For frames from 0, use --split 10/10/12."
            : _shape.LastLevel == 0 || _shape.RealSize < _shape.NameableBytes
                ? "The tables are at the top of real memory, so a larger --real-memory moves them away."
            : "The machine puts its tables in the highest frames. Write your own with WriteReal, and set sim.Root.";
        if (machine.Pager is not null && !machine.Layout.IsFrame(number))
            throw new VmSimException(
                $"Cannot map frame {number}: this machine swaps in frames {machine.Layout.FirstFrame} to "
                    + $"{machine.Layout.FirstFrame + machine.Layout.FrameCount - 1}."
            );
        if (_shape.IsLab && frame == 0)
            throw new VmSimException($"Cannot map frame 0, because an entry of 0 means no page. {way}");
        if (_memory.Tables.HasLinkedTable(frame, _shape.Geometry.PageSize))
            throw new VmSimException($"Cannot map frame {number} (0x{number:x}), because it holds a page table. {way}");
        if (_shape.Leaf.WriteNeedsRead && (rights & (AccessRights.Read | AccessRights.Write)) == AccessRights.Write)
            throw new VmSimException("On RISC-V, a page that allows w must also allow r.");
    }
}
