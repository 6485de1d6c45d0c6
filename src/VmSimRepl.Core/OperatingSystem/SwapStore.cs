namespace VmSimRepl.Core;

/// <summary>The backing store: the slots of evicted pages, and which entry waits for which page.</summary>
internal sealed class SwapStore(MachineShape shape)
{
    private readonly List<PageContents?> _slots = [];
    private readonly PriorityQueue<int, int> _freeSlots = new();

    // By the entry's real address. The lab's entries hold their slot, but other machines' may have no room for one.
    private readonly Dictionary<long, PageContents> _waiting = [];

    public int SlotsUsed => _slots.Count - _freeSlots.Count;

    /// <summary>The pages that are in a slot and in no frame.</summary>
    public int PagesOut => _slots.Count(page => page is { Frame: PageContents.NoFrame });

    public bool HasWaitingEntries => _waiting.Count > 0;

    /// <summary>The evicted page that an entry which is not valid stands for, if there is one.</summary>
    public PageContents? PageOf(uint entryAddress, ulong entry) =>
        shape.IsLab
            ? _slots.ElementAtOrDefault(new TableEntry((uint)entry).Slot - 1)
            : _waiting.GetValueOrDefault(entryAddress);

    /// <summary>Gives a page the lowest free slot, unless it has one from an earlier eviction.</summary>
    public void GiveSlot(PageContents page)
    {
        if (page.Slot != 0)
            return;
        if (!_freeSlots.TryDequeue(out int slot, out _))
        {
            _slots.Add(null);
            slot = _slots.Count;
        }
        _slots[(page.Slot = slot) - 1] = page;
    }

    /// <summary>
    /// What an entry holds while its page is evicted. Outside the lab's machine, it keeps its rights.
    /// </summary>
    public ulong EvictedForm(ulong entry, PageContents page) =>
        shape.IsLab ? TableEntry.InSlot(page.Slot).Bits : entry & shape.Leaf.RightsMask;

    public void Remember(uint entryAddress, PageContents page)
    {
        if (shape.IsLab)
            return;
        _waiting[entryAddress] = page;
        page.WaitingEntries++;
    }

    /// <summary>Notes that an entry no longer stands for an evicted page.</summary>
    public void Forget(uint entryAddress)
    {
        if (!_waiting.Remove(entryAddress, out PageContents? page))
            return;
        page.WaitingEntries--;
        FreeSlotIfUnused(page);
    }

    /// <summary>
    /// Whether an entry may still bring the page back. On the lab's machine, any entry may name its slot.
    /// </summary>
    public bool IsWanted(PageContents page) => shape.IsLab ? page.Slot != 0 : page.WaitingEntries > 0;

    public void FreeSlotIfUnused(PageContents page)
    {
        if (page.Slot == 0 || page.Frame != PageContents.NoFrame || IsWanted(page))
            return;
        _slots[page.Slot - 1] = null;
        _freeSlots.Enqueue(page.Slot, page.Slot);
        page.Slot = 0;
    }
}
