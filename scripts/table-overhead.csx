// What the tables cost when pages are packed, and when they are spread out.
// Usage: table-overhead [PAGES=256]
//
// An LPT covers 4 MiB of simulated space. Pages side by side share one; pages 4 MiB apart each need their own.
#load "lib/arguments.csx"

long pages = Argument(0, 256, 1, 1024, "table-overhead [PAGES]");

void Measure(string name, long stride)
{
    sim.Reset();
    for (long i = 0; i < pages; i++) sim.Write(i * stride, i);

    long tables = 1 + sim.Stats.LowerTables;
    Console.WriteLine($"{name,-8}{pages * 4,7} KiB{tables * 4,7} KiB{100.0 * tables / pages,9:0.0}%");
}

Console.WriteLine("layout         data     tables  overhead");
Measure("dense", 4 << 10);
Measure("sparse", 4 << 20);
Console.WriteLine("A one-level table would take 4096 KiB either way.");
