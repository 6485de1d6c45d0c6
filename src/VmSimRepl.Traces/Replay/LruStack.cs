namespace VmSimRepl.Traces;

/// <summary>The pages in order of last use. Finding a page's depth in this stack takes O(log pages).</summary>
internal sealed class LruStack
{
    // Each page has the tick (the time) of its last use, and a Fenwick tree counts the ticks in use up to a given one.
    // When the ticks run out they are renumbered from 1, so memory grows with the pages and not with the references.
    private int[] _tickOfPage = new int[512];
    private int[] _pageAtTick = new int[1024];
    private int[] _tree = new int[1024];
    private int _lastTick;

    public int Count { get; private set; }

    /// <summary>A page's depth, which is 1 for the page used last. The id must be below <see cref="Count"/>.</summary>
    public int DepthOf(int id)
    {
        int notNewer = 0;
        for (int tick = _tickOfPage[id]; tick > 0; tick &= tick - 1)
            notNewer += _tree[tick];
        return Count - notNewer + 1;
    }

    public void MoveToTop(int id)
    {
        if (_lastTick + 1 == _tree.Length)
            RenumberTicks();
        if (id < Count)
            Adjust(_tickOfPage[id], -1);
        else if (Count++ == _tickOfPage.Length)
            Array.Resize(ref _tickOfPage, 2 * Count);
        GiveNextTick(id);
    }

    private void GiveNextTick(int id)
    {
        _tickOfPage[id] = ++_lastTick;
        _pageAtTick[_lastTick] = id;
        Adjust(_lastTick, +1);
    }

    private void Adjust(int tick, int change)
    {
        for (; tick < _tree.Length; tick += tick & -tick)
            _tree[tick] += change;
    }

    private void RenumberTicks()
    {
        int ticks = _lastTick,
            size = Math.Max(_tree.Length, 4 * Count);
        Array.Resize(ref _pageAtTick, size);
        Array.Resize(ref _tree, size);
        Array.Clear(_tree);
        _lastTick = 0;
        for (int tick = 1; tick <= ticks; tick++)
        {
            if (_tickOfPage[_pageAtTick[tick]] == tick)
                GiveNextTick(_pageAtTick[tick]);
        }
    }
}
