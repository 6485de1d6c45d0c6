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
        Tlb = options.Tlb > 0 ? new Tlb(options.Tlb, options.TlbPolicy, Shape.Geometry.TlbSets) : null;
        Pager = options.Swaps ? new Pager(this, owner) : null;
        Mapper = new PageMapper(this);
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

    public PageMapper Mapper { get; }

    public Tlb? Tlb { get; }

    public Pager? Pager { get; }

    public FaultHandler Faults { get; }

    public Mmu Mmu { get; }

    public Bus Bus { get; }

    public Shortcuts Shortcuts { get; }

    public UserMmu? UserMmu { get; set; }

    // Made on first use: most short scripts never allocate.
    public Heap Heap => field ??= new Heap(Shape);

    private bool WatchesUserMmu => Monitors.IsWatched && UserMmu is { IsTranslating: true };

    public void SetRoot(uint root)
    {
        using (Monitors.Updating())
        {
            Memory.Tables.Link(root, level: 0);
            Memory.Tables.Unlink(Tables.Root, level: 0);
            Tables.Root = root;
            Shortcuts.ForgetAll();
            Tlb?.Flush();
        }
    }

    /// <summary>
    /// The entries in use of the table that a step leads to: those that are valid, or whose page is evicted.
    /// </summary>
    public IEnumerable<WalkStep> EntriesUnder(WalkStep above)
    {
        // An evicted page's entry may be all zeros.
        bool withZeros = above.Level + 1 == Shape.LastLevel && Pager?.Store.HasWaitingEntries == true;
        return Tables
            .EntriesUnder(above, withZeros)
            .Where(step =>
                step.Kind is not (EntryKind.NoTable or EntryKind.NoPage) || Pager?.EvictedAt(step) is not null
            );
    }

    /// <summary>The entries in use of all the tables, each followed by those below it.</summary>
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
        Store(address, bytes);
        Pager?.MakeDirty(address, bytes.Length);
    }

    /// <summary>A write by the user's program into a page that is marked dirty already.</summary>
    public void Store(uint address, ReadOnlySpan<byte> bytes)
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
        Pager?.FollowEntry(entryAddress, before, after, wasMapped ? from : null, isMapped ? to : null);
    }

    private void FollowTable(KnownTable table, int change)
    {
        Shortcuts.ForgetWalksTo(table.Start, table.Size);
        if (!Shape.IsLab)
            Allocator.CountUse(table.Start, table.Size, change);
    }

    private IEnumerable<WalkStep> Tree(WalkStep above) =>
        EntriesUnder(above).SelectMany(step => step.Kind == EntryKind.Table ? Tree(step).Prepend(step) : [step]);

    private ulong FirstWord(ReadOnlySpan<byte> bytes)
    {
        Span<byte> word = [0, 0, 0, 0, 0, 0, 0, 0];
        bytes[..Math.Min(bytes.Length, Math.Max(sizeof(uint), Shape.Leaf.Size))].CopyTo(word);
        return BinaryPrimitives.ReadUInt64LittleEndian(word);
    }
}
