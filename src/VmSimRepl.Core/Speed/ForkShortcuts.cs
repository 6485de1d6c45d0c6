namespace VmSimRepl.Core;

/// <summary>
/// Speeds up the two things that a fork and a kill do to nearly every entry: add an owner to a frame that is shared
/// already, and take one away from a frame that keeps others. The result is that of <see cref="PageMapper.SetLeaf"/>.
/// </summary>
//
//  These writes skip RealMemory.WriteEntry and its report, so they update the frame's list of entries themselves.
//
internal readonly struct ForkShortcuts
{
    private readonly MachineShape _shape;
    private readonly RealMemory _memory;
    private readonly PageStore _store;
    private readonly FrameEntries _entries;
    private readonly Shortcuts _walks;
    private readonly bool _apply;

    /// <param name="table">The real address of the table of the last level that will be written.</param>
    public ForkShortcuts(Machine machine, uint table)
    {
        (_shape, _memory, _store) = (machine.Shape, machine.Memory, machine.Store);
        (_entries, _walks) = (machine.FrameEntries, machine.Shortcuts);

        // The pager must hear of every change, and so must another table that the user has put in the same bytes.
        _apply =
            machine.Pager is null
            && !machine.Monitors.IsWatched
            && _memory.Tables.Overlapping(table, _shape.TableSize(_shape.LastLevel)).Count == 1;
        _memory.Tables.Keep(table);
    }

    /// <summary>Copies a parent's entry to its child, if an earlier fork has made that entry read-only.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryShare(uint parentsEntry, uint childsEntry)
    {
        ulong entry = _memory.ReadEntry(parentsEntry);
        ForkMark mark = _store.MarkOf(parentsEntry);
        if (mark == ForkMark.None || (entry & _shape.Leaf.Write) != 0 || !Applies(entry, out uint frame))
            return false;
        _memory.Host.ChangeBits(childsEntry, set: entry, clear: 0);
        _store.Mark(childsEntry, mark);
        _entries.Add(frame, childsEntry);
        return true;
    }

    /// <summary>Clears an entry, if another one leads to the same frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryClear(uint entryAddress)
    {
        ulong entry = _memory.ReadEntry(entryAddress);
        if (!Applies(entry, out uint frame) || _entries.Count(frame) < 2)
            return false;
        _memory.Host.ChangeBits(entryAddress, set: 0, clear: entry);
        _store.Mark(entryAddress, ForkMark.None);
        _entries.Remove(frame, entryAddress);
        _walks.ForgetWalksTo(frame, _shape.Geometry.PageSize);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Applies(ulong entry, out uint frame) =>
        _shape.Decode(entry, _shape.LastLevel, _memory.Size, out frame) == EntryKind.Page && _apply;
}
