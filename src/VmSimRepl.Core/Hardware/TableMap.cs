namespace VmSimRepl.Core;

/// <summary>A table that an entry or a root leads to, or that is kept although nothing does.</summary>
internal sealed class KnownTable(uint start, long size, int level)
{
    public uint Start => start;

    public long Size => size;

    public int Level => level;

    /// <summary>The number of entries and roots that lead to the table.</summary>
    public int Links { get; set; }

    /// <summary>Whether to follow the table even without links, because the user may link it in again.</summary>
    public bool IsKept { get; set; }

    public bool Overlaps(uint address, long count) => address < start + size && start < address + count;
}

/// <summary>
/// Reports a change to an entry of the last level. When a table appears, each of its entries changes from 0, and when
/// it goes, each changes to 0.
/// </summary>
internal delegate void LeafChange(uint entryAddress, ulong before, ulong after);

/// <summary>
/// Knows which parts of real memory are tables, by following every change to an entry. No real machine has this. We
/// need it because users may write tables by hand, and the pager and the shortcuts must hear of that.
/// </summary>
internal sealed class TableMap(MachineShape shape, RealMemory memory)
{
    // The tables in each chunk of host memory. The deepest come first, which matters if a table is its own child.
    private KnownTable[]?[] _byChunk = [];

    public event LeafChange? LeafChanged;

    /// <summary>Raised with +1 when a table appears, and with -1 when it goes.</summary>
    public event Action<KnownTable, int>? TableChanged;

    /// <summary>Raised when an entry that led to a table changes.</summary>
    public event Action? PathChanged;

    /// <summary>The bytes in all the tables that something leads to.</summary>
    public long LinkedBytes { get; private set; }

    /// <summary>Whether the address is in the same host chunk as a table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AreNear(uint address) => Near(address).Length > 0;

    public bool HasLinkedTable(uint start, long size) =>
        MayHaveTable(start, size) && Overlapping(start, size).Exists(table => table.Links > 0);

    // A table that maps itself is known at two levels, but its bytes count once.
    private bool IsLinkedAt(uint start) => Array.Exists(Near(start), table => table.Start == start && table.Links > 0);

    private bool MayHaveTable(uint start, long size) => size > HostMemory.ChunkSize || AreNear(start);

    public List<KnownTable> Overlapping(uint start, long size)
    {
        List<KnownTable> found = [];
        for (long at = start; at < start + size; at += HostMemory.Clip((uint)at, size))
        {
            foreach (KnownTable table in Near((uint)at))
            {
                if (table.Overlaps(start, size) && !found.Contains(table))
                    found.Add(table);
            }
        }
        return found;
    }

    public void OnEntryChanged(uint address, ulong before, ulong after)
    {
        foreach (KnownTable table in Near(address))
        {
            if (table.Overlaps(address, 1))
                Follow(table.Level, address, before, after);
        }
    }

    /// <summary>Marks the tables that hold an entry as <see cref="KnownTable.IsKept"/>.</summary>
    public void Keep(uint entryAddress)
    {
        foreach (KnownTable table in Near(entryAddress))
            table.IsKept |= table.Overlaps(entryAddress, 1);
    }

    public void Link(uint start, int level)
    {
        KnownTable table = Get(start, level);
        LinkedBytes += IsLinkedAt(start) ? 0 : table.Size;
        table.Links++;
    }

    public void Unlink(uint start, int level)
    {
        KnownTable table = Get(start, level);
        table.Links--;
        LinkedBytes -= IsLinkedAt(start) ? 0 : table.Size;
        if (table is { Links: 0, IsKept: false })
            Follow(table, change: -1);
    }

    /// <summary>The table at a real address. If it is new, its entries are followed from now on.</summary>
    public KnownTable Get(uint start, int level)
    {
        foreach (KnownTable known in Near(start))
        {
            if (known.Start == start && known.Level == level)
                return known;
        }
        var table = new KnownTable(start, shape.TableSize(level), level) { IsKept = shape.IsLab };
        Follow(table, change: +1);
        return table;
    }

    /// <summary>Stops following the tables in some memory, apart from those that something leads to.</summary>
    public void ForgetUnlinked(uint start, long size)
    {
        if (!MayHaveTable(start, size))
            return;
        foreach (KnownTable table in Overlapping(start, size).FindAll(table => table.Links == 0))
            Follow(table, change: -1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private KnownTable[] Near(uint address) =>
        (address >> HostMemory.ChunkBits is var chunk && chunk < (uint)_byChunk.Length ? _byChunk[chunk] : null) ?? [];

    private void Follow(int level, uint address, ulong before, ulong after)
    {
        if (level == shape.LastLevel)
        {
            LeafChanged?.Invoke(address, before, after);
            return;
        }
        if (shape.Decode(after, level, memory.Size, out uint added) == EntryKind.Table)
            Link(added, level + 1);
        if (shape.Decode(before, level, memory.Size, out uint removed) == EntryKind.Table)
        {
            Unlink(removed, level + 1);
            PathChanged?.Invoke();
        }
    }

    /// <summary>Adds a table (+1) or removes it (-1), with all that its entries lead to.</summary>
    private void Follow(KnownTable table, int change)
    {
        long last = (table.Start + table.Size - 1) >> HostMemory.ChunkBits;
        if (last >= _byChunk.Length)
            Array.Resize(ref _byChunk, (int)Math.Max(last + 1, 2 * _byChunk.Length));
        for (long chunk = table.Start >> HostMemory.ChunkBits; chunk <= last; chunk++)
        {
            List<KnownTable> near = [.. _byChunk[chunk] ?? []];
            if (change > 0)
                near.Insert(near.FindLastIndex(other => other.Level > table.Level) + 1, table);
            else
                near.Remove(table);
            _byChunk[chunk] = [.. near];
        }

        TableChanged?.Invoke(table, change);
        foreach (uint at in memory.EntriesIn(table.Start, table.Size))
        {
            ulong entry = memory.ReadEntry(at);
            Follow(table.Level, at, before: change > 0 ? 0 : entry, after: change > 0 ? entry : 0);
        }
    }
}
