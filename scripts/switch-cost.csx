// A switch between processes empties the TLB, unless each entry is tagged with its process.
// Usage: switch-cost [PAGES=16]
//
// Two processes take turns, and each loops over PAGES pages. The TLB has 64 entries, so tags help up to 32 pages.
#load "lib/arguments.csx"

int pages = (int)Argument(0, 16, 1, 1024, "switch-cost [PAGES]");
const int Turns = 100;

Console.WriteLine("tags  passes per turn  TLB misses  hit rate");
foreach (bool tags in new[] { false, true })
{
    foreach (int passes in new[] { 1, 10 })
    {
        sim.Reset(new VmSimOptions { Machine = "x86", Tlb = 64, TlbAsids = tags });
        int child = sim.Fork();
        for (int turn = 0; turn < Turns; turn++)
        {
            sim.Switch(turn % 2 == 0 ? 1 : child);
            for (int i = 0; i < passes * pages; i++) sim.Read(i % pages * 4096);
        }

        var stats = sim.Stats;
        Console.WriteLine($"{(tags ? "yes" : "no"),-4}{passes,17}{stats.TlbMisses,12}{100.0 * stats.TlbHits / stats.References,9:0.0}%");
    }
}
