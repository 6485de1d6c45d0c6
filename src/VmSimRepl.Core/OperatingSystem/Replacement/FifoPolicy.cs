namespace VmSimRepl.Core;

/// <summary>Evicts the page that was loaded first.</summary>
internal sealed class FifoPolicy : IIgnoresHits, IShowsState
{
    private readonly AgeOrder _loaded = new();

    public void OnLoad(FrameTable frames, int frame) => _loaded.AddOrMakeNewest(frame);

    public int ChooseVictim(FrameTable frames) => _loaded.Oldest;

    public PolicyState StateOf(FrameTable frames) =>
        new("The page that was loaded first goes. A hit changes nothing.") { Queue = _loaded.OldestFirst() };
}
