namespace VmSimRepl.Core;

/// <summary>The machine's counters at one moment. Subtract an earlier reading to measure a piece of work.</summary>
public readonly record struct VmSimStats
{
    /// <summary>Reads of simulated memory. One that spans several pages counts once.</summary>
    public long Reads { get; internal init; }

    /// <summary>Writes to simulated memory. One that spans several pages counts once.</summary>
    public long Writes { get; internal init; }

    /// <summary>Pages touched by reads, writes and <c>Translate</c>: one translation each.</summary>
    public long References { get; internal init; }

    /// <summary>Faults that brought a page in, first touches included.</summary>
    public long PageFaults { get; internal init; }

    /// <summary>LPTs that the fault handler has made.</summary>
    public long LowerTables { get; internal init; }

    /// <summary>Pages that lost their frame to another.</summary>
    public long Evictions { get; internal init; }

    /// <summary>Evictions of a page that had been written since it was loaded.</summary>
    public long WriteBacks { get; internal init; }

    /// <summary>Faults that brought an evicted page back.</summary>
    public long SwapIns { get; internal init; }

    /// <summary>References that the TLB answered.</summary>
    public long TlbHits { get; internal init; }

    /// <summary>References that the TLB could not answer; 0 without a TLB.</summary>
    public long TlbMisses { get; internal init; }

    /// <summary>What was counted between two readings.</summary>
    public static VmSimStats operator -(VmSimStats later, VmSimStats earlier) =>
        new()
        {
            Reads = later.Reads - earlier.Reads,
            Writes = later.Writes - earlier.Writes,
            References = later.References - earlier.References,
            PageFaults = later.PageFaults - earlier.PageFaults,
            LowerTables = later.LowerTables - earlier.LowerTables,
            Evictions = later.Evictions - earlier.Evictions,
            WriteBacks = later.WriteBacks - earlier.WriteBacks,
            SwapIns = later.SwapIns - earlier.SwapIns,
            TlbHits = later.TlbHits - earlier.TlbHits,
            TlbMisses = later.TlbMisses - earlier.TlbMisses,
        };

    /// <summary>
    /// The mean time of a reference, in the unit of the latencies; 0 before the first. Each reference costs one memory
    /// access, plus two for the walk unless the TLB hits, plus its TLB look-up, fault and write-back, if any.
    /// </summary>
    /// <param name="memory">The time of one access to real memory.</param>
    /// <param name="fault">The time to handle a page fault, its retry included.</param>
    /// <param name="tlb">The time of one TLB look-up.</param>
    /// <param name="writeBack">The extra time to write a dirty victim out.</param>
    public double EffectiveAccessTime(double memory, double fault = 0, double tlb = 0, double writeBack = 0)
    {
        foreach (double latency in (ReadOnlySpan<double>)[memory, fault, tlb, writeBack])
        {
            if (!double.IsFinite(latency) || latency < 0)
                throw new VmSimException(
                    FormattableString.Invariant($"The latency {latency} is out of range. Use 0 or more.")
                );
        }

        long memoryAccesses = References + (2 * (References - TlbHits));
        double total =
            (memoryAccesses * memory) + ((TlbHits + TlbMisses) * tlb) + (PageFaults * fault) + (WriteBacks * writeBack);
        return References == 0 ? 0 : total / References;
    }

    internal (string Name, long Value)[] Named() =>
        [
            (nameof(Reads), Reads),
            (nameof(Writes), Writes),
            (nameof(References), References),
            (nameof(PageFaults), PageFaults),
            (nameof(LowerTables), LowerTables),
            (nameof(Evictions), Evictions),
            (nameof(WriteBacks), WriteBacks),
            (nameof(SwapIns), SwapIns),
            (nameof(TlbHits), TlbHits),
            (nameof(TlbMisses), TlbMisses),
        ];
}
