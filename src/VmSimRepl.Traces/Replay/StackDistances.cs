namespace VmSimRepl.Traces;

/// <summary>
/// LRU for every number of frames in one pass. A page at depth d of the LRU stack is resident exactly where there are
/// at least d frames, so a count of the depths at which references land answers for all of them.
/// </summary>
internal sealed class StackDistances(PageIds pages, int lruTlbEntries) : IReplay
{
    private const int Clean = int.MaxValue;

    private readonly LruStack _stack = new();

    // For each page, the fewest frames with which it is still dirty. With fewer, it was evicted after its last write.
    private int[] _dirtyFrom = [];

    // At first, element n holds the difference between n frames and n - 1. Finish turns the differences into totals.
    private long[] _hits = new long[2];
    private long[] _writeBacks = new long[2];
    private long _accesses;
    private bool _finished;

    public void Feed(ReadOnlySpan<NumberedReference> batch)
    {
        if (_dirtyFrom.Length < pages.Count)
        {
            Array.Resize(ref _dirtyFrom, Math.Max(pages.Count, 2 * _dirtyFrom.Length));
            Array.Resize(ref _hits, _dirtyFrom.Length + 2);
            Array.Resize(ref _writeBacks, _dirtyFrom.Length + 2);
        }

        foreach (NumberedReference reference in batch)
        {
            if (reference.Id == _stack.Count)
                _dirtyFrom[reference.Id] = Clean;
            else
                _hits[CountEvictionsOf(reference.Id)]++;
            if (reference.Writes)
                _dirtyFrom[reference.Id] = 1;
            _stack.MoveToTop(reference.Id);
        }
        _accesses += batch.Length;
    }

    public TraceResult ResultFor(int frames)
    {
        if (!_finished)
            Finish();
        int enough = Math.Min(frames, _stack.Count);

        // An LRU TLB holds the top of the same stack, cut off where the frames end.
        long? tlbHits = lruTlbEntries > 0 ? _hits[Math.Min(enough, lruTlbEntries)] : null;
        return new TraceResult("lru", frames, _accesses, _accesses - _hits[enough], _writeBacks[enough], tlbHits);
    }

    /// <summary>
    /// Returns a page's depth, and counts a write-back for each number of frames at which it was evicted while dirty.
    /// </summary>
    private int CountEvictionsOf(int id)
    {
        int depth = _stack.DepthOf(id);
        if (_dirtyFrom[id] < depth)
        {
            _writeBacks[_dirtyFrom[id]]++;
            _writeBacks[depth]--;
            _dirtyFrom[id] = depth;
        }
        return depth;
    }

    private void Finish()
    {
        for (int id = 0; id < _stack.Count; id++)
            CountEvictionsOf(id);
        for (int frames = 1; frames <= _stack.Count; frames++)
        {
            _hits[frames] += _hits[frames - 1];
            _writeBacks[frames] += _writeBacks[frames - 1];
        }
        _finished = true;
    }
}
