namespace VmSimRepl.Pages;

/// <summary>
/// The machine after a step, as the page's scripts draw it. Its size does not grow with the machine's.
/// </summary>
/// <param name="Counters">The values of the counters, in their usual order.</param>
/// <param name="Last">The last translation, if there has been one.</param>
/// <param name="Frames">Without swapping, frames near that translation's: number, and page number or -1.</param>
/// <param name="Tlb">The TLB's newest entries: page number, frame's page number, and 1 if stale.</param>
/// <param name="Swapping">With swapping, the frames and the backing store.</param>
/// <param name="Traces">The traces that the step ran and the charts that it drew, if any.</param>
internal sealed record Picture(
    long[] Counters,
    MemoryMap Map,
    LastTranslation? Last,
    long[][] Frames,
    long[][] Tlb,
    SwapPicture? Swapping,
    TracePictures? Traces
);

/// <summary>The frames near the last translation's, and the backing store.</summary>
/// <param name="Now">The frames and the policy.</param>
/// <param name="Eviction">The step's last eviction, if it had one.</param>
/// <param name="Store">The pages that were evicted last and are still out: page number and slot.</param>
internal sealed record SwapPicture(PoolReading Now, Eviction? Eviction, long[][] Store);

/// <summary>
/// A page that lost its frame. <c>Before</c> is what the policy saw when it chose the page, if the frames are few.
/// </summary>
internal sealed record Eviction(uint Page, int Frame, int Slot, bool WasDirty, PoolReading? Before)
{
    /// <summary>The page whose fault caused the eviction.</summary>
    public uint Cause { get; init; }

    /// <summary>The number of references since the eviction, with the one that caused it.</summary>
    public long References { get; set; }
}

/// <summary>A step's traces and charts.</summary>
/// <param name="Grids">The first references of the step's first few trace runs.</param>
/// <param name="Charts">The step's first few charts, as SVG in Base64.</param>
/// <param name="Note">What is not shown, and why.</param>
internal sealed record TracePictures(ReasonGrid[] Grids, string[] Charts, string Note);

/// <summary>How real memory is divided, how much of each part is in use, and what machine it is.</summary>
internal sealed record MemoryMap(
    long Size,
    uint Upt,
    int Tables,
    uint First,
    int Used,
    int Frames,
    string? Policy,
    int Tlb,
    int TlbUsed,
    int Generation
);

/// <summary>A translation, and the tables along its way as they are now.</summary>
/// <param name="Victim">The page that it evicted, if it did.</param>
/// <param name="Upt">The index and content of its UPT entry, and of the nearest entries in use.</param>
/// <param name="Lpt">The same for its LPT, with the victim's entry if that is there.</param>
/// <param name="Bytes">The bytes now at the real address, in hex.</param>
internal sealed record LastTranslation(
    uint Address,
    uint Real,
    TranslationEvents Events,
    uint? Victim,
    uint[][] Upt,
    uint[][] Lpt,
    string Bytes
);

[Flags]
internal enum TranslationEvents
{
    None = 0,
    Write = 1,
    TlbHit = 2,
    TlbMiss = 4,
    Fault = 8,
    NewTable = 16,
    SwapIn = 32,
    WriteBack = 64,
    UsersMmu = 128,
}
