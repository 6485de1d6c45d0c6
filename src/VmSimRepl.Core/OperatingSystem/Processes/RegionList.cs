namespace VmSimRepl.Core;

/// <summary>A process's regions, in order. Neighbours that differ in nothing are joined, as Linux joins them.</summary>
internal sealed class RegionList(IEnumerable<Region> regions)
{
    private readonly List<Region> _regions = [.. regions];

    public IReadOnlyList<Region> All => _regions;

    public Region? Find(ulong page) =>
        IndexFrom(page) is var index && index < _regions.Count && _regions[index].First <= page
            ? _regions[index]
            : null;

    /// <summary>The parts of the regions that lie in a range of pages.</summary>
    public List<Region> Within(ulong first, ulong last) =>
        [
            .. _regions
                .Skip(IndexFrom(first))
                .TakeWhile(region => region.First <= last)
                .Select(region =>
                    region with
                    {
                        First = Math.Max(first, region.First),
                        Last = Math.Min(last, region.Last),
                    }
                ),
        ];

    /// <summary>Replaces whatever lies in a range of pages with other regions, or with none.</summary>
    public void Replace(ulong first, ulong last, IEnumerable<Region> others)
    {
        // The regions next to the range are taken out too, since they may join the new ones.
        int start = Math.Max(0, IndexFrom(first) - 1),
            end = Math.Min(_regions.Count, IndexFrom(last) + 2);
        List<Region> old = _regions[start..end],
            joined = [];
        IEnumerable<Region> parts =
        [
            .. from region in old
            where region.First < first
            select region with
            {
                Last = Math.Min(region.Last, first - 1),
            },
            .. others,
            .. from region in old
            where region.Last > last
            select region with
            {
                First = Math.Max(region.First, last + 1),
            },
        ];
        foreach (Region part in parts)
        {
            if (joined is [.., var before] && before with { First = before.Last + 1, Last = part.Last } == part)
                joined[^1] = before with { Last = part.Last };
            else
                joined.Add(part);
        }
        _regions.RemoveRange(start, end - start);
        _regions.InsertRange(start, joined);
    }

    /// <summary>The position of the first region that ends at or after a page.</summary>
    private int IndexFrom(ulong page)
    {
        int low = 0;
        for (int high = _regions.Count; low < high;)
        {
            int middle = (low + high) / 2;
            if (_regions[middle].Last < page)
                low = middle + 1;
            else
                high = middle;
        }
        return low;
    }
}
