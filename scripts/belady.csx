// Belady's anomaly: with FIFO, more frames can mean more faults.
// Usage: belady [PAGE...=1 2 3 4 1 2 5 1 2 3 4 5]
//
// LRU and opt cannot do this: what they hold in n frames is always part of what they would hold in n + 1.
#load "lib/arguments.csx"

var trace = PageTrace.FromPages(Args.Length == 0
    ? [1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5]
    : Args.Select((_, i) => (int)Argument(i, 0, 0, int.MaxValue, "belady [PAGE...]")));

foreach (int frames in new[] { 3, 4 })
{
    trace.DumpSteps(frames, "fifo");
    Console.WriteLine();
}
trace.Run([3, 4], ["fifo", "lru", "opt"]).Dump();
