namespace VmSimRepl.Core;

/// <summary>The page tables as they stand in real memory.</summary>
internal sealed class PageTables(MachineShape shape, RealMemory memory)
{
    private readonly Geometry _geometry = shape.Geometry;

    /// <summary>The real address of the top table.</summary>
    public uint Root { get; set; }

    /// <summary>
    /// Follows the tables for one address, and changes nothing. The MMU, the fault handler and the views all use it.
    /// </summary>
    /// <param name="steps">Gets every step, if it is given.</param>
    /// <returns>The last step: the page's entry, or the first entry that leads nowhere.</returns>
    public WalkStep Walk(ulong address, List<WalkStep>? steps = null)
    {
        WalkStep step = Above(Root);
        do
        {
            step = Follow(step, address);
            steps?.Add(step);
        } while (step.Kind == EntryKind.Table);
        return step;
    }

    /// <summary>Reads the entry for an address in the table that the step above leads to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WalkStep Follow(in WalkStep above, ulong address)
    {
        int level = above.Level + 1;
        uint entryAddress = above.Target + (_geometry.Index(address, level) * (uint)_geometry.EntrySize);
        ulong entry = memory.ReadEntry(entryAddress);
        EntryKind kind = shape.Decode(entry, level, memory.Size, out uint target);
        AccessRights rights = above.Rights & shape.FormatAt(level).RightsOf(entry);
        return new(address, level, entryAddress, entry, kind, target, rights);
    }

    public int IndexOf(in WalkStep step) => (int)_geometry.Index(step.Address, step.Level);

    /// <summary>The step before a walk's first, which leads to a top table.</summary>
    public static WalkStep Above(uint root) => new(0, Level: -1, 0, 0, EntryKind.Table, root, AccessRights.All);

    /// <summary>
    /// The real addresses of the entries in the table that a step leads to, or of those that are not 0.
    /// </summary>
    /// <param name="firstPage">
    /// With <paramref name="lastPage"/>, leaves out the entries that cover only other pages.
    /// </param>
    public IEnumerable<uint> EntriesIn(in WalkStep above, bool withZeros, ulong firstPage, ulong lastPage)
    {
        int level = above.Level + 1,
            shift = _geometry.ShiftOf(level) - _geometry.OffsetBits;
        ulong start = _geometry.PageNumber(above.Address),
            first = (Math.Max(firstPage, start) - start) >> shift,
            last = Math.Min((lastPage - start) >> shift, (1UL << _geometry.IndexBits(level)) - 1);
        uint size = (uint)_geometry.EntrySize;
        return memory.EntriesIn(above.Target + ((uint)first * size), (long)(last + 1 - first) * size, withZeros);
    }

    /// <summary>The step for the entry at a real address, in the table that the step above leads to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WalkStep StepAt(in WalkStep above, uint entryAddress)
    {
        ulong index = (entryAddress - above.Target) >> int.Log2(_geometry.EntrySize);
        return Follow(above, shape.Extend(above.Address | (index << _geometry.ShiftOf(above.Level + 1))));
    }

    /// <summary>Sets the referenced and dirty bits along a walk, as the hardware does after it.</summary>
    /// <param name="inLeaf">Whether to set those of the page's own entry too.</param>
    public void MarkUsed(ulong address, bool writes, bool inLeaf)
    {
        for (WalkStep step = Above(Root); step.Kind == EntryKind.Table;)
        {
            step = Follow(step, address);
            EntryFormat format = shape.FormatAt(step.Level);
            if (step.Kind == EntryKind.Table || (step.Kind == EntryKind.Page && inLeaf))
                memory.Host.ChangeBits(
                    step.EntryAddress,
                    set: format.Referenced | (writes ? format.Dirty : 0),
                    clear: 0
                );
        }
    }
}
