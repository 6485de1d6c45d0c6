// A fork that shares its pages copies only those that are written later.
// Usage: fork-cost [PAGES=1000]
//
// A parent with PAGES pages forks, and its child writes to some of them. Most children write to few, and then call exec.
#load "lib/arguments.csx"

long pages = Argument(0, 1000, 1, 10000, "fork-cost [PAGES]");

Console.WriteLine("fork     pages written  copies  real pages in use");
foreach (bool copy in new[] { true, false })
{
    foreach (long written in new[] { 0, pages / 10, pages })
    {
        sim.Reset(new VmSimOptions { Machine = "x86" });
        for (long page = 0; page < pages; page++) sim.Write(page * 4096, 1);

        sim.Switch(sim.Fork(copy));
        for (long page = 0; page < written; page++) sim.Write(page * 4096, 2);
        Console.WriteLine($"{(copy ? "copying" : "sharing")}{written,15}{sim.Stats.Copies,8}{sim.PagesInUse,19}");
    }
}
