namespace VmSimRepl.Core;

/// <summary>
/// For each frame, a list of the LPT entries that point at it, which an eviction must update. The lists are complete,
/// because <see cref="RealMemory"/> reports every changed entry, the user's too.
/// </summary>
internal sealed class FrameEntries(RealMemory memory, Layout layout)
{
    private EntryList[] _frames = [];

    /// <summary>The number of the frame that an entry points at, or -1 if it points at none.</summary>
    public int FrameNamedBy(uint entry) =>
        new TableEntry(entry).IsResident && layout.FrameNumberAt(entry) is var frame && frame < layout.FrameCount
            ? (int)frame
            : -1;

    public void Add(int frame, uint entryAddress)
    {
        Of(frame).Add((int)entryAddress);
        NoteOnlyEntry(ref _frames[frame]);
    }

    public void Remove(int frame, uint entryAddress)
    {
        Of(frame).Remove((int)entryAddress);
        NoteOnlyEntry(ref _frames[frame]);
    }

    /// <summary>Points every entry that leads to the frame somewhere else.</summary>
    public void Replace(int frame, TableEntry entry)
    {
        // Each write removes its entry from the list, so the loop runs backward.
        List<int> entries = Of(frame);
        for (int i = entries.Count - 1; i >= 0; i--)
            memory.WriteEntry((uint)entries[i], entry.Bits);
    }

    /// <summary>The referenced and dirty bits that any of the entries has.</summary>
    public uint BitsOfAny(int frame)
    {
        uint bits = 0;
        foreach (int at in Of(frame))
            bits |= memory.ReadEntry((uint)at);
        return bits & (TableEntry.Referenced | TableEntry.Dirty);
    }

    /// <summary>
    /// Sets and clears flag bits in every entry that points at a frame. The entries still point at the same frame, so
    /// this skips <see cref="RealMemory.WriteEntry"/> and its event, for speed.
    /// </summary>
    /// <returns>The flag bits that all of those entries have afterwards, or 0 if there is no entry.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Change(int frame, uint set, uint clear = 0) =>
        _frames[frame] is { OnlyTable: { } table, OnlyAt: var at }
            ? Change(table, at, set, clear)
            : ChangeEach(frame, set, clear);

    // The flags are in an entry's first byte.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Change(byte[] table, int at, uint set, uint clear) =>
        table[at] = (byte)((table[at] & ~clear) | set);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private uint ChangeEach(int frame, uint set, uint clear)
    {
        uint inAll = Of(frame).Count > 0 ? uint.MaxValue : 0;
        foreach (int at in Of(frame))
            inAll &= Change(memory.Host.PageOf((uint)at), (int)AddressBits.Offset((uint)at), set, clear);
        return inAll;
    }

    private List<int> Of(int frame)
    {
        if (frame >= _frames.Length)
            Array.Resize(ref _frames, 2 * (frame + 1));
        return _frames[frame].Entries ??= new(1);
    }

    private void NoteOnlyEntry(ref EntryList list) =>
        (list.OnlyTable, list.OnlyAt) = list.Entries is [var only]
            ? (memory.Host.PageOf((uint)only), (int)AddressBits.Offset((uint)only))
            : (null, 0);

    private struct EntryList
    {
        /// <summary>
        /// The entries' real addresses. Stored as int: .NET ships List&lt;int&gt; precompiled, so start-up is quicker.
        /// </summary>
        public List<int>? Entries;

        /// <summary>A frame nearly always has just one entry. Then that entry is at <c>OnlyTable[OnlyAt]</c>.</summary>
        public byte[]? OnlyTable;
        public int OnlyAt;
    }
}
