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
    /// A step for each entry of the table that <paramref name="above"/> leads to, or each that is not 0.
    /// </summary>
    public IEnumerable<WalkStep> EntriesUnder(WalkStep above, bool withZeros)
    {
        int level = above.Level + 1;
        foreach (uint at in memory.EntriesIn(above.Target, shape.TableSize(level), withZeros))
        {
            ulong index = (at - above.Target) / (uint)_geometry.EntrySize;
            yield return Follow(above, shape.Extend(above.Address | (index << _geometry.ShiftOf(level))));
        }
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
