namespace VmSimRepl.Core;

/// <summary>
/// Evicts the page that was loaded first. Frames fill in order, so the victims are frames 0, 1, 2... in turn.
/// </summary>
internal sealed class FifoPolicy : IIgnoresHits, IShowsState
{
    private int _next;

    public void OnLoad(FrameTable frames, int frame) => _next = frame + 1;

    public int ChooseVictim(FrameTable frames) => _next % frames.Count;

    public PolicyState StateOf(FrameTable frames) =>
        new("The page that was loaded first goes. A hit changes nothing.")
        {
            Queue = Enumerable.Range(_next, frames.Count).Select(frame => frame % frames.Count),
        };
}
