namespace VmSimRepl.Core;

/// <summary>
/// Evicts the page with the fewest references since it was loaded (LFU), or the most (MFU); of equals, the one that was
/// loaded first.
/// </summary>
internal sealed class FrequencyPolicy(bool evictMost) : ICountsHits, IShowsState
{
    // MFU counts downward, so that both policies evict the page with the lowest count.
    private readonly int _step = evictMost ? -1 : 1;
    private readonly List<long> _uses = [];
    private readonly AgeOrder _loaded = new();

    public void OnLoad(FrameTable frames, int frame)
    {
        while (frame >= _uses.Count)
            _uses.Add(0);
        _uses[frame] = _step;
        _loaded.AddOrMakeNewest(frame);
    }

    public void OnHit(FrameTable frames, int frame) => _uses[frame] += _step;

    public void OnRepeats(int frame, long times) => _uses[frame] += _step * times;

    public int ChooseVictim(FrameTable frames)
    {
        long least = _uses.Min();
        int victim = _uses.IndexOf(least);
        if (victim == _uses.LastIndexOf(least))
            return victim;

        victim = _loaded.Oldest;
        while (_uses[victim] != least)
            victim = _loaded.After(victim);
        return victim;
    }

    public PolicyState StateOf(FrameTable frames) =>
        new($"The page with the {(evictMost ? "most" : "fewest")} uses goes; of equals, the one that was loaded first.")
        {
            Queue = _loaded.OldestFirst().OrderBy(frame => _uses[frame]),
            Measure = ("uses", frame => $"{Math.Abs(_uses[frame])}"),
        };
}
