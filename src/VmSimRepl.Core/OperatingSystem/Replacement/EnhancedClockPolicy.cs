namespace VmSimRepl.Core;

/// <summary>A clock that prefers a clean page, whose eviction needs no write-back.</summary>
internal sealed class EnhancedClockPolicy : ScanningPolicy
{
    protected override PolicyState Describe(FrameTable frames) =>
        new(
            "The hand goes round for a page that is neither referenced nor dirty; then for one that is not referenced, "
                + "clearing the bits that it meets; and so on."
        );

    protected override int Scan(FrameTable frames, Round fromHand)
    {
        foreach (int frame in fromHand)
        {
            if (!frames.IsReferenced(frame) && !frames.IsDirty(frame))
                return frame;
        }
        foreach (int frame in fromHand)
        {
            if (!frames.IsReferenced(frame))
                return frame;
            frames.ClearReferenced(frame);
        }
        return Scan(frames, fromHand);
    }
}
