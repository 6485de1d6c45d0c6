namespace VmSimRepl.Core;

/// <summary>
/// A machine's settings, named as the flags are: <c>new VmSimOptions { Frames = 3, Policy = "lru" }</c>.
/// </summary>
public sealed record VmSimOptions
{
    /// <summary>The size of real memory: just over 4 MiB to 4 GiB, and 128 MiB by default.</summary>
    public ByteCount RealMemory { get; init; } = 128 << 20;

    /// <summary>The number of frames for data. Setting it turns swapping on.</summary>
    public int? Frames { get; init; }

    /// <summary>
    /// Which page to evict: a name such as fifo, lru or clock (the default), or a policy of your own. Setting it turns
    /// swapping on.
    /// </summary>
    public Policy? Policy { get; init; }

    /// <summary>The number of TLB entries, up to 65,536; 0, the default, for no TLB.</summary>
    public int Tlb
    {
        get;
        init => field = TlbPolicies.RequireSize(value);
    }

    /// <summary>Which TLB entry to replace: lru (the default) or fifo.</summary>
    public string TlbPolicy
    {
        get;
        init => field = TlbPolicies.Parse(value);
    } = TlbPolicies.Lru;

    /// <summary>The seed of the random policy; 1 by default.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>
    /// Spreads tables and frames over all of a 4 GiB real memory, to expose an MMU that assumes the usual places.
    /// </summary>
    internal bool Scattered { get; init; }

    internal bool Swaps => Frames is not null || Policy is not null;

    internal Policy PolicyOrDefault => Policy ?? Policy.Default;

    internal int FrameCount => Frames ?? (int)((RealMemory - FirstFrame) / AddressBits.PageSize);

    private long FirstFrame => Swaps ? Layout.SwappingFirstFrame : Layout.PlainFirstFrame;

    /// <summary>Checks the rules that involve several settings at once.</summary>
    internal void Validate()
    {
        long mostFrames = (AddressBits.SpaceSize - FirstFrame) / AddressBits.PageSize;
        if (Frames is { } frames && (frames < 1 || frames > mostFrames))
            throw new InputException(
                $"A machine cannot have {Spell.Plain(frames)} frames. Use 1 to {Spell.Grouped(mostFrames)}."
            );

        long needed = FirstFrame + ((long)(Frames ?? 1) * AddressBits.PageSize);
        if (RealMemory < needed)
        {
            throw new InputException(
                $"Real memory of {RealMemory} is too small: the tables and {Spell.Count(Frames ?? 1, "frame")} need "
                    + $"{needed} bytes. Use --real-memory {(needed + (1 << 20) - 1) >> 20}M or more."
            );
        }

        if (Policy is { NeedsFuture: true })
        {
            throw new InputException(
                $"The policy {Policy} must know the future, so a running "
                    + "machine cannot use it. Record the accesses with "
                    + $"--save-trace FILE, then run: vmsim trace FILE --frames N --policy {Policy}"
            );
        }
    }
}
