namespace VmSimRepl.Core;

/// <summary>
/// Evicts the page loaded first. Frames fill in order and are refilled in place, so that is each frame in turn.
/// </summary>
internal sealed class FifoPolicy : IIgnoresHits
{
    private int _next;

    public void OnLoad(FrameTable frames, int frame) => _next = frame + 1;

    public int ChooseVictim(FrameTable frames) => _next % frames.Count;
}
