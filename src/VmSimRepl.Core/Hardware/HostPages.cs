using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VmSimRepl.Core;

/// <summary>
/// The host's bytes behind real memory: an array for each page that is in use. So nothing is reserved ahead, and the
/// collector frees a discarded machine, but never while a stray thread still reads it.
/// </summary>
internal sealed class HostPages
{
    private readonly byte[] _zeros = new byte[AddressBits.PageSize];
    private byte[]?[] _pages = [];

    /// <summary>Bytes at a real address, which must lie in one page.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> ToRead(uint address, int count) => Within(Find(address) ?? _zeros, address, count);

    /// <inheritdoc cref="ToRead"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> ToWrite(uint address, int count) => Within(PageOf(address), address, count);

    /// <summary>
    /// The page that holds a real address. It is made if need be, and is then the same array for good.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[] PageOf(uint address) => Find(address) ?? Add((int)AddressBits.PageNumber(address));

    /// <returns>Null for a page that has only ever held zeros.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[]? Find(uint address)
    {
        byte[]?[] pages = _pages;
        uint page = AddressBits.PageNumber(address);
        return page < (uint)pages.Length ? pages[page] : null;
    }

    // Every page has the one size, which lets the JIT drop most checks of the bounds.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<byte> Within(byte[] page, uint address, int count) =>
        MemoryMarshal
            .CreateSpan(ref MemoryMarshal.GetArrayDataReference(page), (int)AddressBits.PageSize)
            .Slice((int)AddressBits.Offset(address), count);

    // Pinned, so that the collector never spends time on moving it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private byte[] Add(int page)
    {
        if (page >= _pages.Length)
            Array.Resize(ref _pages, Math.Min(2 * (page + 1), (int)AddressBits.PageCount));
        return _pages[page] = GC.AllocateArray<byte>((int)AddressBits.PageSize, pinned: true);
    }
}
