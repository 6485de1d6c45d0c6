using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Views;

/// <summary>How the machine and its counters echo.</summary>
internal static class Summaries
{
    public static IEnumerable<string> Of(VmSim sim)
    {
        VmSimOptions options = sim.Options;
        MemoryUse use = sim.MemoryUse;
        string swapping = options.Swaps ? $"{options.PolicyOrDefault}, {Count(use.SlotsUsed, "slot")} in use" : "off";
        return
        [
            $"{Ink.Strong("VmSim")} with {options.RealMemory} of real memory",
            $"  tables    the UPT at {Hex(sim.UpperTable)} and {Count(sim.LowerTables.Count, "LPT")}",
            $"  frames    {Grouped(use.FramesTaken)} of {Grouped(use.FrameCount)} in use",
            $"  swapping  {swapping}",
            $"  TLB       {(options.Tlb == 0 ? "none" : $"size {Grouped(options.Tlb)}, {options.TlbPolicy}")}",
            $"  MMU       {(sim.Mmu is null ? "built-in" : "your own")}",
        ];
    }

    /// <summary>The counters of swapping and of the TLB show only once they have counted something.</summary>
    public static IEnumerable<string> Of(VmSimStats stats)
    {
        var shown = stats
            .Named()
            .Where(counter =>
                counter.Name switch
                {
                    nameof(stats.Evictions) or nameof(stats.WriteBacks) or nameof(stats.SwapIns) => stats.Evictions
                        != 0,
                    nameof(stats.TlbHits) or nameof(stats.TlbMisses) => stats.TlbHits != 0 || stats.TlbMisses != 0,
                    _ => true,
                }
            )
            .ToList();
        int width = shown.Max(counter => Grouped(counter.Value).Length);
        return shown.Select(counter => $"{counter.Name,-13}{Grouped(counter.Value).PadLeft(width)}");
    }
}
