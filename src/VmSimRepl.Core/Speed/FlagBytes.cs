namespace VmSimRepl.Core;

/// <summary>
/// Lets the pager set a frame's referenced and dirty bits in one step. Nearly every frame has just one entry, which has
/// both bits in one byte, and this class remembers where that byte is. Other frames go through <see
/// cref="FrameEntries"/>.
/// </summary>
internal sealed class FlagBytes
{
    private readonly int _byteInEntry;
    private readonly byte _referenced;
    private readonly byte _dirty;
    private Place[] _places = [];

    public FlagBytes(EntryFormat format)
    {
        _byteInEntry = System.Numerics.BitOperations.TrailingZeroCount(format.Referenced) / 8;
        (_referenced, _dirty) = (
            (byte)(format.Referenced >> (8 * _byteInEntry)),
            (byte)(format.Dirty >> (8 * _byteInEntry))
        );
    }

    /// <param name="onlyEntry">The real address of the frame's entry; null if it has none, or several.</param>
    public void Note(int frame, uint? onlyEntry, HostMemory host)
    {
        if (frame >= _places.Length)
            Array.Resize(ref _places, 2 * (frame + 1));
        _places[frame] =
            onlyEntry is { } at && _referenced != 0 && _dirty != 0
                ? new(host.ChunkOf(at), (int)(at % HostMemory.ChunkSize) + _byteInEntry)
                : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySet(int frame, bool writes, out bool isDirty)
    {
        isDirty = false;
        if ((uint)frame >= (uint)_places.Length || _places[frame] is not ({ } chunk, var at))
            return false;
        isDirty = ((chunk[at] |= (byte)(_referenced | (writes ? _dirty : 0))) & _dirty) != 0;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryClearReferenced(int frame)
    {
        if ((uint)frame >= (uint)_places.Length || _places[frame] is not ({ } chunk, var at))
            return false;
        chunk[at] &= (byte)~_referenced;
        return true;
    }

    private readonly record struct Place(byte[]? Chunk, int At);
}
