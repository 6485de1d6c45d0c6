// The same matrix, filled by rows and by columns, in a few frames.
// Usage: row-column [ROWS=64] [FRAMES=16]
//
// Each row fills one page. Going along a row stays in that page; going down a column leaves it at every step.
#load "lib/arguments.csx"

const string Usage = "row-column [ROWS] [FRAMES]";
long rows = Argument(0, 64, 1, 4096, Usage), frames = Argument(1, 16, 1, 4096, Usage);
const int Columns = 1024;

void Fill(string order, IEnumerable<long> elements)
{
    sim.Reset(sim.Options with { Frames = (int)frames, Policy = sim.Options.Policy ?? "lru" });
    foreach (long element in elements) sim.Write(element * sizeof(int), 1);
    Console.WriteLine($"{order,-11}{sim.Stats.PageFaults,9} faults in {sim.Stats.Writes} writes");
}

var rowNumbers = Enumerable.Range(0, (int)rows);
var columnNumbers = Enumerable.Range(0, Columns);
Fill("by rows", from row in rowNumbers from column in columnNumbers select (long)row * Columns + column);
Fill("by columns", from column in columnNumbers from row in rowNumbers select (long)row * Columns + column);
