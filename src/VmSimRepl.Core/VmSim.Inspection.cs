namespace VmSimRepl.Core;

// Looking at the machine. Nothing here faults, or moves a counter, a bit or a TLB entry.
public sealed partial class VmSim
{
    /// <summary>The top table's entries that are in use, in order: what <c>DumpUpt</c> prints, as data.</summary>
    public IReadOnlyList<LowerTable> LowerTables =>
        Geometry.Levels == 1
            ? throw new VmSimException("This machine has only one table. sim.Mappings lists its pages.")
            :
            [
                .. from step in EntriesUnder(AboveRoot)
                where Shape.IsLab || step.Kind == EntryKind.Table
                select new LowerTable(
                    (int)Geometry.Index(step.Address, 0),
                    Shape.IsLab ? (uint)step.Entry : step.Target
                ),
            ];

    /// <summary>Every page that has an entry, in order of address: what <c>DumpLpt</c> prints, as data.</summary>
    public IReadOnlyList<Mapping> Mappings
    {
        get
        {
            Require32Bits(nameof(Mappings), "DumpTables()", alsoEntries: true);
            return [.. AllEntries().Where(step => step.Level == Shape.LastLevel).Select(MappingOf)];
        }
    }

    /// <summary>
    /// The real pages that the tables lead to, in order, once for each owner: what <c>DumpFrames</c> prints, as data.
    /// </summary>
    public IReadOnlyList<FrameOwner> Frames
    {
        get
        {
            Require32Bits(nameof(Frames), "DumpFrames()");
            return
            [
                .. from owner in Owners()
                from page in Enumerable.Range(
                    0,
                    owner.Kind == EntryKind.Page ? 1 : (int)Shape.TablePages(owner.Level + 1)
                )
                let use = owner.Kind == EntryKind.Page ? FrameUse.Data
                : owner.Level < 0 ? FrameUse.UpperTable
                : FrameUse.LowerTable
                select new FrameOwner(owner.Target + (uint)(page * Geometry.PageSize), use, (uint)owner.Address),
            ];
        }
    }

    /// <summary>The TLB's entries, with the next to be replaced first: what <c>DumpTlb</c> prints, as data.</summary>
    public IReadOnlyList<TlbEntry> TlbEntries
    {
        get
        {
            Require32Bits(nameof(TlbEntries), "DumpTlb()");
            return
            [
                .. from line in TlbLines
                where line.Asid == _machine.Tlb?.Asid
                select new TlbEntry((uint)AddressOf(line), line.Frame, IsStale(line)),
            ];
        }
    }

    /// <summary>
    /// Follows the lab's two tables for an address without faulting or counting: what <c>Explain</c> prints, as data.
    /// </summary>
    /// <param name="address">A simulated address.</param>
    public Walk Walk(Address address)
    {
        if (!Shape.IsLab)
            throw new VmSimException("sim.Walk describes only the lab's machine. Use sim.Lookup(address).");
        WalkStep upper = Follow(AboveRoot, address.Value);
        var walk = new Walk(address.Value, (WalkOutcome)upper.Kind, upper.EntryAddress, (uint)upper.Entry);
        if (upper.Kind != EntryKind.Table)
            return walk;
        WalkStep lower = Follow(upper, address.Value);
        return walk with
        {
            Outcome = (WalkOutcome)lower.Kind,
            LowerEntryAddress = lower.EntryAddress,
            LowerEntry = (uint)lower.Entry,
            RealAddress = lower.Kind == EntryKind.Page ? lower.Target + Geometry.Offset(address.Value) : 0,
        };
    }

    /// <summary>
    /// The byte at a simulated address, from its frame, its swap slot or its region's contents, without faulting or
    /// counting; null if its page is unmapped. This is what <c>DumpMemory</c> prints, as data.
    /// </summary>
    /// <param name="address">A simulated address.</param>
    public byte? Peek(Address address)
    {
        WalkStep walk = WalkTo(address.Wide);
        uint offset = Geometry.Offset(address.Wide);
        PageContents? page = walk.Kind == EntryKind.Page ? null : _machine.Processes.PageFor(walk);
        uint? frame = walk.Kind == EntryKind.Page ? walk.Target : page?.Frame;
        return frame is not null ? _machine.Memory.ReadByte(frame.Value + offset)
            : page is not null ? page.Saved?[offset] ?? 0
            : RegionAt(address.Wide)
                ?.Backing?.FirstByteOf(Geometry.PageNumber(address.Wide), offset, Geometry.PageSize);
    }

    internal MachineShape Shape => _machine.Shape;

    /// <summary>The step that leads to the top table.</summary>
    internal WalkStep AboveRoot => PageTables.Above(_machine.Tables.Root);

    internal IEnumerable<TlbLine> TlbLines => _machine.Tlb?.Entries ?? [];

    /// <summary>The TLB entry that an access to an address would hit.</summary>
    internal TlbLine? TlbLineOf(ulong address) => _machine.Tlb?.Peek(Geometry.PageNumber(address));

    /// <inheritdoc cref="ProcessTable.RegionAt"/>
    internal Region? RegionAt(ulong address) => _machine.Processes.RegionAt(address);

    internal MemoryUse MemoryUse =>
        new(
            _machine.Layout.FirstFrame << Geometry.OffsetBits,
            _machine.Pager?.FramesInUse ?? _machine.Allocator.BusyFrames,
            _machine.Layout.FrameCount,
            _machine.Allocator.BusyOthers,
            _machine.Store.SlotsUsed,
            _machine.Allocator.TakenPages
        );

    /// <inheritdoc cref="PageStore.PagesOut"/>
    internal int PagesOut => _machine.Store.PagesOut;

    /// <inheritdoc cref="ProcessTable.HasForked"/>
    internal bool HasForked => _machine.Processes.HasForked;

    /// <summary>The frames as the policy sees them; null without swapping.</summary>
    internal FramePool? FramePool => _machine.Pager;

    /// <inheritdoc cref="PageTables.Walk"/>
    internal WalkStep WalkTo(ulong address, List<WalkStep>? steps = null) =>
        _machine.Tables.Walk(Shape.Require(address), steps);

    /// <inheritdoc cref="PageTables.Follow"/>
    internal WalkStep Follow(in WalkStep above, ulong address) => _machine.Tables.Follow(above, address);

    /// <summary>The entries in use of the table that a step leads to.</summary>
    internal IEnumerable<WalkStep> EntriesUnder(WalkStep above) => _machine.EntriesUnder(above);

    /// <inheritdoc cref="Machine.AllEntries"/>
    internal IEnumerable<WalkStep> AllEntries(int? pid = null) => _machine.Tree(AboveRootOf(pid));

    internal bool IsCopyOnWrite(in WalkStep step) => _machine.Mapper.IsCopyOnWrite(step);

    /// <inheritdoc cref="PageMapper.OwnersOf"/>
    internal int OwnersOf(uint frame) => _machine.Mapper.OwnersOf(frame);

    /// <inheritdoc cref="FrameEntries.Count"/>
    internal int EntriesTo(uint frame) => _machine.FrameEntries.Count(frame);

    /// <inheritdoc cref="ProcessTable.PageFor"/>
    internal PageContents? PageFor(in WalkStep walk) => _machine.Processes.PageFor(walk);

    /// <summary>Why an access that needs only some right would be refused; null if it would not be.</summary>
    internal string? WhyRefused(ulong address) =>
        _machine.Faults.Classify(WalkTo(address), AccessRights.None) is FaultKind.Invalid or FaultKind.Protection
            ? Refusal.Of(_machine, address, AccessRights.None).Reason
            : null;

    /// <summary>The steps that lead to a table or a frame, in order of its real address.</summary>
    internal IEnumerable<WalkStep> Owners(int? pid = null) =>
        AllEntries(pid)
            .Where(step => step.Kind is EntryKind.Table or EntryKind.Page)
            .Prepend(AboveRootOf(pid))
            .OrderBy(step => step.Target);

    /// <summary>The swap slot that a page's entry stands for, if it does.</summary>
    internal int? SlotOf(in WalkStep step) =>
        step.Kind == EntryKind.SwappedOut
            ? new TableEntry((uint)step.Entry).Slot
            : _machine.Store.WaitedForBy(step) is { Frame: null } evicted ? evicted.Slot : null;

    internal ulong AddressOf(TlbLine line) => Shape.AddressOfPage(line.Page);

    /// <summary>Whether the tables say something else than a TLB entry does.</summary>
    internal bool IsStale(TlbLine line)
    {
        WalkStep step = AboveRootOf(Options.TlbAsids ? line.Asid : null);
        while (step.Kind == EntryKind.Table)
            step = Follow(step, AddressOf(line));
        return !line.AgreesWith(step);
    }

    /// <summary>
    /// The real addresses that a fault would use. Tables that do not fit are left out, and so is the frame.
    /// </summary>
    internal (uint[] Tables, uint? Frame) PreviewFault(in WalkStep walk)
    {
        var (tables, frame) = _machine.Allocator.Find(walk.Level + 1);
        return (
            Array.ConvertAll(tables, _machine.Allocator.AddressOf),
            frame is { } free ? _machine.Allocator.AddressOf(free) : null
        );
    }

    private WalkStep AboveRootOf(int? pid) => PageTables.Above(_machine.Processes.Find(pid ?? Pid).Root);

    private Mapping MappingOf(WalkStep leaf)
    {
        bool mapped = leaf.Kind == EntryKind.Page;
        return new Mapping(
            (uint)leaf.Address,
            (uint)leaf.Entry,
            Frame: mapped ? leaf.Target : null,
            SlotOf(leaf),
            Referenced: mapped && (leaf.Entry & Shape.Leaf.Referenced) != 0,
            Dirty: mapped && (leaf.Entry & Shape.Leaf.Dirty) != 0
        );
    }

    private void Require32Bits(string member, string view, bool alsoEntries = false)
    {
        if (Geometry.AddressBits > 32 || (alsoEntries && Geometry.EntrySize > sizeof(uint)))
            throw new VmSimException(
                $"sim.{member} holds 32 bits, too few for this machine. Use sim.Lookup(address), or sim.{view}."
            );
    }
}
