using System.Runtime.CompilerServices;

namespace VmSimRepl.Core;

/// <summary>A fully associative cache from page numbers to frames, for the machine and for traces alike.</summary>
internal sealed class Tlb
{
    // No page has this number, and no frame this address.
    private const uint Empty = uint.MaxValue;

    private readonly uint[] _pages;
    private readonly uint[] _frames;
    private readonly bool _hitsRenew;

    // Empty slots count as the oldest, so they are filled first.
    private readonly AgeOrder _order = new();

    // Hardware compares all slots at once. This says which one to compare: where each page went last.
    private ushort[] _slotOfPage = [];

    public Tlb(int size, string policy)
    {
        (_pages, _frames, _hitsRenew) = (new uint[size], new uint[size], policy == TlbPolicies.Lru);
        for (int slot = 0; slot < size; slot++)
        {
            _pages[slot] = _frames[slot] = Empty;
            _order.Add(slot);
        }
    }

    /// <summary>The entries, with the next to be replaced first.</summary>
    public IEnumerable<(uint Page, uint Frame)> Entries =>
        from slot in _order.OldestFirst()
        where _pages[slot] != Empty
        select (_pages[slot], _frames[slot]);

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
        if (_hitsRenew)
            _order.MakeNewest(slot);
        return true;
    }

    /// <summary>Adds a page that has just missed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(uint page, uint frame)
    {
        int slot = _order.Turn();
        (_pages[slot], _frames[slot], _slotOfPage[page]) = (page, frame, (ushort)slot);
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
