namespace VmSimRepl.Core;

/// <summary>
/// The hand stamps each referenced page with the time. It evicts the first page whose stamp is more than <paramref
/// name="window"/> references old; or else the first with the oldest stamp.
/// </summary>
internal sealed class WorkingSetPolicy(long window) : ScanningPolicy
{
    private long[] _stamps = [];

    public override void OnLoad(FrameTable frames, int frame)
    {
        if (frame >= _stamps.Length)
            Array.Resize(ref _stamps, 2 * (frame + 1));
        _stamps[frame] = frames.Now;
    }

    protected override PolicyState Describe(FrameTable frames) =>
        new(
            "The hand gives each referenced page the age 0, and clears its bit. The first page that is over "
                + $"{Spell.Count(window, "reference")} old goes, or else the oldest."
        )
        {
            Measure = ("age", frame => $"{frames.Now - _stamps[frame]}"),
        };

    protected override int Scan(FrameTable frames, Round fromHand)
    {
        long now = frames.Now;
        (int Frame, long Stamp) oldest = (0, long.MaxValue);
        foreach (int frame in fromHand)
        {
            if (frames.IsReferenced(frame))
            {
                frames.ClearReferenced(frame);
                _stamps[frame] = now;
            }
            if (now - _stamps[frame] > window)
                return frame;
            if (_stamps[frame] < oldest.Stamp)
                oldest = (frame, _stamps[frame]);
        }
        return oldest.Frame;
    }
}
