namespace VmSimRepl.Core;

/// <summary>One fork: makes a child with the current process's regions, heap and pages.</summary>
/// <param name="copies">Whether the child gets copies of the private pages at once, and not on a write.</param>
internal sealed class Forking(Machine machine, bool copies)
{
    private const string Purpose = "the fork";

    private readonly MachineShape _shape = machine.Shape;
    private readonly PageMapper _mapper = machine.Mapper;
    private readonly PageStore _store = machine.Store;
    private readonly SimProcess _parent = machine.Processes.Current;

    // Each of the parent's tables of the last level, and the real address of the child's.
    private readonly List<(WalkStep Above, uint Copy)> _leafTables = [];
    private readonly List<uint> _loaded = [];

    public SimProcess Run()
    {
        SimProcess child;
        using (machine.Monitors.Updating())
        {
            // Only the tables can fail to fit. The pages follow, so that a failure leaves the parent as it was.
            uint root = MakeTables();
            foreach (var (above, copy) in _leafTables)
                GivePages(above, copy);
            child = machine.Processes.Add(root, _parent.Regions.All);
            child.Heap = _parent.Heap?.Copy();

            // The parent's TLB entries may still allow writes to pages that are now shared.
            if (!copies)
                machine.Tlb?.RemoveWhere(line => line.Asid == machine.Tlb.Asid);
        }
        _loaded.ForEach(frame => machine.Pager?.TellPolicyOfLoadAt(frame));
        return child;
    }

    private uint MakeTables()
    {
        uint root = _mapper.NewTable(level: 0, Purpose);
        machine.Memory.Tables.Link(root, level: 0);
        try
        {
            CopyTable(PageTables.Above(_parent.Root), root);
            int frames = copies && machine.Pager is null ? machine.AllEntries().Count(IsCopied) : 0;
            return machine.Allocator.HasRoom(0, frames, out _) ? root : throw machine.Allocator.Full(Purpose, frames);
        }
        catch (VmSimException)
        {
            machine.Regions.FreeAll(root);
            throw;
        }
    }

    private void CopyTable(WalkStep above, uint copy)
    {
        int level = above.Level + 1;
        if (level == _shape.LastLevel)
        {
            _leafTables.Add((above, copy));
            return;
        }
        foreach (WalkStep step in machine.EntriesUnder(above))
        {
            uint below =
                step.Kind == EntryKind.Bad ? throw step.BadEntryError(_shape) : _mapper.NewTable(level + 1, Purpose);
            AccessRights rights = _shape.FormatAt(level).RightsOf(step.Entry);
            _mapper.Write(copy + (step.EntryAddress - above.Target), _shape.Encode(level, below, rights));
            CopyTable(step, below);
        }
    }

    private bool IsPrivate(in WalkStep leaf) => machine.Processes.RegionAt(leaf.Address) is not { IsShared: true };

    private bool IsCopied(WalkStep step) => step.Kind is EntryKind.Page or EntryKind.NoPage && IsPrivate(step);

    private void GivePages(in WalkStep above, uint copy)
    {
        var shortcuts = new ForkShortcuts(machine, copy);
        foreach (uint entryAddress in machine.EntriesIn(above))
        {
            uint childsEntry = copy + (entryAddress - above.Target);
            if (copies || !shortcuts.TryShare(entryAddress, childsEntry))
                GiveToChild(machine.Tables.StepAt(above, entryAddress), childsEntry);
        }
    }

    private void GiveToChild(in WalkStep leaf, uint childsEntry)
    {
        if (!machine.IsInUse(leaf))
            return;
        PageContents? waited = _store.WaitedForBy(leaf);
        if (!IsCopied(leaf))
        {
            _mapper.SetLeaf(childsEntry, leaf.Entry, ForkMark.None, waited);
            return;
        }

        ulong write = _shape.Leaf.Write;
        bool mayWrite = (leaf.Entry & write) != 0 || _mapper.IsCopyOnWrite(leaf);
        if (copies)
        {
            GiveCopy(leaf, childsEntry, waited, (leaf.Entry & _shape.Leaf.RightsMask) | (mayWrite ? write : 0));
            return;
        }

        // Both entries lead to the same page, and neither may write to it.
        ForkMark mark = mayWrite ? ForkMark.CopyOnWrite : ForkMark.ReadOnly;
        _mapper.SetLeaf(childsEntry, leaf.Entry & ~write, mark, waited);
        if ((leaf.Entry & write) != 0 || _store.MarkOf(leaf.EntryAddress) != mark)
            _mapper.SetLeaf(leaf.EntryAddress, leaf.Entry & ~write, mark, waited);
    }

    // With swapping, a fork evicts nothing: a copy for which no frame is free goes straight to a swap slot.
    private void GiveCopy(in WalkStep leaf, uint childsEntry, PageContents? waited, ulong rights)
    {
        uint? source = waited is null ? leaf.Target : waited.Frame;
        byte[]? bytes = source is { } from ? machine.Supplier.BytesIn(from) : waited?.Saved?.ToArray();
        machine.Counters[CounterKind.Copies]++;
        if (source is null || machine.Allocator.Find(_shape.LastLevel + 1).Frame is not { } place)
        {
            var page = new PageContents { Saved = bytes };
            _store.GiveSlot(page);
            _mapper.SetLeaf(childsEntry, rights, ForkMark.None, waitsFor: page);
            return;
        }

        uint frame = machine.Supplier.Load(place, leaf.Address, bytes);
        _loaded.Add(frame);
        if (waited is null)
            _mapper.SetLeaf(childsEntry, _mapper.LeafEntry(frame, rights));
        else
            _mapper.SetLeaf(childsEntry, rights, ForkMark.None, waitsFor: _store.RecordOf(frame));
    }
}
