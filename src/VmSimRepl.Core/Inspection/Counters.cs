namespace VmSimRepl.Core;

/// <summary>The running totals behind <see cref="VmSimStats"/>.</summary>
internal sealed class Counters
{
    public long Reads;
    public long Writes;
    public long References;
    public long PageFaults;
    public long LowerTables;
    public long Evictions;
    public long WriteBacks;
    public long SwapIns;
    public long TlbHits;
    public long TlbMisses;
}
