using System.Numerics;

namespace VmSimRepl.Traces;

/// <summary>One access to one page.</summary>
internal readonly record struct Reference(ulong Page, bool Writes);

/// <summary>Collects the references that a format parses, and turns addresses into page numbers.</summary>
internal sealed class ReferenceBatch(TraceInfo? info = null)
{
    // A power of two is shifted, because a division would take as long as parsing the rest of the line.
    private int _shift;
    private Reference[] _items = new Reference[16];

    public long PageSize
    {
        get;
        set => (field, _shift) = (value, long.IsPow2(value) ? BitOperations.Log2((ulong)value) : -1);
    }

    /// <summary>The process whose addresses these are, in a trace that vmsim saved.</summary>
    public long Pid { get; set; } = 1;

    public int Count { get; set; }

    public bool LeftFirstPage { get; private set; }

    public ReadOnlyMemory<Reference> Items => _items.AsMemory(0, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong PageOf(ulong address)
    {
        ulong page = _shift >= 0 ? address >> _shift : address / (ulong)PageSize;
        if (page != 0)
            LeftFirstPage = true;
        return Pid == 1 || info is null ? page : info.PageOf(Pid, page);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ulong page, bool writes)
    {
        if (Count == _items.Length)
            Array.Resize(ref _items, 2 * Count);
        _items[Count++] = new Reference(page, writes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(string? process, ulong page, bool writes) =>
        Add(process is null || info is null ? page : info.NumberOf(process, page), writes);
}
