namespace VmSimRepl.Core;

/// <summary>
/// Records which page is in each frame, with its referenced and dirty bits, and asks the policy for victims. <see
/// cref="Pager"/> builds on it for the machine, and a trace's replay builds on it too, so the two count alike.
/// </summary>
/// <param name="tlb">The TLB, from which an evicted page must be removed.</param>
internal abstract class FramePool(
    int capacity,
    IReplacementPolicy policy,
    string policyName,
    Tlb? tlb,
    Counters counters
) : FrameTable
{
    private readonly IReplacementPolicy? _policyThatWantsHits = policy is IIgnoresHits ? null : policy;
    private Frame[] _frames = [];
    private int _count;

    public sealed override int Count => _count;

    /// <summary>
    /// The frames that hold a page. It is less than <see cref="Count"/> if there are gaps between them.
    /// </summary>
    public int FramesInUse { get; private set; }

    internal sealed override int Capacity => capacity;

    protected string PolicyName => policyName;

    protected Tlb? Tlb => tlb;

    protected Counters Counters => counters;

    public override ulong PageIn(int frame) => this[frame].Page;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public sealed override bool IsReferenced(int frame) => (this[frame].Bits & FrameBits.Referenced) != 0;

    public sealed override bool IsDirty(int frame) => (this[frame].Bits & FrameBits.Dirty) != 0;

    public override void ClearReferenced(int frame) => this[frame].Bits &= ~FrameBits.Referenced;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsInUse(uint frame) => frame < (uint)_frames.Length && _frames[frame].Bits != 0;

    /// <summary>The last step of a fault. It is separate because a user's policy may throw an exception.</summary>
    public void TellPolicyOfLoad(int frame) => policy.OnLoad(this, frame);

    /// <summary>
    /// Describes the frames in use among <paramref name="count"/> from <paramref name="first"/>, for a view.
    /// </summary>
    public PoolReading Read(int first, int count)
    {
        PolicyState state = (policy as IShowsState)?.StateOf(this) ?? new("") { ReadsReferenced = true };
        int[]? queue = state.Queue?.Where(frame => IsInUse((uint)frame)).ToArray();
        FrameReading Of(int frame) =>
            new(
                frame,
                PageIn(frame),
                IsReferenced(frame),
                IsDirty(frame),
                queue is null ? null : Array.IndexOf(queue, frame),
                state.Measure?.OfFrame(frame)
            );
        return new(
            state.Rule,
            state.ReadsReferenced,
            state.Hand,
            state.Measure?.Name,
            [.. Enumerable.Range(first, count).Where(frame => IsInUse((uint)frame)).Select(Of)]
        );
    }

    /// <summary>The bits that a reference sets.</summary>
    protected static FrameBits BitsOf(bool writes) => FrameBits.Referenced | (writes ? FrameBits.Dirty : 0);

    protected ref Frame this[int frame]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if ((uint)frame >= (uint)_count)
                throw NoSuchFrame(frame);
            return ref _frames[frame];
        }
    }

    /// <summary>Records a reference to a page that is in its frame already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Hit(int frame, bool writes)
    {
        _frames[frame].Bits |= BitsOf(writes);
        _policyThatWantsHits?.OnHit(this, frame);
    }

    /// <summary>Asks the policy which frame to empty. Every frame must be in use.</summary>
    protected int ChooseVictim()
    {
        int victim = policy.ChooseVictim(this);
        return (uint)victim < _count
            ? victim
            : throw new VmSimException(
                $"The policy {policyName} chose frame {Spell.Plain(victim)} as its victim, but "
                    + $"the frames are 0 to {_count - 1}. Nothing was evicted."
            );
    }

    /// <summary>Puts a page in a frame, and evicts the one that is there.</summary>
    protected void Load(int frame, ulong page, bool writes)
    {
        if (IsInUse((uint)frame))
            Evict(frame);
        else
            (FramesInUse, _count) = (FramesInUse + 1, Math.Max(_count, frame + 1));
        if (frame >= _frames.Length)
            Array.Resize(ref _frames, (int)Math.Min(capacity, 2L * _count));
        _frames[frame] = new Frame { Page = page, Bits = FrameBits.InUse | BitsOf(writes) };
    }

    /// <summary>
    /// Empties a frame without evicting its page. The policy is not told until the frame is loaded again.
    /// </summary>
    protected void Empty(int frame)
    {
        tlb?.RemoveFrame(TlbNameOf(frame));
        (_frames[frame], FramesInUse) = (default, FramesInUse - 1);
    }

    /// <summary>The value that the TLB stores for a frame: its real address, or just its number in a trace.</summary>
    protected abstract uint TlbNameOf(int frame);

    /// <summary>
    /// Takes the page out of its frame: saves it if it is dirty, and makes later references to it fault.
    /// </summary>
    protected abstract void Unmap(int frame, bool dirty);

    private void Evict(int frame)
    {
        bool dirty = IsDirty(frame);
        counters[CounterKind.Evictions]++;
        counters[CounterKind.WriteBacks] += dirty ? 1 : 0;
        tlb?.RemoveFrame(TlbNameOf(frame));
        Unmap(frame, dirty);
    }

    private VmSimException NoSuchFrame(int frame) =>
        new($"There is no frame {Spell.Plain(frame)}: those in use are 0 to {_count - 1}.");

    [Flags]
    protected enum FrameBits
    {
        InUse = 1,
        Referenced = 2,
        Dirty = 4,
    }

    protected struct Frame
    {
        public ulong Page;
        public FrameBits Bits;
    }
}
