// More levels of tables cost less memory for a sparse program, but make each walk longer.
// Usage: table-levels [PAGES=16]
//
// The program has code at the bottom of a 32-bit space, a heap in the middle and a stack at the top, each of PAGES pages.
#load "lib/arguments.csx"

long pages = Argument(0, 16, 1, 4096, "table-levels [PAGES]");

Console.WriteLine("split       tables  bytes in tables  real pages for them  reads per walk");
foreach (string split in new[] { "20/12", "10/10/12", "7/7/6/12", "5/5/5/5/12" })
{
    sim.Reset(new VmSimOptions { Split = split });
    for (long page = 0; page < pages; page++)
    {
        sim.Write(page * 4096, 1);
        sim.Write(0x40000000 + page * 4096, 1);
        sim.Write(0xfffff000 - page * 4096, 1);
    }

    // The machine gives each table at least a whole page, however few bytes it has.
    long tables = 1 + sim.Stats.LowerTables, tablePages = sim.PagesInUse - 3 * pages;
    Console.WriteLine($"{split,-10}{tables,8}{sim.TableBytes,17}{tablePages,21}{sim.Lookup(0).Entries.Count,16}");
}
