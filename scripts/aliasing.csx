// Two pages that share one frame, after an LPT entry is edited.
// Usage: aliasing [FIRST_PAGE=1] [SECOND_PAGE=5]
//
// The tables alone decide where a page lives. This is how an operating system shares memory between processes.
#load "lib/arguments.csx"

const string Usage = "aliasing [FIRST_PAGE] [SECOND_PAGE]";
long first = Argument(0, 1, 0, 0xfffff, Usage) << 12, second = Argument(1, 5, 0, 0xfffff, Usage) << 12;

void Show(string when) =>
    Console.WriteLine($"{when,-22}0x{first:x8}: {sim.ReadString(first),-8}0x{second:x8}: {sim.ReadString(second)}");

sim.Write(second, "pear");
sim.Write(first, "apple");
Show("two frames");

sim.WriteReal(sim.Walk(second).LowerEntryAddress, sim.Walk(first).LowerEntry);
sim.FlushTlb();
Show("one entry copied");

sim.Write(second, "plum");
Show("wrote to the second");

Console.WriteLine();
sim.DumpFrames();
