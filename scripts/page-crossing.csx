// One value that lies in two pages, whose frames are far apart.
// Usage: page-crossing [BYTES_IN_FIRST_PAGE=4]
//
// Neighbours in simulated memory need not be neighbours in real memory. So an access that crosses a page
// boundary takes two translations, and a machine that made only one would write over some other page.
#load "lib/arguments.csx"

long inFirstPage = Argument(0, 4, 1, 7, "page-crossing [BYTES_IN_FIRST_PAGE]");
const uint Boundary = 0x2000;
long address = Boundary - inFirstPage;

// Frames go out in order of first touch, so this puts another page's frame between the two.
sim.Translate(Boundary - 1);
sim.Translate(0x9000);

sim.Trace = true;
sim.Write(address, 0x8877665544332211UL);
sim.Trace = false;

uint first = sim.Translate(address), second = sim.Translate(Boundary);
Console.WriteLine();
Console.WriteLine($"real 0x{first:x8} holds {Convert.ToHexString(sim.ReadReal(first, inFirstPage))}");
Console.WriteLine($"real 0x{second:x8} holds {Convert.ToHexString(sim.ReadReal(second, 8 - inFirstPage))}");
Console.WriteLine($"read back as one value: 0x{sim.Read<ulong>(address):x}");
