// A TLB helps only while the pages in use fit in it.
// Usage: tlb-reach [ENTRIES=16]
//
// Its reach is entries * 4 KiB. A loop over one page more than that makes LRU drop each entry just before its turn.
#load "lib/arguments.csx"

int entries = (int)Argument(0, 16, 2, 1024, "tlb-reach [ENTRIES]");
const int Passes = 100;

Console.WriteLine($"reach: {entries * 4} KiB");
Console.WriteLine(" pages  hit rate  ns per access");
foreach (int pages in new[] { entries / 2, entries, entries + 1, 2 * entries })
{
    sim.Reset(sim.Options with { Tlb = entries });
    for (int i = 0; i < Passes * pages; i++) sim.Read(i % pages * 4096);

    var stats = sim.Stats;
    Console.WriteLine($"{pages,6}{100.0 * stats.TlbHits / stats.References,9:0.0}%{stats.EffectiveAccessTime(memory: 100, tlb: 1),15:0}");
}
