namespace VmSimRepl.Core;

/// <summary>Evicts the least recently used page (LRU), or the most recently used (MRU).</summary>
internal sealed class RecencyPolicy(bool evictNewest) : IShowsState
{
    private readonly AgeOrder _order = new();

    public void OnLoad(FrameTable frames, int frame) => _order.AddOrMakeNewest(frame);

    public void OnHit(FrameTable frames, int frame) => _order.MakeNewest(frame);

    public int ChooseVictim(FrameTable frames) => evictNewest ? _order.Newest : _order.Oldest;

    public PolicyState StateOf(FrameTable frames) =>
        new($"The {(evictNewest ? "most" : "least")} recently used page goes.")
        {
            Queue = evictNewest ? _order.OldestFirst().Reverse() : _order.OldestFirst(),
        };
}
