namespace VmSimRepl.Core;

/// <summary>A policy that looks at the frames in order from a hand, which moves past each victim.</summary>
internal abstract class ScanningPolicy : IIgnoresHits, IShowsState
{
    private int _hand;

    public virtual void OnLoad(FrameTable frames, int frame) { }

    public int ChooseVictim(FrameTable frames)
    {
        int victim = Scan(frames, new Round(_hand, frames.Count));
        _hand = victim + 1 == frames.Count ? 0 : victim + 1;
        return victim;
    }

    public PolicyState StateOf(FrameTable frames) => Describe(frames) with { ReadsReferenced = true, Hand = _hand };

    protected abstract PolicyState Describe(FrameTable frames);

    protected abstract int Scan(FrameTable frames, Round fromHand);

    /// <summary>Gives <c>foreach</c> each frame once, from the hand. As a struct, it needs no allocation.</summary>
    protected struct Round(int hand, int count)
    {
        private int _seen;

        public int Current { get; private set; } = hand - 1;

        public readonly Round GetEnumerator() => this;

        public bool MoveNext()
        {
            Current = Current + 1 == count ? 0 : Current + 1;
            return _seen++ < count;
        }
    }
}
