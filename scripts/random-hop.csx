// The lab's sample: marks random bytes until it meets one twice.
// Usage: random-hop SIZE

if (Args.Length != 1 || !uint.TryParse(Args[0], out uint size) || size == 0)
{
    Console.Error.WriteLine("USAGE: random-hop SIZE   (bytes of simulated space, from 1 to 4294967295)");
    Environment.Exit(1);
}

var random = new GlibcRandom();
long reps = 0;
while (true)
{
    long address = random.Next() % size;
    reps++;
    if (sim.Read<byte>(address) != 0) break;
    sim.Write(address, (byte)1);
}
Console.WriteLine($"Total reps: {reps}");
