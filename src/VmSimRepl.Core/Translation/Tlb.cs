namespace VmSimRepl.Core;

/// <summary>A fully associative cache from page numbers to frames, for the machine and for traces alike.</summary>
internal sealed class Tlb
{
    private readonly Dictionary<uint, int> _slotOfPage;
    private readonly Stack<int> _freeSlots;
    private readonly (uint Page, uint Frame)[] _slots;
    private readonly AgeOrder _order = new();
    private readonly bool _hitsRenew;

    public Tlb(int size, string policy)
    {
        _slotOfPage = new(size);
        _freeSlots = new(Enumerable.Range(0, size));
        _slots = new (uint, uint)[size];
        _hitsRenew = policy == TlbPolicies.Lru;
    }

    /// <summary>The entries, with the next to be replaced first.</summary>
    public IEnumerable<(uint Page, uint Frame)> Entries => _order.OldestFirst().Select(slot => _slots[slot]);

    public bool TryLookUp(uint page, out uint frame)
    {
        bool hit = _slotOfPage.TryGetValue(page, out int slot);
        if (hit && _hitsRenew)
            _order.MakeNewest(slot);
        frame = hit ? _slots[slot].Frame : 0;
        return hit;
    }

    /// <summary>Adds a page that has just missed.</summary>
    public void Add(uint page, uint frame)
    {
        if (_freeSlots.Count == 0)
            Remove(_slots[_order.Oldest].Page);
        int slot = _freeSlots.Pop();
        _slots[slot] = (page, frame);
        _slotOfPage[page] = slot;
        _order.MakeNewest(slot);
    }

    public void Remove(uint page)
    {
        if (!_slotOfPage.Remove(page, out int slot))
            return;
        _order.Remove(slot);
        _freeSlots.Push(slot);
    }

    public void RemoveFrame(uint frame)
    {
        foreach (var (page, slot) in _slotOfPage)
        {
            if (_slots[slot].Frame == frame)
                Remove(page);
        }
    }

    public void Flush()
    {
        foreach (uint page in _slotOfPage.Keys)
            Remove(page);
    }
}
