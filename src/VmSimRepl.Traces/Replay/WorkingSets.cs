namespace VmSimRepl.Traces;

/// <summary>
/// Follows the working set of several windows in one pass. All pages are in one list, in order of their last use. A
/// window's working set is the newest part of that list, so each window only has to know its oldest page.
/// </summary>
internal sealed class WorkingSets(int[] windows)
{
    private const int None = -1;

    // A chart needs no more points than this, so when there are more, every other one is dropped.
    private const int MostPoints = 512;

    private readonly Window[] _windows = Array.ConvertAll(windows, length => new Window { Length = length });
    private readonly List<long[]> _sizeSums = [new long[windows.Length]];
    private Page[] _pages = new Page[64];
    private int _newest = None;
    private long _now,
        _stride = 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Feed(ReadOnlySpan<NumberedReference> batch)
    {
        foreach (NumberedReference reference in batch)
        {
            int id = reference.Id;
            if (id == _pages.Length)
                Array.Resize(ref _pages, 2 * id);
            Page before = _pages[id];
            MakeNewest(id);
            _pages[id].LastUse = ++_now;

            long age = before.LastUse == 0 ? long.MaxValue : _now - before.LastUse;
            foreach (ref Window window in _windows.AsSpan())
            {
                if (age > window.Length)
                    (window.Faults, window.Size) = (window.Faults + 1, window.Size + 1);
                else if (window.Oldest == id && before.Newer != None)
                    window.Oldest = before.Newer;

                // The reference that has just left the window takes its page along, unless the page was used since.
                if (_now - _pages[window.Oldest].LastUse >= window.Length)
                    (window.Oldest, window.Size) = (_pages[window.Oldest].Newer, window.Size - 1);
                window.SizeSum += window.Size;
                window.Largest = Math.Max(window.Largest, window.Size);
            }
            if ((_now & (_stride - 1)) == 0 && _windows.Length <= TraceLimits.PlottedWindows)
                NotePoint();
        }
    }

    public WindowResult[] Results() =>
        [
            .. _windows.Select(
                (window, at) =>
                    new WindowResult(
                        window.Length,
                        _now,
                        window.Faults,
                        (double)window.SizeSum / Math.Max(1, _now),
                        window.Largest
                    )
                    {
                        Sizes = SizesOf(at),
                    }
            ),
        ];

    private void MakeNewest(int id)
    {
        if (id == _newest)
            return;
        Page page = _pages[id];
        if (page.LastUse > 0)
        {
            _pages[page.Newer].Older = page.Older;
            if (page.Older != None)
                _pages[page.Older].Newer = page.Newer;
        }
        if (_newest != None)
            _pages[_newest].Newer = id;
        (_pages[id].Older, _pages[id].Newer, _newest) = (_newest, None, id);
    }

    private void NotePoint()
    {
        _sizeSums.Add(Array.ConvertAll(_windows, window => window.SizeSum));
        if (_sizeSums.Count <= MostPoints)
            return;
        long[][] kept = [.. _sizeSums.Where((_, at) => at % 2 == 0)];
        _sizeSums.Clear();
        _sizeSums.AddRange(kept);
        _stride *= 2;
    }

    private SizeSeries? SizesOf(int window)
    {
        if (_windows.Length > TraceLimits.PlottedWindows)
            return null;
        List<(long Time, long Sum)> sums = [.. _sizeSums.Select((sum, at) => (at * _stride, sum[window]))];
        if (sums[^1].Time < _now)
            sums.Add((_now, _windows[window].SizeSum));
        return new(
            _stride,
            [.. sums.Zip(sums.Skip(1), (a, b) => (b.Time, (double)(b.Sum - a.Sum) / (b.Time - a.Time)))]
        );
    }

    /// <summary>A page's place in the list. Its LastUse is 0 until it is used.</summary>
    private record struct Page(long LastUse, int Older, int Newer);

    /// <summary>One window's counts. The first page of a trace has id 0, so that is where Oldest starts.</summary>
    private record struct Window(int Length, int Oldest, int Size, int Largest, long Faults, long SizeSum);
}
