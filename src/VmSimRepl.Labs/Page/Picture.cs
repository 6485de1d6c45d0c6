namespace VmSimRepl.Labs;

/// <summary>The machine after a step, as page.js draws it. Its size does not grow with the machine's.</summary>
/// <param name="Counters">The values of the counters, in their usual order.</param>
/// <param name="Map">Real memory.</param>
/// <param name="Last">The last translation, if there has been one.</param>
/// <param name="Frames">Frames near that translation's: number, page number or -1, and flags.</param>
/// <param name="Tlb">The TLB's newest entries: page number, frame's page number, and 1 if stale.</param>
internal sealed record Picture(long[] Counters, MemoryMap Map, LastTranslation? Last, long[][] Frames, long[][] Tlb);

/// <summary>How real memory is divided, how much of each part is in use, and what kind of machine it is.</summary>
internal sealed record MemoryMap(
    long Size,
    uint Upt,
    int Tables,
    uint First,
    int Used,
    int Frames,
    string? Policy,
    int Tlb
);

/// <summary>A translation, and the tables along its way as they are now.</summary>
/// <param name="Address">The simulated address.</param>
/// <param name="Real">The real address that it got.</param>
/// <param name="Events">What happened during it: <see cref="TranslationEvents"/>.</param>
/// <param name="Victim">The page that it evicted, if it did.</param>
/// <param name="Upt">Index and content of its UPT entry and of the nearest in use.</param>
/// <param name="Lpt">The same for its LPT.</param>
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
}
