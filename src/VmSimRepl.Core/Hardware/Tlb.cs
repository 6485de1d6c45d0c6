namespace VmSimRepl.Core;

/// <summary>A fully associative cache from page numbers to frames, for the machine and for traces alike.</summary>
internal sealed class Tlb
{
    // No page has this number, and no frame this address.
    private const uint Empty = uint.MaxValue;

    private readonly uint[] _pages;
    private readonly uint[] _frames;
    private readonly bool _isLru;

    // Empty slots count as the oldest, so they are filled first.
    private readonly AgeOrder _order = new();

    // Hardware compares all slots at once. We remember each page's last slot, and compare only that one.
    private ushort[] _slotOfPage = [];

    public Tlb(int size, string policy)
    {
        (_pages, _frames, _isLru) = (new uint[size], new uint[size], policy == TlbPolicies.Lru);
        for (int slot = 0; slot < size; slot++)
        {
            _pages[slot] = _frames[slot] = Empty;
            _order.Add(slot);
        }
    }

    public long Hits { get; private set; }

    public long Misses { get; private set; }

    /// <summary>The entries, with the next to be replaced first.</summary>
    public IEnumerable<(uint Page, uint Frame)> Entries =>
        from slot in _order.OldestFirst()
        where _pages[slot] != Empty
        select (_pages[slot], _frames[slot]);

    /// <summary>Finds a page's frame, and counts a hit if the TLB has the page.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryLookUp(uint page, out uint frame)
    {
        if (page >= (uint)_slotOfPage.Length)
            MakeRoomFor(page);
        int slot = _slotOfPage[page];
        frame = 0;
        if (_pages[slot] != page)
            return false;
        frame = _frames[slot];
        Hits++;
        if (_isLru)
            _order.MakeNewest(slot);
        return true;
    }

    /// <summary>Counts a miss, and puts the walk's result in place of the oldest entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FillAfterMiss(uint page, uint frame)
    {
        Misses++;
        int slot = _order.Turn();
        (_pages[slot], _frames[slot], _slotOfPage[page]) = (page, frame, (ushort)slot);
    }

    /// <summary>Looks a page up, and adds it on a miss. For a caller that knows the frame already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reference(uint page, uint frame)
    {
        if (!TryLookUp(page, out _))
            FillAfterMiss(page, frame);
    }

    /// <summary>Drops every entry that leads to the frame, whichever page it is for.</summary>
    public void RemoveFrame(uint frame)
    {
        while (Array.IndexOf(_frames, frame) is >= 0 and int slot)
            Vacate(slot);
    }

    public void Flush()
    {
        for (int left = _pages.Length; left > 0 && _pages[_order.Newest] != Empty; left--)
            Vacate(_order.Newest);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MakeRoomFor(uint page) => Array.Resize(ref _slotOfPage, 2 * ((int)page + 1));

    private void Vacate(int slot)
    {
        _pages[slot] = _frames[slot] = Empty;
        _order.MakeOldest(slot);
    }
}
