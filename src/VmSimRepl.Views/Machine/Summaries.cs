using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Views;

/// <summary>What the prompt prints for <c>sim</c> and for <c>sim.Stats</c>.</summary>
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
        bool IsShown(CounterKind counter) =>
            counter switch
            {
                CounterKind.Evictions or CounterKind.WriteBacks or CounterKind.SwapIns => stats.Evictions != 0,
                CounterKind.TlbHits or CounterKind.TlbMisses => stats.TlbHits != 0 || stats.TlbMisses != 0,
                _ => true,
            };

        CounterKind[] shown = Array.FindAll(Enum.GetValues<CounterKind>(), IsShown);
        int width = shown.Max(counter => Grouped(stats[counter]).Length);
        return shown.Select(counter => $"{counter,-13}{Grouped(stats[counter]).PadLeft(width)}");
    }
}
