namespace VmSimRepl.Core;

/// <summary>Real page numbers. Tables that do not fit are left out, and the frame is null if none is free.</summary>
internal readonly record struct FreePages(uint[] Tables, uint? Frame);

/// <summary>
/// Knows which real pages are in use, and finds free ones for frames and tables. See <see cref="Layout"/>.
/// </summary>
internal sealed class PageAllocator(VmSimOptions options, MachineShape shape, Layout layout)
{
    private const int Taken = 1 << 30;

    // `vmsim check` scatters the lab's pages by multiplying their addresses by this. It is odd, so no two collide.
    private const uint Scatterer = 0x9e377;

    // For each real page: Taken if it was handed out, plus 1 if an entry leads to it, plus 1 for each table in it.
    private readonly SparseArray<int> _uses = new();
    private readonly int _pageBits = shape.Geometry.OffsetBits;

    // The lab's machine hands out its pages in order, even one that a hand-written entry leads to.
    private readonly int _leastBusy = shape.IsLab ? Taken : 1;

    // No frame below the one and no page above the other is free, so searches start here.
    private uint _lowestFrame = layout.FirstFrame;
    private long _highestPage = layout.NameablePages - 1;
    private uint _lowestLabTable = Layout.LabFirstLowerTable;

    /// <summary>Frames that faults take before any other.</summary>
    public List<uint>? FreeList { get; set; }

    public long PagesInUse { get; private set; }

    /// <summary>The frames that are not free. Without swapping, that includes tables among them.</summary>
    public int BusyFrames { get; private set; }

    /// <summary>The pages outside the frames that are not free, such as the lab's UPT and LPTs.</summary>
    public int BusyOthers { get; private set; }

    public IEnumerable<uint> TakenPages => _uses.Indexes.Where(page => _uses[page] >= Taken);

    public bool IsFree(uint page) => _uses.Get(page) < _leastBusy;

    /// <summary>Counts an entry or a table that uses some pages (+1), or no longer does (-1).</summary>
    public void CountUse(uint address, long size, int change)
    {
        for (long page = address >> _pageBits; page <= (address + size - 1) >> _pageBits; page++)
            Set((uint)page, _uses[(uint)page] + change);
    }

    /// <summary>Hands out pages that <see cref="Find"/> gave, or that the user chose.</summary>
    /// <returns>Their real address.</returns>
    public uint Take(uint first, long count = 1)
    {
        Mark(first, count, taken: true);
        FreeList?.Remove(first);
        return AddressOf(first);
    }

    public uint AddressOf(uint page) => unchecked((page << _pageBits) * (options.Scattered ? Scatterer : 1));

    public void Release(uint address, long count = 1) => Mark(address >> _pageBits, count, taken: false);

    public uint TakeFirstTopTable() =>
        Take(shape.IsLab ? Layout.LabUpperTable : (uint)(layout.Pages - shape.TablePages(0)), shape.TablePages(0));

    /// <summary>Where the tables from one level down would go, and then a frame. Nothing is taken.</summary>
    public FreePages Find(int firstLevel)
    {
        if (firstLevel > shape.LastLevel)
            return new([], FindFrame());
        if (FindTable(firstLevel) is not { } table)
            return new([], options.Swaps ? FindFrame() : null);

        // The table is marked for a moment, so that the rest goes elsewhere.
        Mark(table, shape.TablePages(firstLevel), taken: true);
        var (below, frame) = Find(firstLevel + 1);
        Mark(table, shape.TablePages(firstLevel), taken: false);
        return new([table, .. below], frame);
    }

    /// <summary>Whether this many more pages are free for tables, and this many frames.</summary>
    /// <param name="needed">How many of them would have to be frames.</param>
    public bool HasRoom(long tablePages, long frames, out long needed)
    {
        long forTables = shape.IsLab ? layout.FirstFrame - 1 : layout.Pages - layout.FrameCount,
            inFrames = Math.Max(0, tablePages - (forTables - BusyOthers));
        needed = inFrames + frames;
        return options.Swaps ? inFrames == 0 : needed <= layout.FrameCount - BusyFrames;
    }

    /// <summary>Frees a top table that the user has replaced. They may come back to it, so it is reused last.</summary>
    public void ReleaseTopTable(uint address)
    {
        long highest = Math.Min(_highestPage, (address >> _pageBits) - 1L);
        Release(address, shape.TablePages(0));
        _highestPage = highest;
    }

    public VmSimException Full(ulong address, long needed) => Full($"mapping {shape.Hex(address)}", needed, address);

    /// <param name="purpose">What needs the room, such as "the fork".</param>
    public VmSimException Full(string purpose, long needed, ulong address = 0)
    {
        string more =
            shape.IsLab || shape.RealSize < shape.NameableBytes
                ? "Give it more with --real-memory SIZE"
                : $"An entry can name only {Spell.Count(layout.NameablePages, "frame")}. Use a wider --entry";
        return new(
            !options.Swaps
                ? $"Real memory ({Spell.Size(shape.RealSize)}) is full: {purpose} needs "
                    + $"{Spell.Count(needed, "frame")}, with {Spell.Grouped(layout.FrameCount - BusyFrames)} free. "
                    + $"{more}, or turn on swapping with --frames N or --policy clock."
            : shape.IsLab
                ? $"There is no room for another LPT to map {shape.Hex(address)}: clearing "
                    + "UPT entries has used up all 1,024. Use sim.Reset()."
            : $"Real memory ({Spell.Size(shape.RealSize)}) has no room for the tables that {purpose} needs, "
                + $"and tables are never swapped. {more}, or use fewer --frames."
        );
    }

    private uint? FindFrame()
    {
        if (FreeList?.FindIndex(IsFree) is >= 0 and int listed)
            return FreeList[listed];
        while (layout.IsFrame(_lowestFrame) && !IsFree(_lowestFrame))
            _lowestFrame++;
        return layout.IsFrame(_lowestFrame) ? _lowestFrame : null;
    }

    public uint? FindTable(int level)
    {
        if (shape.IsLab)
        {
            while (_lowestLabTable < layout.FirstFrame && !IsFreeForTable(_lowestLabTable))
                _lowestLabTable++;
            return _lowestLabTable < layout.FirstFrame ? _lowestLabTable : options.Swaps ? null : FindFrame();
        }

        long lowest = options.Swaps ? layout.FrameCount : 0;
        while (_highestPage >= lowest && !IsFree((uint)_highestPage))
            _highestPage--;
        for (long page = _highestPage, run = 0; page >= lowest; page--)
        {
            run = IsFreeForTable((uint)page) ? run + 1 : 0;
            if (run == shape.TablePages(level))
                return (uint)page;
        }
        return null;
    }

    private bool IsFreeForTable(uint page) => IsFree(page) && FreeList?.Contains(page) != true;

    private void Mark(uint first, long count, bool taken)
    {
        for (uint page = first; page < first + count; page++)
            Set(page, taken ? _uses[page] | Taken : _uses[page] & ~Taken);
    }

    private void Set(uint page, int uses)
    {
        ref int known = ref _uses[page];
        bool wasFree = known < _leastBusy;
        PagesInUse += Math.Sign(uses) - Math.Sign(known);
        known = uses;
        if (uses < _leastBusy == wasFree)
            return;
        if (layout.IsFrame(page))
            BusyFrames += wasFree ? 1 : -1;
        else
            BusyOthers += wasFree ? 1 : -1;

        if (wasFree || page >= layout.NameablePages)
            return;
        _highestPage = Math.Max(_highestPage, page);
        if (page >= layout.FirstFrame)
            _lowestFrame = Math.Min(_lowestFrame, page);
        else if (page >= Layout.LabFirstLowerTable)
            _lowestLabTable = Math.Min(_lowestLabTable, page);
    }
}
