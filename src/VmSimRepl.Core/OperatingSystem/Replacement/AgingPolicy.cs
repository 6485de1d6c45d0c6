namespace VmSimRepl.Core;

/// <summary>
/// At each eviction, shifts every page's referenced bit into the top of its 32-bit age, and evicts the first page with
/// the lowest.
/// </summary>
internal sealed class AgingPolicy : ScanningPolicy
{
    private uint[] _ages = [];

    public override void OnLoad(FrameTable frames, int frame)
    {
        if (frame >= _ages.Length)
            Array.Resize(ref _ages, 2 * (frame + 1));
        _ages[frame] = 0;
    }

    // The view shows only as many top bits as tell the ages apart, since the lower bits are mostly 0.
    protected override PolicyState Describe(FrameTable frames)
    {
        uint[] ages = [.. _ages.Take(frames.Count).Distinct()];
        int bits = Enumerable
            .Range(4, 29)
            .First(top => ages.DistinctBy(age => age >> (32 - top)).Count() == ages.Length);
        return new(
            "The page goes whose referenced bit, followed by its age, is the lowest number. "
                + "Those become the new ages, and the bits are cleared."
        )
        {
            Measure = ("age", frame => $"{_ages[frame]:b32}"[..bits]),
        };
    }

    protected override int Scan(FrameTable frames, Round fromHand)
    {
        (int Frame, long Age) lowest = (0, long.MaxValue);
        foreach (int frame in fromHand)
        {
            uint age = _ages[frame] = (_ages[frame] >> 1) | (frames.IsReferenced(frame) ? 1u << 31 : 0);
            frames.ClearReferenced(frame);
            if (age < lowest.Age)
                lowest = (frame, age);
        }
        return lowest.Frame;
    }
}
