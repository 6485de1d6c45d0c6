namespace VmSimRepl.Core;

/// <summary>What a fork has done to an entry.</summary>
internal enum ForkMark : byte
{
    None,

    /// <summary>A fork shared the page, which is read-only anyway.</summary>
    ReadOnly,

    /// <summary>A fork shared the page, and took away the right to write. A write gets its own copy.</summary>
    CopyOnWrite,
}

/// <summary>
/// What the operating system knows about pages beyond their entries: the swap slots, which entry waits for which page,
/// and which entries a fork has shared. A real system keeps most of this in an entry's spare bits, but ours may have
/// none.
/// </summary>
//
//  An entry "waits" if it is not valid but stands for a page: one that is evicted, or whose region allows nothing.
//
internal sealed class PageStore(MachineShape shape)
{
    private readonly SparseArray<PageContents?> _inFrames = new();
    private readonly SparseArray<ForkMark> _marks = new();
    private readonly List<PageContents?> _slots = [];
    private readonly int _pageBits = shape.Geometry.OffsetBits;
    private readonly int _entryBits = int.Log2(shape.Leaf.Size);
    private PriorityQueue<int, int>? _freeSlots;
    private Dictionary<long, PageContents>? _waiting;

    public int SlotsUsed => _slots.Count - (_freeSlots?.Count ?? 0);

    /// <summary>The pages that are in a slot and in no frame.</summary>
    public int PagesOut => _slots.Count(page => page is { Frame: null });

    public bool HasWaitingEntries => _waiting is { Count: > 0 };

    /// <summary>The record of the page at a real address. A page has none unless it can swap or has holders.</summary>
    public PageContents? In(uint realAddress) => _inFrames.Get(realAddress >> _pageBits);

    public PageContents RecordOf(uint frame) => _inFrames[frame >> _pageBits] ??= new() { Frame = frame };

    public void PutIn(uint frame, PageContents page) => (_inFrames[frame >> _pageBits], page.Frame) = (page, frame);

    public void TakeOut(PageContents page)
    {
        if (page.Frame is { } frame)
            (_inFrames[frame >> _pageBits], page.Frame) = (null, null);
    }

    public ForkMark MarkOf(uint entryAddress) => _marks.Get(entryAddress >> _entryBits);

    public void Mark(uint entryAddress, ForkMark mark)
    {
        if (mark != MarkOf(entryAddress))
            _marks[entryAddress >> _entryBits] = mark;
    }

    /// <summary>The page that a step's entry waits for, if it does. The lab's entries hold the page's slot.</summary>
    public PageContents? WaitedForBy(in WalkStep step) =>
        step.Kind switch
        {
            EntryKind.SwappedOut => _slots.ElementAtOrDefault(new TableEntry((uint)step.Entry).Slot - 1),
            EntryKind.NoPage => _waiting?.GetValueOrDefault(step.EntryAddress),
            _ => null,
        };

    public void StartWaiting(uint entryAddress, PageContents page)
    {
        if (shape.IsLab)
            return;
        (_waiting ??= [])[entryAddress] = page;
        page.Holders++;
    }

    /// <returns>The page that the entry was waiting for, if it was.</returns>
    public PageContents? StopWaiting(uint entryAddress)
    {
        if (_waiting is null || !_waiting.Remove(entryAddress, out PageContents? page))
            return null;
        page.Holders--;
        return page;
    }

    /// <summary>Gives a page the lowest free slot, unless it has one from an earlier eviction.</summary>
    public void GiveSlot(PageContents page)
    {
        if (page.Slot != 0)
            return;
        if (_freeSlots is null || !_freeSlots.TryDequeue(out int slot, out _))
        {
            _slots.Add(null);
            slot = _slots.Count;
        }
        _slots[(page.Slot = slot) - 1] = page;
    }

    /// <summary>The lab's slots are never freed, because any entry that the user writes may name one.</summary>
    public void FreeSlotIfUnused(PageContents page)
    {
        if (shape.IsLab || page is not { Slot: > 0, Frame: null, Holders: 0 })
            return;
        _slots[page.Slot - 1] = null;
        (_freeSlots ??= new()).Enqueue(page.Slot, page.Slot);
        page.Slot = 0;
    }
}
