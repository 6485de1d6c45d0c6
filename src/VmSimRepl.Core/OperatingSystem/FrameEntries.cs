using System.Runtime.CompilerServices;

namespace VmSimRepl.Core;

/// <summary>
/// For each frame, the entries that lead to it. <see cref="RealMemory"/> tells of every change to a table, the fault
/// handler's and the user's alike, so these are always all of them.
/// </summary>
internal sealed class FrameEntries(RealMemory memory, Layout layout)
{
    private Leads[] _frames = [];

    /// <summary>The frame that an entry leads to, in use or not; or -1.</summary>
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
        // Each write takes its entry off the list, so the last goes first.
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
    /// Sets and clears bits in every entry of a frame in use. They lead where they did, so nobody is told.
    /// </summary>
    /// <returns>The bits that all of them then have; none, if there is no entry.</returns>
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

    private void NoteOnlyEntry(ref Leads leads) =>
        (leads.OnlyTable, leads.OnlyAt) = leads.Entries is [var only]
            ? (memory.Host.PageOf((uint)only), (int)AddressBits.Offset((uint)only))
            : (null, 0);

    private struct Leads
    {
        /// <summary>
        /// Real addresses. Of int, since .NET ships List&lt;int&gt; precompiled and not List&lt;uint&gt;.
        /// </summary>
        public List<int>? Entries;

        /// <summary>Nearly always there is just one, and then this is where its bytes are.</summary>
        public byte[]? OnlyTable;
        public int OnlyAt;
    }
}
