using System.Runtime.InteropServices;

namespace VmSimRepl.Core;

/// <summary>
/// The bytes behind real memory, on the host (the computer that runs vmsim). A page gets its array on first use, so a
/// large real memory costs nothing until it is written.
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

    /// <summary>The array of the page that holds a real address. Once made, the array never changes.</summary>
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

    // Stating the constant page size lets the JIT compiler drop most bounds checks.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<byte> Within(byte[] page, uint address, int count) =>
        MemoryMarshal
            .CreateSpan(ref MemoryMarshal.GetArrayDataReference(page), (int)AddressBits.PageSize)
            .Slice((int)AddressBits.Offset(address), count);

    // The array is pinned, so that the garbage collector never spends time on moving it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private byte[] Add(int page)
    {
        if (page >= _pages.Length)
            Array.Resize(ref _pages, Math.Min(2 * (page + 1), (int)AddressBits.PageCount));
        return _pages[page] = GC.AllocateArray<byte>((int)AddressBits.PageSize, pinned: true);
    }
}
