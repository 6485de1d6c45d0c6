namespace VmSimRepl.Traces;

/// <summary>A reference whose page has a small number, so that replay can index arrays with it.</summary>
internal readonly struct NumberedReference(int id, bool writes)
{
    private readonly int _bits = (id << 1) | (writes ? 1 : 0);

    public int Id => _bits >> 1;

    public bool Writes => (_bits & 1) != 0;
}

/// <summary>
/// Numbers the distinct pages of a trace 0, 1, 2..., so that arrays stay small however large the addresses are.
/// </summary>
internal sealed class PageIds(TraceInfo info)
{
    private const int RecentBits = 12;

    private readonly Dictionary<ulong, int> _ids = [];
    private readonly List<ulong> _pages = [];

    // A small cache in front of the dictionary. It stores each id plus 1, so that 0 means "empty".
    private readonly (ulong Page, int IdFrom1)[] _recent = new (ulong, int)[1 << RecentBits];
    private NumberedReference[] _numbered = [];

    public int Count => _pages.Count;

    public long Writes { get; private set; }

    public ulong this[int id] => _pages[id];

    /// <summary>The page's number in its own process, which is what chooses its set in a TLB.</summary>
    public ulong OwnNumberOf(int id) => info.Unpack(_pages[id]).Page;

    /// <returns>A batch that is valid until the next call.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlyMemory<NumberedReference> Number(ReadOnlySpan<Reference> batch)
    {
        if (_numbered.Length < batch.Length)
            _numbered = new NumberedReference[2 * batch.Length];
        int writes = 0;
        for (int i = 0; i < batch.Length; i++)
        {
            ulong page = batch[i].Page;
            ref var recent = ref _recent[(page * 0x9e3779b97f4a7c15) >> (64 - RecentBits)];
            if (recent.Page != page || recent.IdFrom1 == 0)
                recent = (page, IdOf(page) + 1);
            _numbered[i] = new NumberedReference(recent.IdFrom1 - 1, batch[i].Writes);
            writes += batch[i].Writes ? 1 : 0;
        }
        Writes += writes;
        return _numbered.AsMemory(0, batch.Length);
    }

    private int IdOf(ulong page)
    {
        if (_ids.TryGetValue(page, out int id))
            return id;
        if (Count == TraceLimits.DistinctPages)
            throw new InputException(
                $"The trace touches more than {Spell.Grouped(Count)} distinct "
                    + "pages, the limit. Use a larger --page-size."
            );
        _pages.Add(page);
        return _ids[page] = Count - 1;
    }
}
