// The lab's sample: running sums over an array, front to back.
// Usage: iterative-walk LENGTH ITERATIONS

if (Args.Length != 2 || !uint.TryParse(Args[0], out uint length) || !uint.TryParse(Args[1], out uint iterations)
    || length == 0 || iterations == 0)
{
    Console.Error.WriteLine("USAGE: iterative-walk LENGTH ITERATIONS   (both whole numbers from 1)");
    Environment.Exit(1);
}

static void Populate(uint array, uint length)
{
    for (uint i = 0; i < length; i++) sim.Write(array + i * 8, (ulong)i);
}

// Replaces each element with the sum of the elements up to it.
static void Traverse(uint array, uint length)
{
    ulong sum = 0;
    for (uint i = 0; i < length; i++)
    {
        uint element = array + i * 8;
        sum += sim.Read<ulong>(element);
        sim.Write(element, sum);
    }
}

uint array = sim.Alloc(length * 8L);
Populate(array, length);
for (uint pass = 0; pass < iterations; pass++) Traverse(array, length);
Console.WriteLine(sim.Read<long>(array + (length - 1) * 8));
sim.Free(array);
