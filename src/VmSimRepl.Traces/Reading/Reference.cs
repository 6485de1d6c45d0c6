using System.Runtime.CompilerServices;

namespace VmSimRepl.Traces;

/// <summary>One access to one page.</summary>
internal readonly record struct Reference(ulong Page, bool Writes);

/// <summary>Collects what a format finds in its lines, and turns addresses into page numbers.</summary>
internal sealed class ReferenceBatch(int pageShift)
{
    private Reference[] _items = new Reference[1024];

    public int Count { get; set; }

    public ReadOnlyMemory<Reference> Items => _items.AsMemory(0, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddAddress(ulong address, bool writes) => AddPage(address >> pageShift, writes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddPage(ulong page, bool writes)
    {
        if (Count == _items.Length)
            Array.Resize(ref _items, 2 * Count);
        _items[Count++] = new Reference(page, writes);
    }
}
