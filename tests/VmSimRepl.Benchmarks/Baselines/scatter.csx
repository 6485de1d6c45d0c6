// Counts visits to pseudo-random words of the first BYTES, a power of two. Usage: scatter.csx BYTES STEPS
static long Visit(uint bytes, uint steps)
{
    long seen = 0;
    uint random = 1;
    for (uint step = 0; step < steps; step++)
    {
        random = random * 1664525 + 1013904223;
        uint address = (random >> 4) & (bytes - 8);
        long count = sim.Read<long>(address);
        sim.Write(address, count + 1);
        seen += count;
    }
    return seen;
}

Console.WriteLine(Visit(uint.Parse(Args[0]), uint.Parse(Args[1])));
