namespace VmSimRepl.Core;

/// <summary>The contents of one simulated page, which move between a frame and a swap slot.</summary>
internal sealed class PageContents
{
    /// <summary>The real address of the page's frame; null while the page is evicted.</summary>
    public uint? Frame { get; set; }

    /// <summary>The page's swap slot, or 0 before its first eviction. Later evictions reuse the slot.</summary>
    public int Slot { get; set; }

    /// <summary>The page's users other than valid entries: entries that wait for it, and a shared region.</summary>
    public int Holders { get; set; }

    /// <summary>The process that loaded the page last, for the views.</summary>
    public int Pid { get; set; }

    /// <summary>
    /// What the slot holds. Null stands for zeros, so a page that was never written costs no host page.
    /// </summary>
    public byte[]? Saved { get; set; }
}
