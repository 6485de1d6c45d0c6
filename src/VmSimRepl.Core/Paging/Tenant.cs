namespace VmSimRepl.Core;

/// <summary>The contents of one simulated page, which move between a frame and a swap slot.</summary>
internal sealed class Tenant
{
    public const int NoFrame = -1;

    /// <summary>The address of the page that last faulted it in.</summary>
    public uint Page { get; set; }

    /// <summary>The real address of that page's LPT entry.</summary>
    public uint EntryAddress { get; set; }

    /// <summary>Other entries that a user has pointed at its frame. Null until that happens.</summary>
    public List<uint>? Aliases { get; set; }

    public int Frame { get; set; } = NoFrame;

    /// <summary>0 until its first eviction; every later one uses the same slot again.</summary>
    public int Slot { get; set; }

    /// <summary>
    /// What the slot holds. Null stands for zeros, so a page that was never written costs no host page.
    /// </summary>
    public byte[]? Saved { get; set; }

    public int EntryCount => 1 + (Aliases?.Count ?? 0);

    public uint EntryAt(int index) => Aliases is not null && index > 0 ? Aliases[index - 1] : EntryAddress;

    public void AddAlias(uint entryAddress)
    {
        if (entryAddress != EntryAddress && !(Aliases ??= []).Contains(entryAddress))
            Aliases.Add(entryAddress);
    }
}
