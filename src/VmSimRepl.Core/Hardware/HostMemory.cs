using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace VmSimRepl.Core;

/// <summary>
/// The bytes behind real memory, on the host (the computer that runs vmsim). They are kept in chunks of 4 KiB, whatever
/// the machine's page size. A chunk is made on first use, so a large real memory costs nothing until it is written.
/// </summary>
internal sealed class HostMemory
{
    public const int ChunkBits = 12;
    public const uint ChunkSize = 1 << ChunkBits;

    private readonly byte[] _zeros = new byte[ChunkSize];
    private byte[]?[] _chunks = [];

    public ReadOnlySpan<byte> Zeros => _zeros;

    /// <summary>How many of <paramref name="count"/> bytes from <paramref name="address"/> lie in its chunk.</summary>
    public static int Clip(uint address, long count) => (int)Math.Min(count, ChunkSize - (address % ChunkSize));

    /// <summary>Bytes at a real address, which must lie in one chunk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> ToRead(uint address, int count) => Within(Find(address) ?? _zeros, address, count);

    /// <inheritdoc cref="ToRead"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> ToWrite(uint address, int count) => Within(ChunkOf(address), address, count);

    /// <summary>The array of the chunk that holds a real address. Once made, the array never changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[] ChunkOf(uint address) => Find(address) ?? Add((int)(address >> ChunkBits));

    /// <returns>Null for a chunk that has only ever held zeros.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[]? Find(uint address)
    {
        byte[]?[] chunks = _chunks;
        uint chunk = address >> ChunkBits;
        return chunk < (uint)chunks.Length ? chunks[chunk] : null;
    }

    /// <summary>Sets and clears bits of the entry at a real address. An entry never crosses a multiple of 8.</summary>
    /// <returns>The entry afterwards, perhaps with the next entries in its higher bits.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong ChangeBits(uint address, ulong set, ulong clear)
    {
        Span<byte> bytes = ToWrite(address & ~7u, sizeof(ulong));
        int shift = 8 * (int)(address & 7);
        ulong word = (BinaryPrimitives.ReadUInt64LittleEndian(bytes) & ~(clear << shift)) | (set << shift);
        BinaryPrimitives.WriteUInt64LittleEndian(bytes, word);
        return word >> shift;
    }

    // Stating the constant size lets .NET drop most bounds checks.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<byte> Within(byte[] chunk, uint address, int count) =>
        MemoryMarshal
            .CreateSpan(ref MemoryMarshal.GetArrayDataReference(chunk), (int)ChunkSize)
            .Slice((int)(address % ChunkSize), count);

    // The array is pinned, so that the garbage collector never spends time on moving it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private byte[] Add(int chunk)
    {
        if (chunk >= _chunks.Length)
            Array.Resize(ref _chunks, Math.Min(2 * (chunk + 1), 1 << (32 - ChunkBits)));
        return _chunks[chunk] = GC.AllocateArray<byte>((int)ChunkSize, pinned: true);
    }
}
