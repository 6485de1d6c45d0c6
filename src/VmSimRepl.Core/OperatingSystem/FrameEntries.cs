namespace VmSimRepl.Core;

/// <summary>
/// For each frame, the entries that lead to it. An eviction must update them all, and a frame is free only without any.
/// The lists are complete, because <see cref="TableMap"/> reports every changed entry, the user's too.
/// </summary>
internal sealed class FrameEntries(MachineShape shape, RealMemory memory, PageAllocator allocator)
{
    private readonly SparseArray<EntryList> _lists = new();
    private readonly int _pageBits = shape.Geometry.OffsetBits;

    /// <summary>The number of entries that lead to the frame at a real address.</summary>
    public int Count(uint frame) => _lists.Get(frame >> _pageBits).Count;

    /// <summary>The real address of one of the entries that lead to a frame.</summary>
    public uint At(uint frame, int index) => _lists[frame >> _pageBits][index];

    /// <summary>Which of the <paramref name="wanted"/> bits any of a frame's entries has.</summary>
    public ulong BitsOfAny(uint frame, ulong wanted)
    {
        ulong bits = 0;
        for (int i = Count(frame) - 1; i >= 0 && bits != wanted; i--)
            bits |= memory.ReadEntry(At(frame, i)) & wanted;
        return bits;
    }

    /// <summary>
    /// Sets and clears flag bits in every entry that leads to a frame. The entries still lead there, so this skips
    /// <see cref="RealMemory.WriteEntry"/> and its report, for speed.
    /// </summary>
    /// <returns>The bits that all of those entries have afterwards, or 0 if there is no entry.</returns>
    public ulong Change(uint frame, ulong set, ulong clear = 0)
    {
        EntryList list = _lists.Get(frame >> _pageBits);
        ulong inAll = list.Count > 0 ? ulong.MaxValue : 0;
        for (int i = 0; i < list.Count; i++)
            inAll &= memory.Host.ChangeBits(list[i], set, clear);
        return inAll;
    }

    public void Add(uint frame, uint entryAddress)
    {
        if (_lists[frame >> _pageBits].Add(entryAddress) == 1)
            allocator.CountUse(frame, 1, change: +1);
    }

    public void Remove(uint frame, uint entryAddress)
    {
        if (_lists[frame >> _pageBits].Remove(entryAddress) == 0)
            allocator.CountUse(frame, 1, change: -1);
    }

    /// <summary>Real addresses of entries. Most frames have just one, which needs no array.</summary>
    private struct EntryList
    {
        public int Count;
        public uint First;
        private uint[]? _others;

        public readonly uint this[int index] => index == 0 || _others is null ? First : _others[index - 1];

        /// <returns>The new count.</returns>
        public int Add(uint address)
        {
            if (Count > (_others?.Length ?? 0))
                Array.Resize(ref _others, 2 * Count);
            Set(Count, address);
            return ++Count;
        }

        /// <returns>The new count.</returns>
        public int Remove(uint address)
        {
            int index = Count - 1;
            while (index > 0 && this[index] != address)
                index--;
            Set(index, this[Count - 1]);
            return --Count;
        }

        private void Set(int index, uint address)
        {
            if (index == 0 || _others is null)
                First = address;
            else
                _others[index - 1] = address;
        }
    }
}
