namespace VmSimRepl.Core;

/// <summary>
/// Sweeps a hand over the frames, clearing referenced bits, and evicts the first page whose bit is clear already.
/// Courses differ on whether a new page starts with its bit set or cold.
/// </summary>
internal sealed class ClockPolicy(bool startsCold) : IIgnoresHits, IShowsState
{
    private int _hand;

    public void OnLoad(FrameTable frames, int frame)
    {
        if (startsCold)
            frames.ClearReferenced(frame);
    }

    public int ChooseVictim(FrameTable frames)
    {
        while (true)
        {
            int frame = _hand;
            _hand = frame + 1 == frames.Count ? 0 : frame + 1;
            if (!frames.IsReferenced(frame))
                return frame;
            frames.ClearReferenced(frame);
        }
    }

    public PolicyState StateOf(FrameTable frames) =>
        new("The hand clears each referenced bit that it meets, and evicts the first page whose bit is clear.")
        {
            ReadsReferenced = true,
            Hand = _hand,
        };
}
