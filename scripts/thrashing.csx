// How faults explode once the frames no longer hold the working set.
// Usage: thrashing [WORKING_SET_PAGES=16] [ACCESSES=20000]
//
// Times are for memory at 100 ns and a fault at 100,000 ns, about what a fast SSD gives.
#load "lib/arguments.csx"

const string Usage = "thrashing [WORKING_SET_PAGES] [ACCESSES]";
int pages = (int)Argument(0, 16, 8, 4096, Usage);
long accesses = Argument(1, 20_000, 1, 100_000_000, Usage);

Console.WriteLine("frames   faults  ns per access");
foreach (int frames in new[] { 2 * pages, pages, pages - 1, 3 * pages / 4, pages / 2, pages / 4, 1 })
{
    sim.Reset(sim.Options with { Frames = frames });
    var random = new GlibcRandom();
    for (long i = 0; i < accesses; i++) sim.Write(random.Next() % pages * 4096, i);
    Console.WriteLine($"{frames,6}{sim.Stats.PageFaults,9}{sim.Stats.EffectiveAccessTime(memory: 100, fault: 100_000),15:0}");
}
