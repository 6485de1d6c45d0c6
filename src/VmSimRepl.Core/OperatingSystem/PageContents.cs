namespace VmSimRepl.Core;

/// <summary>The contents of one simulated page, which move between a frame and a swap slot.</summary>
internal sealed class PageContents
{
    public const int NoFrame = -1;

    public int Frame { get; set; } = NoFrame;

    /// <summary>The page's swap slot, or 0 before its first eviction. Later evictions reuse the slot.</summary>
    public int Slot { get; set; }

    /// <summary>The number of entries that stand for the page but are not valid. See <see cref="SwapStore"/>.</summary>
    public int WaitingEntries { get; set; }

    /// <summary>
    /// What the slot holds. Null stands for zeros, so a page that was never written costs no host page.
    /// </summary>
    public byte[]? Saved { get; set; }
}
