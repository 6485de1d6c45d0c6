namespace VmSimRepl.Core;

/// <summary>A huge array, such as one element for each real page, that takes memory only where it is used.</summary>
internal sealed class SparseArray<T>
{
    private const int BlockBits = 8;
    private const int BlockSize = 1 << BlockBits;

    private T[]?[] _blocks = [];

    public ref T this[uint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref (Find(index) ?? Add((int)(index >> BlockBits)))[index % BlockSize];
    }

    /// <summary>The indexes whose elements may have been set, in order.</summary>
    public IEnumerable<uint> Indexes =>
        from block in Enumerable.Range(0, _blocks.Length)
        where _blocks[block] is not null
        from index in Enumerable.Range(block << BlockBits, BlockSize)
        select (uint)index;

    /// <summary>Reads an element without making room for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T? Get(uint index) => Find(index) is { } block ? block[index % BlockSize] : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T[]? Find(uint index) => index >> BlockBits < (uint)_blocks.Length ? _blocks[index >> BlockBits] : null;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private T[] Add(int block)
    {
        if (block >= _blocks.Length)
            Array.Resize(ref _blocks, Math.Max(block + 1, 2 * _blocks.Length));
        return _blocks[block] = new T[BlockSize];
    }
}
