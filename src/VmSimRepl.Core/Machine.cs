using System.Buffers.Binary;

namespace VmSimRepl.Core;

/// <summary>The parts of one machine, wired together. A reset replaces the whole of it.</summary>
internal sealed class Machine
{
    public Machine(VmSimOptions options, Monitors monitors, VmSim owner)
    {
        (Options, Monitors, Shape) = (options, monitors, options.Validate());
        Layout = new Layout(options, Shape);
        Memory = new RealMemory(Shape);
        Tables = new PageTables(Shape, Memory);
        Allocator = new PageAllocator(options, Shape, Layout);
        FrameEntries = new FrameEntries(Shape, Memory, Allocator);
        Store = new PageStore(Shape);
        Tlb = options.Tlb > 0 ? new Tlb(options.Tlb, options.TlbPolicy, Shape.Geometry.TlbSets) : null;
        Pager = options.Swaps ? new Pager(this, owner) : null;
        Mapper = new PageMapper(this);
        Supplier = new PageSupplier(this);
        Regions = new RegionMapper(this);
        Faults = new FaultHandler(this);
        Mmu = new Mmu(Tables, Faults, monitors);
        Bus = new Bus(this);
        Shortcuts = new Shortcuts(this, owner);

        Memory.Tables.LeafChanged += FollowLeaf;
        Memory.Tables.TableChanged += FollowTable;
        Memory.Tables.PathChanged += Shortcuts.ForgetAll;

        // On the lab's machine, an eviction also updates LPTs that the user has written but not yet linked in.
        for (uint page = 0; Shape.IsLab && options.Swaps && page < Layout.FirstFrame; page++)
            Memory.Tables.Get(page * AddressBits.PageSize, Shape.LastLevel);
        Memory.Tables.Link(Tables.Root = Allocator.TakeFirstTopTable(), level: 0);
        Processes = new ProcessTable(this, Tables.Root);
    }

    public VmSimOptions Options { get; }

    public MachineShape Shape { get; }

    public Monitors Monitors { get; }

    public Counters Counters { get; } = new();

    public RealMemory Memory { get; }

    public Layout Layout { get; }

    public PageTables Tables { get; }

    public PageAllocator Allocator { get; }

    public FrameEntries FrameEntries { get; }

    public PageStore Store { get; }

    public PageMapper Mapper { get; }

    public PageSupplier Supplier { get; }

    public RegionMapper Regions { get; }

    public ProcessTable Processes { get; }

    public Tlb? Tlb { get; }

    public Pager? Pager { get; }

    public FaultHandler Faults { get; }

    public Mmu Mmu { get; }

    public Bus Bus { get; }

    public Shortcuts Shortcuts { get; }

    public UserMmu? UserMmu { get; set; }

    public Heap Heap => Processes.Current.Heap ??= new Heap(Shape);

    private bool WatchesUserMmu => Monitors.IsWatched && UserMmu is { IsTranslating: true };

    public void SetRoot(uint root)
    {
        using (Monitors.Updating())
        {
            KnownTable old = Memory.Tables.Get(Tables.Root, level: 0);
            Memory.Tables.Link(root, level: 0);
            Memory.Tables.Unlink(old.Start, level: 0);
            if (
                old is { Links: 0, IsKept: false }
                && old.Start >> Shape.Geometry.OffsetBits == Layout.Pages - Shape.TablePages(0)
            )
                Allocator.ReleaseTopTable(old.Start);
            Tables.Root = Processes.Current.Root = root;
            Shortcuts.ForgetAll();
            Tlb?.Flush();
        }
    }

    /// <summary>
    /// The entries in use of the table that a step leads to: those that are valid, or wait for a page.
    /// </summary>
    /// <param name="first">With <paramref name="last"/>, the numbers of the pages whose entries are wanted.</param>
    public IEnumerable<WalkStep> EntriesUnder(WalkStep above, ulong first = 0, ulong last = ulong.MaxValue) =>
        EntriesIn(above, first, last).Select(at => Tables.StepAt(above, at)).Where(step => IsInUse(step));

    /// <summary>The real addresses of the entries that may be in use. A waiting entry may be all zeros.</summary>
    public IEnumerable<uint> EntriesIn(in WalkStep above, ulong first = 0, ulong last = ulong.MaxValue) =>
        Tables.EntriesIn(above, withZeros: above.Level + 1 == Shape.LastLevel && Store.HasWaitingEntries, first, last);

    public bool IsInUse(in WalkStep step) =>
        step.Kind is not (EntryKind.NoTable or EntryKind.NoPage) || Store.WaitedForBy(step) is not null;

    /// <summary>The entries in use of the tables under a step, each followed by those below it.</summary>
    public IEnumerable<WalkStep> Tree(WalkStep above, ulong first = 0, ulong last = ulong.MaxValue) =>
        EntriesUnder(above, first, last)
            .SelectMany(step => step.Kind == EntryKind.Table ? Tree(step, first, last).Prepend(step) : [step]);

    /// <summary>The <see cref="Tree"/> of the current process.</summary>
    public IEnumerable<WalkStep> AllEntries() => Tree(PageTables.Above(Tables.Root));

    public void ReadReal(uint address, Span<byte> into)
    {
        if (WatchesUserMmu && !Memory.Contains(address, into.Length))
            Monitors.Report(EventKind.UserReadOutside, address, 0, into.Length);
        Memory.Read(address, into);
        if (WatchesUserMmu)
            Monitors.Report(EventKind.UserRead, address, FirstWord(into), into.Length);
    }

    /// <summary>A write by the user's program, which makes the pages in those frames dirty.</summary>
    public void WriteReal(uint address, ReadOnlySpan<byte> bytes)
    {
        WriteDirtyPage(address, bytes);
        Pager?.MakeDirty(address, bytes.Length);
    }

    /// <summary>A write by the user's program into a page that is marked dirty already.</summary>
    public void WriteDirtyPage(uint address, ReadOnlySpan<byte> bytes)
    {
        if (WatchesUserMmu)
            Monitors.Report(EventKind.UserWrite, address, FirstWord(bytes), bytes.Length);
        Memory.Write(address, bytes);
    }

    private void FollowLeaf(uint entryAddress, ulong before, ulong after)
    {
        bool wasMapped = Shape.Decode(before, Shape.LastLevel, Memory.Size, out uint from) == EntryKind.Page,
            isMapped = Shape.Decode(after, Shape.LastLevel, Memory.Size, out uint to) == EntryKind.Page;
        if (isMapped)
            FrameEntries.Add(to, entryAddress);
        if (wasMapped)
        {
            FrameEntries.Remove(from, entryAddress);
            Shortcuts.ForgetWalksTo(from, Shape.Geometry.PageSize);
        }

        bool staysPut = wasMapped && isMapped && from == to;
        if (wasMapped && !staysPut)
            Pager?.FollowEntry(from, wasCleaned: false);
        if (isMapped)
            Pager?.FollowEntry(to, wasCleaned: staysPut && (before & ~after & Shape.Leaf.Dirty) != 0);

        // An entry that the user overwrites by hand no longer waits for its page, or shares it by a fork.
        if (wasMapped && isMapped && !staysPut)
            Store.Mark(entryAddress, ForkMark.None);
        if (!wasMapped && (isMapped || after == 0) && Store.StopWaiting(entryAddress) is { } page)
            Mapper.FreeIfUnused(page);
    }

    private void FollowTable(KnownTable table, int change)
    {
        Shortcuts.ForgetWalksTo(table.Start, table.Size);
        if (!Shape.IsLab)
            Allocator.CountUse(table.Start, table.Size, change);
    }

    private ulong FirstWord(ReadOnlySpan<byte> bytes)
    {
        Span<byte> word = [0, 0, 0, 0, 0, 0, 0, 0];
        bytes[..Math.Min(bytes.Length, Math.Max(sizeof(uint), Shape.Leaf.Size))].CopyTo(word);
        return BinaryPrimitives.ReadUInt64LittleEndian(word);
    }
}
