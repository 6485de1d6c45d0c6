// A replacement policy written in a script, against the built-in ones.
// Usage: own-policy [FRAMES=8]
//
// The workload keeps returning to a few hot pages while it scans many cold ones. Counting uses protects the hot ones.
#load "lib/arguments.csx"

int frames = (int)Argument(0, 8, 1, 4096, "own-policy [FRAMES]");

// Least frequently used: evicts the page with the fewest references since it was loaded.
class Lfu : IReplacementPolicy
{
    readonly Dictionary<int, long> uses = [];

    public void OnLoad(FrameTable frames, int frame) => uses[frame] = 1;

    public void OnHit(FrameTable frames, int frame) => uses[frame]++;

    public int ChooseVictim(FrameTable frames) => Enumerable.Range(0, frames.Count).MinBy(frame => uses[frame]);
}

void Workload()
{
    for (int round = 0; round < 50; round++)
    {
        for (int i = 0; i < 12; i++) sim.Write(i % 4 * 4096, round);
        for (int i = 0; i < 10; i++) sim.Read((100 + round * 10 + i) * 4096);
    }
}

var lfu = new Policy("lfu", () => new Lfu());
sim.Reset(sim.Options with { Frames = frames, Policy = lfu });
var trace = PageTrace.Record(sim, Workload);
Console.WriteLine($"On the machine, lfu has {sim.Stats.PageFaults} faults. On its trace:");
trace.Run([frames], [lfu, "fifo", "lru", "clock", "opt"]).Dump();
